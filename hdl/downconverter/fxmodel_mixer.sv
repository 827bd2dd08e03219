// r exp(-jwn) and r exp(+jwn). The operands hold until the next ones come.
`default_nettype none

module fxmodel_mixer (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire                                       in_valid,
    input  wire [2*fxmodel_pkg::CONDITIONED_BITS-1:0] sample,   // {q, i}
    input  wire [ 2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier,  // {sine, cosine}
    output wire                                       out_valid,
    output wire [      4*fxmodel_pkg::MIXER_BITS-1:0] mixed     // {g_im, g_re, d_im, d_re}
);
  localparam int IN = fxmodel_pkg::CONDITIONED_BITS;
  localparam int CARRIER = fxmodel_pkg::OSCILLATOR_BITS;
  localparam int OUT = fxmodel_pkg::MIXER_BITS;
  localparam int CLOCKS = fxmodel_pkg::ADC_CLOCKS;
  // Neither part of a unit-circle rotation passes sqrt(2), so sums need no extra bit.
  localparam int WIDE = IN + CARRIER;
  localparam int SHIFT = fxmodel_pkg::CONDITIONED_FRACTION + fxmodel_pkg::OSCILLATOR_FRACTION -
      fxmodel_pkg::MIXER_FRACTION;

  wire [IN-1:0] i, q;
  wire [CARRIER-1:0] cosine, sine;
  wire unused_tag, unused_saturated;

  assign {q, i} = sample;
  assign {sine, cosine} = carrier;

  genvar n;
  generate
    if (CLOCKS >= 8) begin : g_each_product_twice
      // One multiplier has time for that, and then one adder and one rounder serve all four parts.
      wire [CARRIER-1:0] minus_sine = -sine;

      fxmodel_products #(
          .CLOCKS(CLOCKS), .SUMS(4), .TERMS(2), .A_BITS(IN), .B_BITS(CARRIER), .SUM_BITS(WIDE),
          .SHIFT(SHIFT), .OUT_BITS(OUT)
      ) u_products (
          .clk, .rst, .in_valid, .in_first(1'b0), .in_tag(1'b0), .a({2{i, q, q, i}}),
          .b({sine, cosine, {2{minus_sine, cosine}}, sine, cosine}),
          .addends(1'b0), .out_valid, .out_tag(unused_tag), .results(mixed),
          .saturated(unused_saturated)
      );
    end else begin : g_each_product_once
      wire [WIDE-1:0] i_cos, i_sin, q_cos, q_sin;
      wire [4*OUT-1:0] rounded;
      wire multiplied;
      logic [4*WIDE-1:0] exact;

      fxmodel_products #(
          .CLOCKS(CLOCKS), .SUMS(4), .TERMS(1), .A_BITS(IN), .B_BITS(CARRIER), .SUM_BITS(WIDE)
      ) u_products (
          .clk, .rst, .in_valid, .in_first(1'b0), .in_tag(1'b0), .a({q, q, i, i}),
          .b({2{sine, cosine}}), .addends(1'b0), .out_valid(multiplied), .out_tag(unused_tag),
          .results({q_sin, q_cos, i_sin, i_cos}), .saturated(unused_saturated)
      );

      always_ff @(posedge clk) begin
        exact <= {q_cos + i_sin, i_cos - q_sin, q_cos - i_sin, i_cos + q_sin};
      end

      for (n = 0; n < 4; n = n + 1) begin : g_part
        fxmodel_round #(.IN_BITS(WIDE), .SHIFT(SHIFT), .OUT_BITS(OUT)) u_round (
            .value(exact[n*WIDE+:WIDE]), .rounded(rounded[n*OUT+:OUT])
        );
      end

      fxmodel_delay #(.BITS(4 * OUT)) u_mixed (.clk, .rst(1'b0), .value(rounded), .delayed(mixed));
      fxmodel_delay #(.CYCLES(2)) u_valid (.clk, .rst, .value(multiplied), .delayed(out_valid));
    end
  endgenerate
endmodule

`default_nettype wire
