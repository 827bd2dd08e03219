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
    output wire  out_valid,   // the oldest update has its answer
    input  wire  out_ready,   // and takes it
    output wire  estimated    // the answer: an estimate is on its way
);
  localparam int BITS = $clog2(fxmodel_pkg::LOOK_AHEAD + 2);

  logic [BITS-1:0] waiting, dismissed;
  logic started, ended, drains;
  wire due = ended && waiting == BITS'(fxmodel_pkg::LOOK_AHEAD);
  wire [BITS-1:0] left = waiting + BITS'(started) - BITS'(due);
  wire dismisses = dismissed != '0;  // long before another block is due
  wire unused_room;

  always_ff @(posedge clk) begin
    {started, ended, drains} <= accept && !rst ? {updates, ends_block, last} : '0;
    waiting   <= drains ? '0 : left;
    dismissed <= dismissed - BITS'(dismisses) + (drains ? left : '0);
    if (ended) block_due <= due;
    if (rst) {waiting, dismissed} <= '0;
  end

  fxmodel_fifo #(.BITS(1), .DEPTH(UPDATES), .PUSH_LATENCY(0)) u_answers (
      .clk, .rst, .push(due || dismisses), .push_data(due), .has_room(unused_room),
      .out_valid, .out_ready, .out_data(estimated)
  );
endmodule

`default_nettype wire
