// Writes 1/D and 2b/D as two numerators over one denominator. With det = uu vv - uv^2:
//   subspace       uu            uv             over sqrt(det)
//   least squares  uu^2 + uv^2   uv (uu + vv)   over det
`default_nettype none

module fxmodel_fractions #(
    parameter int TAG_BITS = 1,
    parameter int IN       = fxmodel_pkg::MANTISSA_BITS,
    parameter int NUM      = fxmodel_pkg::NUMERATOR_BITS,
    parameter int DEN      = fxmodel_pkg::DETERMINANT_BITS
) (
    input  wire                 clk,
    input  wire                 rst,
    input  wire                 in_valid,
    input  wire  [TAG_BITS-1:0] in_tag,      // comes out with the result
    input  wire  [    3*IN-1:0] mantissas,
    output wire                 out_valid,
    output wire  [TAG_BITS-1:0] out_tag,
    output logic [   2*NUM-1:0] numerators,  // {phase, gain}
    output wire  [     DEN-1:0] denominator
);
  localparam int SHIFT = 2 * fxmodel_pkg::MANTISSA_FRACTION - fxmodel_pkg::DETERMINANT_FRACTION;

  wire signed [IN-1:0] uu, vv, uv;
  wire signed [DEN-1:0] uu_vv, uv_uv;
  wire products_valid, unused_valid;
  logic signed [DEN-1:0] determinant;
  logic [TAG_BITS-1:0] tag;
  logic determinant_valid;

  assign {uv, vv, uu} = mantissas;

  fxmodel_serial_multiply #(.A_BITS(IN), .B_BITS(IN), .SHIFT(SHIFT), .OUT_BITS(DEN)) u_uu_vv (
      .clk, .rst, .in_valid, .a(uu), .b(vv), .out_valid(products_valid), .product(uu_vv)
  );
  fxmodel_serial_multiply #(.A_BITS(IN), .B_BITS(IN), .SHIFT(SHIFT), .OUT_BITS(DEN)) u_uv_uv (
      .clk, .rst, .in_valid, .a(uv), .b(uv), .out_valid(unused_valid), .product(uv_uv)
  );

  always_ff @(posedge clk) begin
    if (in_valid) tag <= in_tag;
    determinant       <= uu_vv - uv_uv;
    determinant_valid <= products_valid && !rst;
  end

  generate
    if (fxmodel_pkg::LEAST_SQUARES) begin : g_least_squares
      wire signed [NUM-1:0] uu_uu, phase;
      wire [1:0] unused_valids;

      fxmodel_serial_multiply #(.A_BITS(IN), .B_BITS(IN), .SHIFT(SHIFT), .OUT_BITS(NUM)) u_uu_uu (
          .clk, .rst, .in_valid, .a(uu), .b(uu), .out_valid(unused_valids[0]), .product(uu_uu)
      );
      fxmodel_serial_multiply #(.A_BITS(IN + 1), .B_BITS(IN), .SHIFT(SHIFT), .OUT_BITS(NUM)) u_phase (
          .clk,
          .rst,
          .in_valid,
          .a((IN + 1)'(uu) + (IN + 1)'(vv)),
          .b(uv),
          .out_valid(unused_valids[1]),
          .product(phase)
      );

      always_ff @(posedge clk) numerators <= {phase, uu_uu + NUM'(uv_uv)};

      assign {out_valid, out_tag, denominator} = {determinant_valid, tag, determinant};
    end else begin : g_subspace
      logic [2*NUM-1:0] waiting;
      logic [TAG_BITS-1:0] root_tag;
      wire [DEN-2:0] root;

      fxmodel_square_root u_square_root (
          .clk, .rst, .in_valid(determinant_valid), .radicand(determinant), .out_valid, .root
      );

      always_ff @(posedge clk) begin
        if (in_valid) waiting <= {uv, uu};
        if (determinant_valid) {root_tag, numerators} <= {tag, waiting};
      end

      assign {out_tag, denominator} = {root_tag, 1'b0, root};
    end
  endgenerate
endmodule

`default_nettype wire
