// One moment's arithmetic, a digit a clock from the lowest: total = old - old / 2**MEMORY + addend.
// The leak and the addend start with digits below the point, which only say how each rounds.
// Latency 2.
`default_nettype none

module fxmodel_moment #(
    parameter int DIGIT  = 2,  // bits a clock
    parameter int MEMORY = 3,  // the leak's shift
    parameter int BRIEF  = 2   // that of the recent moments, which is no longer
) (
    input  wire              clk,       // rising edge
    input  wire              fraction,  // these digits are below the point
    input  wire              first,     // these are the first above it
    input  wire              forgets,   // otherwise nothing leaks
    input  wire              recent,    // the leak's shift is BRIEF
    input  wire  [DIGIT-1:0] ahead,     // of the old total: early by that shift, in whole digits
    input  wire  [DIGIT-1:0] addend,    // with its fraction
    input  wire  [DIGIT-1:0] old,       // of the old total, a clock after the same digit of the addend
    output logic [DIGIT-1:0] total      // the new one, a clock after that
);
  localparam int EARLY = (MEMORY + DIGIT - 1) / DIGIT;
  localparam int BRIEFLY_EARLY = (BRIEF + DIGIT - 1) / DIGIT;

  logic [DIGIT-1:0] previous, change;
  wire [DIGIT-1:0] long_leak = DIGIT'({ahead, previous} >> (MEMORY + DIGIT - EARLY * DIGIT));
  wire [DIGIT-1:0] brief_leak = DIGIT'({ahead, previous} >> (BRIEF + DIGIT - BRIEFLY_EARLY * DIGIT));
  wire [DIGIT-1:0] leak = !forgets ? '0 : recent ? brief_leak : long_leak;
  wire [2*DIGIT-1:0] terms = {leak, addend};
  wire [1:0] rounds_up;
  logic starts, addend_rounds_up, change_carry, total_carry;

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_rounding
      wire [DIGIT-1:0] digit = terms[n*DIGIT+:DIGIT];
      logic half, sticky;

      always_ff @(posedge clk) begin
        {half, sticky} <= fraction ? {digit[DIGIT-1], sticky || DIGIT'({digit, half}) != '0} : '0;
      end

      assign rounds_up[n] = half && (sticky || digit[0]);
    end
  endgenerate

  // Each rounding is the first carry of an adder.
  wire into_change = first ? !rounds_up[1] : change_carry;
  wire into_total = starts ? addend_rounds_up : total_carry;

  always_ff @(posedge clk) begin
    {previous, starts, addend_rounds_up} <= {ahead, first, rounds_up[0]};
    {change_carry, change} <= {1'b0, addend} + {1'b0, ~leak} + (DIGIT + 1)'(into_change);
    {total_carry, total}   <= {1'b0, old} + {1'b0, change} + (DIGIT + 1)'(into_total);
  end
endmodule

`default_nettype wire
