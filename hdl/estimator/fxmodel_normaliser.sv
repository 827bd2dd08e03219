// Scales the three moments alike, so that the largest lies between 1/2 and 1, as their digits pass.
// It keeps the latest few digits, and copies them each time a digit is more than a repeated sign.
// The last copy is less than a digit from its place. Latency DIGIT + 2 from the last digit.
`default_nettype none

module fxmodel_normaliser #(
    parameter int DIGIT  = fxmodel_pkg::CORE_DIGIT,     // bits of each moment a clock
    parameter int OUT    = fxmodel_pkg::MANTISSA_BITS,  // two of them are above the point
    parameter int OCTAVE = fxmodel_pkg::OCTAVE_BITS     // bits of a shift
) (
    input  wire               clk,        // rising edge
    input  wire               rst,        // synchronous
    input  wire               in_valid,   // for all the digits, then low for DIGIT clocks or more
    input  wire               in_last,    // with the highest digit
    input  wire [3*DIGIT-1:0] digits,     // {uv, vv, uu}, the lowest digit first
    output wire               out_valid,  // one clock
    output wire [  3*OUT-1:0] mantissas,  // hold until the next `out_valid`; of single bits, `in_valid`
    output wire [ OCTAVE-1:0] shift       // that made them; with `out_valid`
);
  localparam int WINDOW = OUT + DIGIT;  // the lowest bit says whether any below it was set
  localparam int MAX_SHIFT = fxmodel_pkg::MAX_SHIFT;

  wire [3*WINDOW-1:0] windows;
  wire [2:0] turns;
  logic signed [OCTAVE-1:0] place;  // the shift that would put the window at the top of a moment
  logic significant, ended;

  genvar n;
  generate
    for (n = 0; n < 3; n = n + 1) begin : g_moment
      logic [WINDOW-1:0] window;
      wire [DIGIT-1:0] digit = digits[n*DIGIT+:DIGIT];

      assign turns[n] = digit != {DIGIT{window[WINDOW-1]}};
      assign windows[n*WINDOW+:WINDOW] = window;

      always_ff @(posedge clk) begin
        window <= in_valid ? {digit, window[WINDOW-1:DIGIT+1], window[DIGIT:0] != '0} : '0;
      end
    end
  endgenerate

  always_ff @(posedge clk) begin
    place       <= in_valid ? place - OCTAVE'(DIGIT) : OCTAVE'(fxmodel_pkg::MOMENTS_BITS);
    significant <= in_valid && (turns != '0 || place > OCTAVE'(MAX_SHIFT));
    ended       <= in_last && !rst;
  end

  fxmodel_justify #(.COUNT(3), .IN(WINDOW), .OUT(OUT), .REACH(DIGIT - 1)) u_justify (
      .clk, .rst, .load(significant), .values(windows), .first_shift(place), .start(ended),
      .enough(shift == OCTAVE'(MAX_SHIFT)), .out_valid, .mantissas, .shift
  );
endmodule

`default_nettype wire
