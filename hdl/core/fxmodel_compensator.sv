// s_hat = (u + v) / 2 + gain v - j phase u, rounded and saturated. Latency 6 at one clock a sample.
// The pair and the coefficients come at least CLOCKS clocks apart, and hold for that long.
`default_nettype none

module fxmodel_compensator #(
    parameter bit ONE_BAND = 1'b0,                     // u is 2 I and v is 2 j Q
    parameter int CLOCKS   = fxmodel_pkg::CORE_CLOCKS  // the fewest between two samples
) (
    input  wire                                       clk,           // rising edge
    input  wire                                       rst,           // synchronous
    input  wire                                       in_valid,      // a sample comes
    input  wire [                                1:0] in_tag,        // comes out with the sample
    input  wire [       4*fxmodel_pkg::PAIR_BITS-1:0] pair,          // {v_im, v_re, u_im, u_re}
    input  wire [2*fxmodel_pkg::COEFFICIENT_BITS-1:0] coefficients,  // {phase, gain}
    output wire                                       out_valid,     // a sample leaves
    output wire [                                1:0] out_tag,       // its in_tag
    output wire [     2*fxmodel_pkg::OUTPUT_BITS-1:0] corrected,     // {imaginary, real}
    output wire                                       saturated      // only with out_valid
);
  localparam int IN = fxmodel_pkg::PAIR_BITS;
  localparam int OUT = fxmodel_pkg::OUTPUT_BITS;
  localparam int COEFFICIENT = fxmodel_pkg::COEFFICIENT_BITS;
  localparam int WIDE = fxmodel_pkg::CORRECTION_BITS;
  localparam int SHIFT = fxmodel_pkg::CORRECTION_FRACTION - fxmodel_pkg::OUTPUT_FRACTION;

  wire signed [IN-1:0] u_re, u_im, v_re, v_im;
  wire signed [COEFFICIENT-1:0] gain, phase;

  assign {v_im, v_re, u_im, u_re} = pair;
  assign {phase, gain} = coefficients;

  wire signed [IN-1:0] twice_d_re = u_re + v_re;
  wire signed [IN-1:0] twice_d_im = u_im + v_im;

  // -u_re phase = ~u_re phase + phase. Negating would take one more bit, and Yosys 0.71 loses the
  // sign of a product whose factor is sign-extended to match.
  generate
    if (ONE_BAND) begin : g_one_band
      // I only changes its width. Q gains 2 (gain Q - phase I), and that sum is made halved.
      wire signed [IN-2:0] i = u_re[IN-1:1];
      wire signed [IN-2:0] q = v_im[IN-1:1];
      wire [WIDE-2:0] halved_q = (WIDE - 1)'(q) << (COEFFICIENT - 1);
      wire [OUT:0] rounded_i;
      wire i_saturated, q_saturated;
      wire unused_zeros = ^{twice_d_re, twice_d_im};
      // Rounding can only pass the highest code, and by one.
      wire too_high = OUT < IN - 1 && rounded_i[OUT] != rounded_i[OUT-1];

      fxmodel_round #(.IN_BITS(IN - 1), .SHIFT(SHIFT - COEFFICIENT), .OUT_BITS(OUT + 1)) u_round (
          .value(i), .rounded(rounded_i)
      );
      fxmodel_products #(
          .CLOCKS(CLOCKS), .SUMS(1), .TERMS(2), .A_BITS(IN - 1), .B_BITS(COEFFICIENT),
          .SUM_BITS(WIDE - 1), .SHIFT(SHIFT - 1), .OUT_BITS(OUT), .TAG_BITS(OUT + 3),
          .SATURATES(1'b1), .HAS_ADDENDS(1'b1)
      ) u_products (
          .clk, .rst, .in_valid, .in_first(1'b0),
          .in_tag({in_tag, too_high, rounded_i[OUT-1:0] ^ {OUT{too_high}}}),
          .a({~i, q}), .b({phase, gain}), .addends(halved_q + (WIDE - 1)'(phase)),
          .out_valid, .out_tag({out_tag, i_saturated, corrected[OUT-1:0]}),
          .results(corrected[OUT+:OUT]), .saturated(q_saturated)
      );

      assign saturated = q_saturated || (out_valid && i_saturated);
    end else if (CLOCKS > 8) begin : g_with_time
      // The multiplier also makes (u + v) / 2, in place of three adders. A coefficient can be -1/2
      // but not 1/2, and -(~u + ~v) / 2 is one too high.
      localparam logic [COEFFICIENT-1:0] MINUS_HALF = {1'b1, (COEFFICIENT - 1)'(0)};
      localparam logic [WIDE-COEFFICIENT-1:0] MINUS_ONE = '1;

      wire [WIDE-COEFFICIENT-1:0] borrowed = MINUS_ONE << phase[COEFFICIENT-1];
      wire unused_sums = ^{twice_d_re, twice_d_im};

      fxmodel_products #(
          .CLOCKS(CLOCKS), .SUMS(2), .TERMS(4), .A_BITS(IN), .B_BITS(COEFFICIENT), .SUM_BITS(WIDE),
          .SHIFT(SHIFT), .OUT_BITS(OUT), .TAG_BITS(2), .SATURATES(1'b1), .HAS_ADDENDS(1'b1)
      ) u_products (
          .clk, .rst, .in_valid, .in_first(1'b0), .in_tag(in_tag),
          .a({~u_im, ~u_re, ~v_im, v_im, ~u_re, u_im, ~v_re, v_re}),
          .b({2{MINUS_HALF, phase, MINUS_HALF, gain}}),
          .addends({borrowed, phase, MINUS_ONE, COEFFICIENT'(0)}),
          .out_valid, .out_tag, .results(corrected), .saturated
      );
    end else begin : g_two_bands
      wire [WIDE-1:0] d_re = WIDE'(twice_d_re) << (COEFFICIENT - 1);
      wire [WIDE-1:0] d_im = WIDE'(twice_d_im) << (COEFFICIENT - 1);

      fxmodel_products #(
          .CLOCKS(CLOCKS), .SUMS(2), .TERMS(2), .A_BITS(IN), .B_BITS(COEFFICIENT), .SUM_BITS(WIDE),
          .SHIFT(SHIFT), .OUT_BITS(OUT), .TAG_BITS(2), .SATURATES(1'b1), .HAS_ADDENDS(1'b1)
      ) u_products (
          .clk, .rst, .in_valid, .in_first(1'b0), .in_tag, .a({~u_re, v_im, u_im, v_re}),
          .b({phase, gain, phase, gain}), .addends({d_im + WIDE'(phase), d_re}),
          .out_valid, .out_tag, .results(corrected), .saturated
      );
    end
  endgenerate
endmodule

`default_nettype wire
