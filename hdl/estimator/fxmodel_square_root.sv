// The square root of a value up to 1, rounded to nearest; a negative value gives zero.
// Non-restoring, one bit a clock. Latency FRACTION + 4. The result holds until the next operand.
`default_nettype none

module fxmodel_square_root #(
    parameter int FRACTION = fxmodel_pkg::ROOT_FRACTION  // bits, of the radicand and the root
) (
    input  wire                       clk,        // rising edge
    input  wire                       rst,        // synchronous
    input  wire                       in_valid,   // one clock
    input  wire signed [FRACTION+1:0] radicand,   // read with `in_valid`
    output logic                      out_valid,  // one clock
    output logic       [  FRACTION:0] root        // unsigned
);
  localparam int DIGITS = FRACTION + 2;  // an integer bit, the fraction, and one to round with

  logic [DIGITS-1:0] pending, digits;
  logic [DIGITS+1:0] remainder;
  logic negative;
  wire [DIGITS+1:0] next_remainder;
  wire overshot = remainder[DIGITS+1];
  wire running, unused_last, done;
  wire unused_sign_copy = remainder[DIGITS];

  fxmodel_timer #(.CYCLES(DIGITS)) u_timer (
      .clk, .rst, .start(in_valid), .running, .last(unused_last), .done
  );

  // Try 4 digits + 1; after an overshoot, adding 4 digits + 3 undoes it and tries the next.
  fxmodel_add_sub #(.BITS(DIGITS + 2)) u_step (
      .a({remainder[DIGITS-1:0], pending[DIGITS-1-:2]}),
      .b({digits, overshot, 1'b1}),
      .subtract(!overshot),
      .result(next_remainder)
  );

  always_ff @(posedge clk) begin
    if (in_valid) begin
      negative  <= radicand[FRACTION+1];
      pending   <= radicand;
      digits    <= '0;
      remainder <= '0;
    end else if (running) begin
      pending   <= pending << 2;
      digits    <= {digits[DIGITS-2:0], !next_remainder[DIGITS+1]};
      remainder <= next_remainder;
    end
    // No root lies exactly halfway, so rounding up has no bias.
    root      <= negative ? '0 : digits[DIGITS-1:1] + (FRACTION + 1)'(digits[0]);
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
