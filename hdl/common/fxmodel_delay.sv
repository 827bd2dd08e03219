// Delays a word by CYCLES clocks. Tie `rst` low for data, which needs no reset.
`default_nettype none

module fxmodel_delay #(
    parameter int BITS   = 1,
    parameter int CYCLES = 1
) (
    input  wire            clk,
    input  wire            rst,
    input  wire [BITS-1:0] value,
    output wire [BITS-1:0] delayed
);
  logic [CYCLES*BITS-1:0] stages;
  wire  [CYCLES*BITS-1:0] shifted;

  assign {delayed, shifted} = {stages, value};

  always_ff @(posedge clk) stages <= rst ? '0 : shifted;
endmodule

`default_nettype wire
