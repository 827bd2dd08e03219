// Writes 1/D and 2b/D as two numerators over one denominator. With det = uu vv - uv^2:
//   by default     uu            uv             over sqrt(det)
//   regressing     uu^2 + uv^2   uv (uu + vv)   over det
`default_nettype none

module fxmodel_fractions #(
    parameter bit SHARED   = 1'b0,                          // one job at a time, on one multiplier
    parameter int TAG_BITS = 1,                             // of a tag
    parameter int IN       = fxmodel_pkg::MANTISSA_BITS,    // of a mantissa
    parameter int NUM      = fxmodel_pkg::NUMERATOR_BITS,   // of a numerator
    parameter int DEN      = fxmodel_pkg::DETERMINANT_BITS  // of the denominator
) (
    input  wire                clk,          // rising edge
    input  wire                rst,          // synchronous
    input  wire                in_valid,     // one clock
    input  wire [TAG_BITS-1:0] in_tag,       // read with `in_valid`
    input  wire [    3*IN-1:0] mantissas,    // {uv, vv, uu}; they hold as for the solve
    output wire                out_valid,    // one clock, with the other outputs
    output wire [TAG_BITS-1:0] out_tag,      // the job's `in_tag`
    output wire [   2*NUM-1:0] numerators,   // {phase, gain}
    output wire [     DEN-1:0] denominator   // signed
);
  localparam int SHIFT = 2 * fxmodel_pkg::MANTISSA_FRACTION - fxmodel_pkg::DETERMINANT_FRACTION;

  wire signed [IN-1:0] uu, vv, uv;
  wire products_valid;
  logic [DEN-1:0] determinant;
  logic [TAG_BITS-1:0] tag;

  assign {uv, vv, uu} = mantissas;

  always_ff @(posedge clk) if (in_valid) tag <= in_tag;

  generate
    if (fxmodel_pkg::LEAST_SQUARES) begin : g_regressing
      wire [NUM-1:0] uu_vv, uv_uv, uu_uu, phase;
      logic [IN:0] energy;

      always_ff @(posedge clk) energy <= (IN + 1)'(uu) + (IN + 1)'(vv);

      fxmodel_serial_multiply #(
          .COUNT(4), .SHARED(SHARED), .A_BITS(IN + 1), .B_BITS(IN), .SHIFT(SHIFT), .OUT_BITS(NUM)
      ) u_multiply (
          .clk, .rst, .in_valid, .a({energy, (IN + 1)'(uu), (IN + 1)'(uv), (IN + 1)'(uu)}),
          .b({uv, uu, uv, vv}), .out_valid(products_valid), .products({phase, uu_uu, uv_uv, uu_vv})
      );

      wire unused_headroom = uu_vv[NUM-1];

      always_ff @(posedge clk) determinant <= uu_vv[DEN-1:0] - uv_uv[DEN-1:0];

      assign {out_valid, out_tag, numerators} = {products_valid, tag, phase, uu_uu + uv_uv};
      assign denominator = determinant;
    end else begin : g_root
      wire [DEN-1:0] uu_vv, less_uv_uv;
      wire [2*NUM-1:0] waiting;
      wire [DEN-2:0] root;

      fxmodel_serial_multiply #(
          .COUNT(2), .SHARED(SHARED), .A_BITS(IN), .B_BITS(IN), .NEGATED('b10), .SHIFT(SHIFT),
          .OUT_BITS(DEN)
      ) u_multiply (
          .clk, .rst, .in_valid, .a({uv, uu}), .b({uv, vv}), .out_valid(products_valid),
          .products({less_uv_uv, uu_vv})
      );
      fxmodel_stage #(.BITS(2 * NUM), .SHARED(SHARED)) u_beside_products (
          .clk, .take(in_valid), .value({uv, uu}), .held(waiting)
      );

      always_ff @(posedge clk) determinant <= uu_vv + less_uv_uv;

      fxmodel_square_root u_square_root (
          .clk, .rst, .in_valid(products_valid), .radicand(determinant), .out_valid, .root
      );
      fxmodel_stage #(.BITS(TAG_BITS + 2 * NUM), .SHARED(SHARED)) u_beside_root (
          .clk, .take(products_valid), .value({tag, waiting}), .held({out_tag, numerators})
      );

      assign denominator = {1'b0, root};
    end
  endgenerate
endmodule

`default_nettype wire
