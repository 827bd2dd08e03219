// Carries a word to another clock. At most one of its bits may change in a clock.
// The timing constraints find `sampled` by its name.
`default_nettype none

module fxmodel_synchroniser #(
    parameter int BITS = 1  // of the word
) (
    input  wire            clk,       // the word's own clock
    input  wire            rst,       // asynchronous, from fxmodel_reset_crossing
    input  wire [BITS-1:0] value,     // registered here, so that no glitch crosses
    input  wire            far_clk,   // the reader's clock
    input  wire            far_rst,   // the reader's reset, likewise
    output wire [BITS-1:0] far_value  // the word, two or three of those clocks later
);
  logic [BITS-1:0] launched;
  (* ASYNC_REG = "TRUE", syn_preserve = 1 *) logic [BITS-1:0] sampled, settled;

  always_ff @(posedge clk or posedge rst)
    if (rst) launched <= '0;
    else launched <= value;

  always_ff @(posedge far_clk or posedge far_rst)
    if (far_rst) {settled, sampled} <= '0;
    else {settled, sampled} <= {sampled, launched};

  assign far_value = settled;
endmodule

`default_nettype wire
