// s_hat = (u + v) / 2 + gain v - j phase u, rounded and saturated. Latency 6 at one clock a sample.
// The pair and the coefficients come at least CLOCKS clocks apart, and hold for that long.
`default_nettype none

module fxmodel_compensator #(
    parameter int CLOCKS = fxmodel_pkg::CORE_CLOCKS
) (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire                                       in_valid,
    input  wire [                                1:0] in_tag,        // comes out with the sample
    input  wire [       4*fxmodel_pkg::PAIR_BITS-1:0] pair,          // {v_im, v_re, u_im, u_re}
    input  wire [2*fxmodel_pkg::COEFFICIENT_BITS-1:0] coefficients,  // {phase, gain}
    output wire                                       out_valid,
    output wire [                                1:0] out_tag,
    output wire [     2*fxmodel_pkg::OUTPUT_BITS-1:0] corrected,     // {imaginary, real}
    output wire                                       saturated
);
  localparam int IN = fxmodel_pkg::PAIR_BITS;
  localparam int COEFFICIENT = fxmodel_pkg::COEFFICIENT_BITS;
  localparam int WIDE = fxmodel_pkg::CORRECTION_BITS;
  localparam int SHIFT = fxmodel_pkg::CORRECTION_FRACTION - fxmodel_pkg::OUTPUT_FRACTION;

  wire signed [IN-1:0] u_re, u_im, v_re, v_im;
  wire signed [COEFFICIENT-1:0] gain, phase;

  assign {v_im, v_re, u_im, u_re} = pair;
  assign {phase, gain} = coefficients;

  wire signed [IN-1:0] twice_d_re = u_re + v_re;
  wire signed [IN-1:0] twice_d_im = u_im + v_im;
  wire [WIDE-1:0] d_re = WIDE'(twice_d_re) << (COEFFICIENT - 1);
  wire [WIDE-1:0] d_im = WIDE'(twice_d_im) << (COEFFICIENT - 1);

  // -u_re phase = ~u_re phase + phase. Negating would take one more bit, and Yosys 0.71 loses the
  // sign of a product whose factor is sign-extended to match.
  fxmodel_products #(
      .CLOCKS(CLOCKS), .SUMS(2), .TERMS(2), .A_BITS(IN), .B_BITS(COEFFICIENT), .SUM_BITS(WIDE),
      .SHIFT(SHIFT), .OUT_BITS(fxmodel_pkg::OUTPUT_BITS), .TAG_BITS(2),
      .SATURATES(1'b1), .HAS_ADDENDS(1'b1)
  ) u_products (
      .clk, .rst, .in_valid, .in_first(1'b0), .in_tag,
      .a({~u_re, v_im, u_im, v_re}),
      .b({phase, gain, phase, gain}),
      .addends({d_im + WIDE'(phase), d_re}),
      .out_valid, .out_tag, .results(corrected), .saturated
  );
endmodule

`default_nettype wire
