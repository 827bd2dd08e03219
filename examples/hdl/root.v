// A square root for the default configuration that finds one bit a clock.
module my_root #(
    parameter FRACTION = 21
) (
    input  wire                       clk,
    input  wire                       reset_n,
    input  wire                       in_valid,
    input  wire signed [FRACTION+1:0] radicand,
    output reg                        out_valid,
    output wire        [  FRACTION:0] root
);
  reg [2*FRACTION+3:0] square;  // of twice the root, so that one bit is left to round with
  reg [FRACTION+1:0] twice, trial_bit;
  wire [2*FRACTION+3:0] trial = twice | trial_bit;

  assign root = (twice + 1) >> 1;

  always @(posedge clk) begin
    if (trial * trial <= square) twice <= trial;
    trial_bit <= trial_bit >> 1;
    out_valid <= trial_bit[0];
    if (in_valid) begin
      square    <= radicand < 0 ? 0 : radicand << (FRACTION + 2);
      twice     <= 0;
      trial_bit <= 1 << (FRACTION + 1);
    end
    if (!reset_n) {trial_bit, out_valid} <= 0;
  end
endmodule
