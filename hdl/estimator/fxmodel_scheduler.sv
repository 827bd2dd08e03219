// Hands blocks and trainings to the estimator in the order of the stream. Q takes its time over a
// training, so the blocks behind it wait here.
`default_nettype none

module fxmodel_scheduler #(
    parameter bit BEHIND_DECIMATOR = 1'b0,                                 // it has a receiver's clocks
    parameter int BLOCKS           = fxmodel_pkg::CORE_BLOCK_QUEUE_DEPTH,  // that may wait
    parameter int SUMS             = 4 * fxmodel_pkg::SUMS_BITS            // bits of all four sums
) (
    input  wire             clk,                // rising edge
    input  wire             rst,                // synchronous
    output wire             has_room,           // for another sample
    input  wire             block_joins,        // from the block counter: a block is next
    input  wire             block_due,          // and is to be solved
    input  wire             training_joins,     // a training is next, after that block
    input  wire             training_restart,   // and forgets what came before
    input  wire             block_valid,        // a block's sums come, with the next four
    input  wire             block_frozen,       // it is not to count
    input  wire             block_restart,      // it forgets what came before
    input  wire             block_clipped,      // a sample was at the rails, or muted
    input  wire  [SUMS-1:0] block_sums,         // {balance, uv, vv, uu}
    input  wire             outcome_valid,      // one for each marker, with the next three
    input  wire             outcome_counted,    // its training is complete, and not frozen
    input  wire             outcome_cut_short,  // it is incomplete
    input  wire             outcome_clipped,    // a sample was at the rails, or muted
    input  wire             training_valid,     // one for each outcome that is counted
    input  wire  [SUMS-1:0] training_sums,      // {balance, uv, vv, uu}
    output logic            out_valid,          // one clock, with the other outputs
    output logic            training,           // rather than a block
    output wire             skipped,            // the sums are to be ignored
    output wire             restart,            // forget what came before
    output wire             clipped,            // a sample was at the rails, or muted
    output wire             due,                // it is to be solved
    output wire             cut_short,          // the training was incomplete
    output wire  [SUMS-1:0] sums                // {balance, uv, vv, uu}
);
  localparam int EVENT_PERIOD = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_EVENT_PERIOD : fxmodel_pkg::CORE_EVENT_PERIOD;
  localparam int UPDATE_PERIOD = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_UPDATE_PERIOD : fxmodel_pkg::CORE_UPDATE_PERIOD;
  localparam int TRAININGS = 8;

  wire listed, lists_block, lists_due, lists_training, lists_restart;
  wire has_block, frozen, restarts, block_is_clipped;
  wire has_outcome, counted, was_cut, training_is_clipped, has_training;
  wire [SUMS-1:0] next_block, next_training;
  wire weigher_ready, solve_ready;
  wire order_has_room, outcomes_have_room;
  wire [1:0] unused_room;  // each sum has its place in one of those two
  logic block_gone;

  wire takes_block = out_valid && !training;
  wire takes_training = out_valid && training;

  fxmodel_fifo #(.BITS(4), .DEPTH(BLOCKS), .PUSH_LATENCY(3)) u_order (
      .clk, .rst, .push(block_joins || training_joins), .has_room(order_has_room),
      .push_data({block_joins, block_due, training_joins, training_restart}),
      .out_valid(listed), .out_ready(takes_training || (takes_block && !lists_training)),
      .out_data({lists_block, lists_due, lists_training, lists_restart})
  );
  fxmodel_fifo #(.BITS(SUMS + 3), .DEPTH(BLOCKS), .PUSH_LATENCY(0)) u_blocks (
      .clk, .rst, .push(block_valid), .has_room(unused_room[0]),
      .push_data({block_frozen, block_restart, block_clipped, block_sums}),
      .out_valid(has_block), .out_ready(takes_block),
      .out_data({frozen, restarts, block_is_clipped, next_block})
  );
  fxmodel_fifo #(.BITS(3), .DEPTH(TRAININGS), .PUSH_LATENCY(2)) u_outcomes (
      .clk, .rst, .push(outcome_valid), .has_room(outcomes_have_room),
      .push_data({outcome_counted, outcome_cut_short, outcome_clipped}),
      .out_valid(has_outcome), .out_ready(takes_training),
      .out_data({counted, was_cut, training_is_clipped})
  );
  fxmodel_fifo #(.BITS(SUMS), .DEPTH(TRAININGS), .PUSH_LATENCY(0)) u_trainings (
      .clk, .rst, .push(training_valid), .has_room(unused_room[1]), .push_data(training_sums),
      .out_valid(has_training), .out_ready(takes_training && counted), .out_data(next_training)
  );

  assign has_room = order_has_room && outcomes_have_room;

  wire block_is_next = lists_block && !block_gone;
  wire arrived = block_is_next ? has_block : has_outcome && (has_training || !counted);
  wire next_is_due = !block_is_next || lists_due;
  wire goes = listed && arrived && weigher_ready && (solve_ready || !next_is_due);

  fxmodel_pace #(.CLOCKS(EVENT_PERIOD)) u_weigher_pace (
      .clk, .rst, .happened(goes), .ready(weigher_ready)
  );
  fxmodel_pace #(.CLOCKS(UPDATE_PERIOD)) u_solve_pace (
      .clk, .rst, .happened(goes && next_is_due), .ready(solve_ready)
  );

  always_ff @(posedge clk) begin
    {out_valid, training} <= {goes, !block_is_next};
    if (out_valid) block_gone <= takes_block && lists_training;
    if (rst) {out_valid, block_gone} <= '0;
  end

  assign {skipped, restart, clipped, due, cut_short, sums} = training
      ? {!counted, lists_restart, training_is_clipped, 1'b1, was_cut, next_training}
      : {frozen, restarts, block_is_clipped, lists_due, 1'b0, next_block};
endmodule

`default_nettype wire
