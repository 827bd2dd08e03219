// Makes each update wait for the estimate after LOOK_AHEAD blocks, from its own on. At the end of a
// stream, those still waiting go without one. It queues one answer for each update, in their order.
`default_nettype none

module fxmodel_look_ahead #(
    parameter int UPDATES = fxmodel_pkg::CORE_UPDATE_QUEUE_DEPTH  // the most that are under way
) (
    input  wire  clk,         // rising edge
    input  wire  rst,         // synchronous
    input  wire  accept,      // a sample comes, with the next three
    input  wire  updates,     // it starts a block
    input  wire  ends_block,  // it ends one
    input  wire  last,        // it ends the stream
    output logic block_due,   // the latest whole block is to be solved
    output logic out_valid,   // the oldest update has its answer
    input  wire  out_ready,   // and takes it
    output logic estimated    // the answer: an estimate is on its way
);
  localparam int BITS = $clog2(fxmodel_pkg::LOOK_AHEAD + 2);
  localparam int PLACE = $clog2(UPDATES);

  logic [BITS-1:0] waiting, dismissed;
  logic started, ended, drains;
  wire due = ended && waiting == BITS'(fxmodel_pkg::LOOK_AHEAD);
  wire [BITS-1:0] left = waiting + BITS'(started) - BITS'(due);
  wire dismisses = dismissed != '0;  // long before another block is due

  always_ff @(posedge clk) begin
    {started, ended, drains} <= accept && !rst ? {updates, ends_block, last} : '0;
    waiting   <= drains ? '0 : left;
    dismissed <= dismissed - BITS'(dismisses) + (drains ? left : '0);
    if (ended) block_due <= due;
    if (rst) {waiting, dismissed} <= '0;
  end

  // One bit wide, the queue is smallest as a shift register.

  logic [UPDATES-1:0] answers;
  logic [PLACE:0] oldest;  // -1 if there is none
  wire pushes = due || dismisses;
  wire advances = !out_valid || out_ready;
  wire pops = advances && !oldest[PLACE];

  always_ff @(posedge clk) begin
    if (pushes) answers <= {answers[UPDATES-2:0], due};
    if (pushes != pops) oldest <= oldest + {{PLACE{pops}}, 1'b1};
    if (advances) {out_valid, estimated} <= {pops, pops && answers[oldest[PLACE-1:0]]};
    if (rst) {oldest, out_valid} <= {{(PLACE + 1) {1'b1}}, 1'b0};
  end
endmodule

`default_nettype wire
