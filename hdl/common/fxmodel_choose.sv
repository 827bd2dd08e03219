// The word of the present slot, CYCLES clocks later.
`default_nettype none

module fxmodel_choose #(
    parameter int BITS      = 8,  // of a word
    parameter int SLOTS     = 2,  // words
    parameter int SLOT_BITS = 1,  // number them
    parameter int CYCLES    = 1   // the latency, which may be none
) (
    input  wire                  clk,      // rising edge
    input  wire [ SLOT_BITS-1:0] slot,     // which word
    input  wire [SLOTS*BITS-1:0] choices,  // slot 0's is lowest
    output wire [      BITS-1:0] chosen    // that word
);
  wire [BITS-1:0] words[0:(1<<SLOT_BITS)-1];

  // A slot that never comes repeats the one without its top bit, which takes no logic.
  genvar n;
  generate
    for (n = 0; n < 1 << SLOT_BITS; n = n + 1) begin : g_word
      assign words[n] = choices[(n<SLOTS ? n : n-(1<<(SLOT_BITS-1)))*BITS+:BITS];
    end
  endgenerate

  fxmodel_delay #(.BITS(BITS), .CYCLES(CYCLES)) u_wait (
      .clk, .rst(1'b0), .value(SLOTS > 1 ? words[slot] : words[0]), .delayed(chosen)
  );
endmodule

`default_nettype wire
