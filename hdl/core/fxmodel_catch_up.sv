// Paces the samples that leave the delay buffer. They keep the configured rate, so that each has the
// same latency, until more are waiting than that latency explains. Then they leave faster.
`default_nettype none

module fxmodel_catch_up #(
    parameter int CLOCKS  = 3,  // the fewest between two samples
    parameter int NOMINAL = 4,  // between two samples at the configured rate
    parameter int USUAL   = 2,  // the most samples that wait at that rate
    parameter int DEPTH   = 8   // of the buffer
) (
    input  wire clk,     // rising edge
    input  wire rst,     // synchronous
    input  wire enters,  // a sample is accepted
    input  wire leaves,  // one leaves the buffer; only while ready
    output wire ready    // for the next to leave
);
  generate
    if (CLOCKS == NOMINAL) begin : g_no_time_to_spare
      wire unused_here = ^{enters, USUAL[0], DEPTH[0]};

      fxmodel_pace #(.CLOCKS(CLOCKS)) u_pace (.clk, .rst, .happened(leaves), .ready);
    end else begin : g_two_paces
      localparam int COUNT = $clog2(DEPTH) + 1;
      localparam int TIME = $clog2(NOMINAL);

      logic [COUNT-1:0] waiting;
      logic [TIME-1:0] elapsed;
      logic behind, resting;

      assign ready = !resting;

      always_ff @(posedge clk) begin
        if (enters != leaves) waiting <= waiting + {{(COUNT - 1) {leaves}}, 1'b1};
        behind  <= waiting > COUNT'(USUAL);
        elapsed <= resting ? elapsed + 1'b1 : '0;
        if (elapsed == TIME'(NOMINAL - 2) || (behind && elapsed == TIME'(CLOCKS - 2))) resting <= 1'b0;
        if (leaves) resting <= 1'b1;
        if (rst) {waiting, resting} <= '0;
      end
    end
  endgenerate
endmodule

`default_nettype wire
