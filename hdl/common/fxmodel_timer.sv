// After `start`, `running` is high for CYCLES clocks and `last` on the final one. `done` follows.
`default_nettype none

module fxmodel_timer #(
    parameter int CYCLES = 4  // may be none
) (
    input  wire  clk,      // rising edge
    input  wire  rst,      // synchronous
    input  wire  start,    // one clock, and not while running
    output logic running,  // from the clock after `start`
    output logic last,     // the final clock of `running`
    output logic done      // one clock, CYCLES + 1 after `start`
);
  localparam int BITS = CYCLES > 2 ? $clog2(CYCLES) : 1;

  logic [BITS-1:0] elapsed;

  always_ff @(posedge clk) begin
    elapsed <= running ? elapsed + 1'b1 : '0;
    running <= CYCLES > 0 && (start || (running && !last));
    last    <= CYCLES == 1 ? start : running && elapsed == BITS'(CYCLES - 2);
    done    <= CYCLES == 0 ? start : last;
    if (rst) {running, last, done} <= '0;
  end
endmodule

`default_nettype wire
