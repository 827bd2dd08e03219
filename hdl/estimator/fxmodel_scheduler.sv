// Hands blocks and trainings to the estimator in the order of the stream. Q takes its time over a
// training, so the blocks behind it wait here.
`default_nettype none

module fxmodel_scheduler #(
    parameter int BLOCKS = fxmodel_pkg::CORE_BLOCK_QUEUE_DEPTH,
    parameter int SUMS   = 4 * fxmodel_pkg::SUMS_BITS
) (
    input  wire             clk,
    input  wire             rst,
    output wire             has_room,
    input  wire             block_joins,       // the order, as the blocker gives it
    input  wire             block_due,
    input  wire             training_joins,
    input  wire             training_restart,
    input  wire             block_valid,
    input  wire             block_frozen,
    input  wire             block_restart,
    input  wire             block_clipped,
    input  wire  [SUMS-1:0] block_sums,
    input  wire             outcome_valid,     // one for each marker
    input  wire             outcome_counted,
    input  wire             outcome_cut_short,
    input  wire             outcome_clipped,
    input  wire             training_valid,    // one for each outcome that is counted
    input  wire  [SUMS-1:0] training_sums,
    output logic            out_valid,
    output logic            training,
    output wire             skipped,
    output wire             restart,
    output wire             clipped,
    output wire             due,
    output wire             cut_short,
    output wire  [SUMS-1:0] sums
);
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

  fxmodel_pace #(.CLOCKS(fxmodel_pkg::WEIGHER_PERIOD)) u_weigher_pace (
      .clk, .rst, .happened(goes), .ready(weigher_ready)
  );
  fxmodel_pace #(.CLOCKS(fxmodel_pkg::UPDATE_PERIOD)) u_solve_pace (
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
