// The word of the present slot, CYCLES clocks later.
`default_nettype none

module fxmodel_choose #(
    parameter int BITS      = 8,
    parameter int SLOTS     = 2,
    parameter int SLOT_BITS = 1,
    parameter int CYCLES    = 1
) (
    input  wire                  clk,
    input  wire [ SLOT_BITS-1:0] slot,
    input  wire [SLOTS*BITS-1:0] choices,
    output wire [      BITS-1:0] chosen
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
