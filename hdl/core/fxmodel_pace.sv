// Keeps events at least CLOCKS apart: `ready` is low for CLOCKS - 1 clocks after each.
`default_nettype none

module fxmodel_pace #(
    parameter int CLOCKS = 3  // the fewest between two events
) (
    input  wire clk,       // rising edge
    input  wire rst,       // makes it ready
    input  wire happened,  // only while ready
    output wire ready      // for the next event
);
  generate
    if (CLOCKS <= 2) begin : g_short
      logic busy;

      always_ff @(posedge clk) busy <= happened && !rst;

      assign ready = CLOCKS == 1 || !busy;
    end else begin : g_long
      wire busy, unused_last, unused_done;

      fxmodel_timer #(.CYCLES(CLOCKS - 1)) u_timer (
          .clk, .rst, .start(happened), .running(busy), .last(unused_last), .done(unused_done)
      );

      assign ready = !busy;
    end
  endgenerate
endmodule

`default_nettype wire
