// After `start`, `running` is high for CYCLES clocks and `last` on the final one. `done` follows.
`default_nettype none

module fxmodel_timer #(
    parameter int CYCLES = 4
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  start,
    output logic running,
    output logic last,
    output logic done
);
  localparam int BITS = $clog2(CYCLES);

  generate
    if (CYCLES < 2) begin : g_bad_cycles
      fxmodel_error_timer_needs_two_cycles u_error ();
    end
  endgenerate

  logic [BITS-1:0] elapsed;

  always_ff @(posedge clk) begin
    elapsed <= running ? elapsed + 1'b1 : '0;
    running <= start || (running && !last);
    last    <= running && elapsed == BITS'(CYCLES - 2);
    done    <= last;
    if (rst) {running, last, done} <= '0;
  end
endmodule

`default_nettype wire
