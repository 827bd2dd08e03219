// Reads COUNT signed words a digit a clock, upwards from any bit, so that a shift costs no register.
// Zeros lie below a word, and its sign above. The first digit comes three clocks after `start`.
`default_nettype none

module fxmodel_digits #(
    parameter int COUNT = 3,  // words
    parameter int IN    = 8,  // bits of each
    parameter int DIGIT = 2,  // bits a clock; a power of two
    parameter int PLACE = 8   // bits that number any bit that is read, signed
) (
    input  wire                          clk,    // rising edge
    input  wire                          start,  // takes `first`
    input  wire signed [      PLACE-1:0] first,  // the lowest bit of the first digit
    input  wire                          mute,   // gives zeros; it holds as the words do
    input  wire        [   COUNT*IN-1:0] words,  // hold from the clock after `start`
    output logic       [COUNT*DIGIT-1:0] digits  // of each word
);
  localparam int FINE = $clog2(DIGIT);
  localparam int SPAN = 2 * DIGIT - 1;  // holds a digit at any offset
  localparam int SLOT_BITS = $clog2((IN + SPAN - 1) / DIGIT);
  localparam int PADDED = (DIGIT << SLOT_BITS) + DIGIT - 1;

  // Bits are numbered from DIGIT - 1 zeros under the word, which is where a digit first meets it.
  wire [PLACE-1:0] from = first + PLACE'(DIGIT - 1);
  logic [PLACE-FINE-1:0] slot;
  logic [FINE:0] offset;
  wire below = slot[PLACE-FINE-1];
  wire above = slot >> SLOT_BITS != '0;

  always_ff @(posedge clk) begin
    slot <= start ? from[PLACE-1:FINE] : slot + 1'b1;
    if (start) offset <= from[FINE:0] & (FINE + 1)'(DIGIT - 1);
  end

  genvar n;
  generate
    for (n = 0; n < COUNT; n = n + 1) begin : g_word
      wire signed [IN-1:0] word = words[n*IN+:IN];
      wire [PADDED-1:0] padded = PADDED'(word) << (DIGIT - 1);
      logic [SPAN-1:0] span;

      always_ff @(posedge clk) begin
        if (below || mute) span <= '0;
        else span <= above ? {SPAN{word[IN-1]}} : padded[slot[SLOT_BITS-1:0]*DIGIT+:SPAN];
        digits[n*DIGIT+:DIGIT] <= DIGIT'(span >> offset);
      end
    end
  endgenerate
endmodule

`default_nettype wire
