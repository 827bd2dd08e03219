// Delays a word by CYCLES clocks, which may be none. Tie `rst` low for data, which needs no reset.
`default_nettype none

module fxmodel_delay #(
    parameter int BITS   = 1,  // of the word
    parameter int CYCLES = 1   // the latency
) (
    input  wire            clk,     // rising edge
    input  wire            rst,     // fills it with zeros
    input  wire [BITS-1:0] value,   // taken in every clock
    output wire [BITS-1:0] delayed  // CYCLES clocks later
);
  generate
    if (CYCLES == 0) begin : g_none
      wire unused_clock = clk ^ rst;

      assign delayed = value;
    end else begin : g_stages
      logic [CYCLES*BITS-1:0] stages;
      wire  [CYCLES*BITS-1:0] shifted;

      assign {delayed, shifted} = {stages, value};

      always_ff @(posedge clk) stages <= rst ? '0 : shifted;
    end
  endgenerate
endmodule

`default_nettype wire
