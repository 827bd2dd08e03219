// Resets two clock domains from one clock of `rst`, even if the far clock is slow or has stopped.
// Both outputs rise at once, for asynchronous resets, and each falls with its own clock.
`default_nettype none

module fxmodel_reset_crossing (
    input  wire clk,       // the near clock
    input  wire rst,       // synchronous to it
    input  wire far_clk,   // unrelated to it
    output wire near_rst,  // lasts until the far side's zeros have had time to arrive
    output wire far_rst    // lasts for two of the far clock's edges more
);
  // Each is a shift register that ends in a reset.
  /* verilator lint_off SYNCASYNCNET */
  logic [2:0] stretched;
  (* ASYNC_REG = "TRUE", syn_preserve = 1 *) logic [1:0] far_reset;
  /* verilator lint_on SYNCASYNCNET */

  always_ff @(posedge clk) stretched <= rst ? '1 : stretched << 1;

  always_ff @(posedge far_clk or posedge near_rst)
    if (near_rst) far_reset <= '1;
    else far_reset <= far_reset << 1;

  assign {near_rst, far_rst} = {stretched[2], far_reset[1]};
endmodule

`default_nettype wire
