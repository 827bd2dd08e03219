// The estimates of `weighted` and `combined`: from the input to a queue of one result an update.
`default_nettype none

module fxmodel_by_blocks #(
    parameter int CLOCKS       = fxmodel_pkg::CORE_CLOCKS,
    parameter int ENTRY_CLOCKS = fxmodel_pkg::CORE_ENTRY_CLOCKS,
    parameter int PERIOD       = fxmodel_pkg::CORE_PERIOD,
    parameter int UPDATES      = fxmodel_pkg::CORE_UPDATE_QUEUE_DEPTH,
    parameter int BLOCKS       = fxmodel_pkg::CORE_BLOCK_QUEUE_DEPTH,
    parameter int COEFFICIENTS = 2 * fxmodel_pkg::COEFFICIENT_BITS
) (
    input  wire                                clk,
    input  wire                                rst,
    output wire                                ready,
    input  wire                                accept,
    input  wire                                marker,
    input  wire                                last,
    input  wire                                clipped,
    input  wire                                freeze,
    input  wire                                clear,
    output wire                                updates,       // the sample on offer would
    input  wire [4*fxmodel_pkg::PAIR_BITS-1:0] pair,          // a clock after `accept`
    output wire                                result_valid,
    input  wire                                result_ready,
    output wire                                good,
    output wire                                low_energy,
    output wire                                out_of_range,
    output wire                                cut_short,
    output wire                                restarted,
    output wire [            COEFFICIENTS-1:0] coefficients,
    output wire                                saturated
);
  localparam int SUMS = 4 * fxmodel_pkg::SUMS_BITS;
  localparam int CREDIT_BITS = $clog2(UPDATES);

  wire ends_block, row_valid, row_first, row_last, block_frozen, block_restart, block_clipped;
  wire block_joins, block_due, training_joins, training_restart, block_valid, unused_tag;
  wire event_valid, training, skipped, restart, event_clipped, due, event_cut_short, paced;
  wire [SUMS-1:0] block_sums, sums;

  fxmodel_block_counter u_block_counter (.*);

  fxmodel_sample_sums #(.CLOCKS(CLOCKS)) u_sums (
      .clk, .rst, .in_valid(row_valid), .in_first(row_first), .in_done(row_last), .in_restart(1'b0),
      .row(pair), .out_valid(block_valid), .out_restart(unused_tag), .sums(block_sums)
  );

  generate
    if (fxmodel_pkg::HAS_Q) begin : g_combined
      wire window_valid, outcome_valid, outcome_counted, outcome_cut_short, training_valid;
      wire framer_ready, has_room, unused_restart, unused_late_restart;
      wire unused_end = ends_block;
      wire [fxmodel_pkg::COLUMN_BITS-1:0] column;
      wire [SUMS-1:0] training_sums;
      logic outcome_clipped;

      fxmodel_framer #(.PERIOD(PERIOD)) u_framer (
          .clk, .rst, .accept, .marker, .last, .freeze, .clear(1'b0), .ready(framer_ready),
          .window_valid, .column, .counted(outcome_counted), .restart(unused_restart),
          .outcome_valid, .cut_short(outcome_cut_short)
      );

      always_ff @(posedge clk) if (accept) outcome_clipped <= clipped || (outcome_clipped && !marker);

      fxmodel_training_sums #(.ENTRY_CLOCKS(ENTRY_CLOCKS)) u_training_sums (
          .clk, .rst, .in_valid(window_valid), .in_column(column), .pair,
          .in_done(outcome_counted), .in_restart(1'b0), .out_valid(training_valid),
          .out_restart(unused_late_restart), .sums(training_sums), .saturated
      );

      fxmodel_scheduler #(.BLOCKS(BLOCKS)) u_scheduler (
          .out_valid(event_valid), .clipped(event_clipped), .cut_short(event_cut_short), .*
      );

      assign paced = framer_ready && has_room;
    end else begin : g_weighted
      wire rested;
      wire unused_order = ^{ENTRY_CLOCKS[0], BLOCKS[0], last, training_restart};

      // Where the input's own pace is slow enough, this costs nothing.
      fxmodel_pace #(.CLOCKS(PERIOD > fxmodel_pkg::BLOCK * CLOCKS ? PERIOD : 1)) u_pace (
          .clk, .rst, .happened(accept && ends_block), .ready(rested)
      );

      assign paced = rested || !ends_block;
      assign {event_valid, sums} = {block_valid, block_sums};
      assign {skipped, restart, event_clipped} = {block_frozen, block_restart, block_clipped};
      assign {due, training, event_cut_short, saturated} = 4'b1000;
    end
  endgenerate

  wire estimated, is_good, is_silent, is_out_of_range, is_cut_short, unused_room;
  wire [COEFFICIENTS-1:0] estimate;
  logic [CREDIT_BITS-1:0] awaited;  // results that an update in the buffer has yet to take
  logic has_credit, redeemed;

  fxmodel_block_estimator u_estimator (
      .clk, .rst, .in_valid(event_valid), .training, .skipped, .restart, .clipped(event_clipped),
      .due, .in_cut_short(event_cut_short), .sums, .out_valid(estimated), .good(is_good),
      .low_energy(is_silent), .out_of_range(is_out_of_range), .cut_short(is_cut_short),
      .coefficients(estimate)
  );

  fxmodel_fifo #(.BITS(COEFFICIENTS + 4), .DEPTH(UPDATES), .PUSH_LATENCY(0)) u_results (
      .clk, .rst, .push(estimated), .has_room(unused_room),
      .push_data({is_good, is_silent, is_out_of_range, is_cut_short, estimate}),
      .out_valid(result_valid), .out_ready(result_ready),
      .out_data({good, low_energy, out_of_range, cut_short, coefficients})
  );

  // The credit is three clocks old, and one block's result may come before its update.
  wire promised = training_joins || (block_joins && block_due);

  always_ff @(posedge clk) begin
    redeemed   <= result_ready;
    awaited    <= awaited + CREDIT_BITS'(promised) - CREDIT_BITS'(redeemed);
    has_credit <= awaited < CREDIT_BITS'(UPDATES - 4);
    if (rst) {awaited, redeemed, has_credit} <= '0;
  end

  assign restarted = 1'b0;
  assign ready = paced && has_credit;
endmodule

`default_nettype wire
