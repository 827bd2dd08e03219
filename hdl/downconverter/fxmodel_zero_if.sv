// What the mixer gives at an IF of 0, where g is d: each rail times the oscillator's cosine, which
// is one step under 1. That takes a subtraction and no multiplier. Latency 2.
`default_nettype none

module fxmodel_zero_if (
    input  wire                                       clk,        // rising edge
    input  wire                                       rst,        // synchronous
    input  wire                                       in_valid,   // a sample comes
    input  wire [2*fxmodel_pkg::CONDITIONED_BITS-1:0] sample,     // {q, i}
    output wire                                       out_valid,  // a sample leaves
    output wire [      2*fxmodel_pkg::MIXER_BITS-1:0] mixed       // {d_im, d_re}
);
  localparam int IN = fxmodel_pkg::CONDITIONED_BITS;
  localparam int OUT = fxmodel_pkg::MIXER_BITS;
  localparam int ONE = fxmodel_pkg::OSCILLATOR_FRACTION;
  localparam int SHIFT = fxmodel_pkg::MIXER_SHIFT;
  // Of this many low bits of the product, rounding asks only whether any is set.
  localparam int LOW = SHIFT < 1 ? 0 : SHIFT > ONE ? ONE : SHIFT - 1;
  localparam int KEPT = IN + ONE - LOW + 1;

  fxmodel_delay #(.CYCLES(2)) u_valid (.clk, .rst, .value(in_valid), .delayed(out_valid));

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_rail
      wire signed [IN-1:0] rail = sample[n*IN+:IN];
      wire signed [KEPT-2:0] whole = (KEPT - 1)'(rail) <<< (ONE - LOW);
      wire signed [KEPT-2:0] one_step = (KEPT - 1)'(rail) >>> LOW;
      wire inexact = (rail & ~({IN{1'b1}} << LOW)) != '0;
      wire [OUT-1:0] rounded;
      logic [KEPT-1:0] product;
      logic [OUT-1:0] result;

      fxmodel_round #(.IN_BITS(KEPT), .SHIFT(SHIFT - LOW + 1), .OUT_BITS(OUT)) u_round (
          .value(product), .rounded(rounded)
      );

      always_ff @(posedge clk) {product, result} <= {{whole, 1'b0} - {one_step, inexact}, rounded};

      assign mixed[n*OUT+:OUT] = result;
    end
  endgenerate
endmodule

`default_nettype wire
