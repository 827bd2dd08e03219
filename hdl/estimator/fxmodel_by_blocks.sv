// The estimates of the methods with blocks: from the input to a queue of one result an update.
`default_nettype none

module fxmodel_by_blocks #(
    parameter bit BEHIND_DECIMATOR = 1'b0,                                  // it has a receiver's clocks
    parameter bit ONE_BAND         = 1'b0,                                  // u is real and v imaginary
    parameter int CLOCKS           = fxmodel_pkg::CORE_CLOCKS,              // between two samples
    parameter int ENTRY_CLOCKS     = fxmodel_pkg::CORE_ENTRY_CLOCKS,        // between two words of Q
    parameter int PERIOD           = fxmodel_pkg::CORE_PERIOD,              // between two windows
    parameter int UPDATES          = fxmodel_pkg::CORE_UPDATE_QUEUE_DEPTH,  // results that may wait
    parameter int BLOCKS           = fxmodel_pkg::CORE_BLOCK_QUEUE_DEPTH,   // blocks that may wait for Q
    parameter int PAIRS            = 4 * fxmodel_pkg::PAIR_BITS,            // bits of the pair
    parameter int COEFFICIENTS     = 2 * fxmodel_pkg::COEFFICIENT_BITS      // and of both coefficients
) (
    input  wire                    clk,           // rising edge
    input  wire                    rst,           // synchronous
    output wire                    ready,         // for the sample on offer
    input  wire                    accept,        // it is taken, with the next five
    input  wire                    marker,        // it starts a frame
    input  wire                    last,          // it ends the stream
    input  wire                    clipped,       // it is at the rails, or muted
    input  wire                    freeze,        // at an update: count nothing until the next
    input  wire                    clear,         // at an update: forget the blocks before
    output wire                    updates,       // the sample on offer would
    input  wire [       PAIRS-1:0] pair,          // a clock after `accept`
    output wire                    result_valid,  // for the oldest update, with the next six
    input  wire                    result_ready,  // that update takes it
    output wire                    good,          // the coefficients are new, and in range
    output wire                    low_energy,    // silence, noise alone, or an edge
    output wire                    out_of_range,  // rejected, or solved to an unsupported mismatch
    output wire                    cut_short,     // the training was incomplete
    output wire                    restarted,     // tracking has begun to follow a new mismatch
    output wire [COEFFICIENTS-1:0] coefficients,  // {phase, gain}
    output wire                    saturated      // a row of the projection did
);
  localparam int SUMS = 4 * fxmodel_pkg::SUMS_BITS;
  localparam int CREDIT_BITS = $clog2(UPDATES);
  localparam bit LOOKS_AHEAD = fxmodel_pkg::LOOK_AHEAD != 0;

  wire ends_block, row_valid, row_first, row_last, block_frozen, block_restart, block_clipped;
  wire block_joins, block_due, training_joins, training_restart, block_valid, unused_tag;
  wire event_valid, training, skipped, restart, event_clipped, due, event_cut_short, paced;
  wire is_solved, has_answer, awaits_estimate;
  wire [SUMS-1:0] block_sums, sums;

  fxmodel_block_counter u_block_counter (
      .clk, .rst, .accept, .marker, .clipped, .freeze, .clear, .updates, .ends_block,
      .row_valid, .row_first, .row_last, .block_frozen, .block_restart, .block_clipped,
      .block_joins, .block_due, .training_joins, .training_restart
  );

  fxmodel_sample_sums #(.ONE_BAND(ONE_BAND), .CLOCKS(CLOCKS)) u_sums (
      .clk, .rst, .in_valid(row_valid), .in_first(row_first), .in_done(row_last), .in_restart(1'b0),
      .row(pair), .out_valid(block_valid), .out_restart(unused_tag), .sums(block_sums)
  );

  generate
    if (fxmodel_pkg::HAS_Q) begin : g_trained
      wire window_valid, outcome_valid, outcome_counted, outcome_cut_short, training_valid;
      wire framer_ready, has_room, unused_restart, unused_late_restart;
      wire unused_here = ends_block ^ is_solved;
      wire [fxmodel_pkg::COLUMN_BITS-1:0] column;
      wire [SUMS-1:0] training_sums;
      logic outcome_clipped;

      fxmodel_framer #(.PERIOD(PERIOD)) u_framer (
          .clk, .rst, .accept, .marker, .last, .freeze, .clear(1'b0), .ready(framer_ready),
          .window_valid, .column, .counted(outcome_counted), .restart(unused_restart),
          .outcome_valid, .cut_short(outcome_cut_short)
      );

      always_ff @(posedge clk) if (accept) outcome_clipped <= clipped || (outcome_clipped && !marker);

      fxmodel_training_sums #(.ONE_BAND(ONE_BAND), .ENTRY_CLOCKS(ENTRY_CLOCKS)) u_training_sums (
          .clk, .rst, .in_valid(window_valid), .in_column(column), .pair,
          .in_done(outcome_counted), .in_restart(1'b0), .out_valid(training_valid),
          .out_restart(unused_late_restart), .sums(training_sums), .saturated
      );

      fxmodel_scheduler #(.BEHIND_DECIMATOR(BEHIND_DECIMATOR), .BLOCKS(BLOCKS)) u_scheduler (
          .clk, .rst, .has_room, .block_joins, .block_due, .training_joins, .training_restart,
          .block_valid, .block_frozen, .block_restart, .block_clipped, .block_sums,
          .outcome_valid, .outcome_counted, .outcome_cut_short, .outcome_clipped,
          .training_valid, .training_sums, .out_valid(event_valid), .training, .skipped, .restart,
          .clipped(event_clipped), .due, .cut_short(event_cut_short), .sums
      );

      assign paced = framer_ready && has_room;
    end else begin : g_untrained
      wire rested;
      wire unused_order = ^{ENTRY_CLOCKS[0], BLOCKS[0], last, training_restart};

      // Where the input's own pace is slow enough, this costs nothing.
      fxmodel_pace #(.CLOCKS(PERIOD > fxmodel_pkg::BLOCK * CLOCKS ? PERIOD : 1)) u_pace (
          .clk, .rst, .happened(accept && ends_block), .ready(rested)
      );

      assign paced = rested || !ends_block;
      assign {event_valid, sums} = {block_valid, block_sums};
      assign {skipped, restart, event_clipped} = {block_frozen, block_restart, block_clipped};
      assign {due, training, event_cut_short, saturated} = {is_solved, 3'b000};
    end

    if (LOOKS_AHEAD) begin : g_look_ahead
      fxmodel_look_ahead #(.UPDATES(UPDATES)) u_look_ahead (
          .clk, .rst, .accept, .updates, .ends_block, .last, .block_due(is_solved),
          .out_valid(has_answer), .out_ready(result_ready), .estimated(awaits_estimate)
      );
    end else begin : g_at_once
      assign {is_solved, has_answer, awaits_estimate} = '1;
    end
  endgenerate

  wire estimated, has_estimate, unused_room;
  wire [4:0] flags, queued_flags;
  wire [COEFFICIENTS-1:0] estimate;
  logic [CREDIT_BITS-1:0] awaited;  // results that an update in the buffer has yet to take
  logic has_credit, redeemed;

  fxmodel_block_estimator #(.BEHIND_DECIMATOR(BEHIND_DECIMATOR)) u_estimator (
      .clk, .rst, .in_valid(event_valid), .training, .skipped, .restart, .clipped(event_clipped),
      .due, .in_cut_short(event_cut_short), .sums, .out_valid(estimated), .good(flags[4]),
      .low_energy(flags[3]), .out_of_range(flags[2]), .cut_short(flags[1]), .restarted(flags[0]),
      .coefficients(estimate)
  );

  fxmodel_fifo #(.BITS(COEFFICIENTS + 5), .DEPTH(UPDATES), .PUSH_LATENCY(0)) u_results (
      .clk, .rst, .push(estimated), .push_data({flags, estimate}), .has_room(unused_room),
      .out_valid(has_estimate), .out_ready(result_ready && awaits_estimate),
      .out_data({queued_flags, coefficients})
  );

  assign result_valid = has_answer && (has_estimate || !awaits_estimate);
  assign {good, low_energy, out_of_range, cut_short, restarted} =
      queued_flags & {{4{awaits_estimate}}, awaits_estimate && fxmodel_pkg::TRACKS};

  // The credit is three clocks old, and one block's result may come before its update.
  wire promised = LOOKS_AHEAD ? row_valid && row_first : training_joins || (block_joins && block_due);

  always_ff @(posedge clk) begin
    redeemed   <= result_ready;
    awaited    <= awaited + CREDIT_BITS'(promised) - CREDIT_BITS'(redeemed);
    has_credit <= awaited < CREDIT_BITS'(UPDATES - 4);
    if (rst) {awaited, redeemed, has_credit} <= '0;
  end

  assign ready = paced && has_credit;
endmodule

`default_nettype wire
