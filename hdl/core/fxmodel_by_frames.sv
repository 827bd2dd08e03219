// The estimates of the methods that make one a frame: from the input to a queue of one result
// for each marker.
`default_nettype none

module fxmodel_by_frames #(
    parameter bit BEHIND_DECIMATOR = 1'b0,                                  // it has a receiver's clocks
    parameter bit ONE_BAND         = 1'b0,                                  // u is real and v imaginary
    parameter int CLOCKS           = fxmodel_pkg::CORE_CLOCKS,  // the fewest between two samples
    parameter int ENTRY_CLOCKS     = fxmodel_pkg::CORE_ENTRY_CLOCKS,        // between two words of Q
    parameter int PERIOD           = fxmodel_pkg::CORE_PERIOD,              // between two windows
    parameter int UPDATES          = fxmodel_pkg::CORE_UPDATE_QUEUE_DEPTH,  // results that may wait
    parameter int COEFFICIENTS     = 2 * fxmodel_pkg::COEFFICIENT_BITS      // bits of both
) (
    input  wire                                clk,           // rising edge
    input  wire                                rst,           // synchronous
    output wire                                ready,         // for the sample on offer
    input  wire                                accept,        // it is taken, with the next four
    input  wire                                marker,        // it starts a frame
    input  wire                                last,          // it ends the stream
    input  wire                                freeze,        // with a marker: leave this frame out
    input  wire                                clear,         // with a marker: forget the frames before
    input  wire [4*fxmodel_pkg::PAIR_BITS-1:0] pair,          // a clock after `accept`
    output wire                                result_valid,  // for the oldest marker, with the next five
    input  wire                                result_ready,  // that marker takes it
    output wire                                good,          // the coefficients are new, and in range
    output wire                                low_energy,    // the frame was silent
    output wire                                out_of_range,  // the mismatch is larger than any supported
    output wire                                cut_short,     // the window was incomplete
    output wire [            COEFFICIENTS-1:0] coefficients,  // {phase, gain}
    output wire                                saturated      // a row of the projection did
);
  wire [fxmodel_pkg::COLUMN_BITS-1:0] column;
  wire paced, window_valid, counted, restart, outcome_valid, was_cut;
  wire estimated, is_silent, is_out_of_range;
  wire [COEFFICIENTS-1:0] estimate;

  fxmodel_framer #(.PERIOD(PERIOD)) u_framer (
      .clk, .rst, .accept, .marker, .last, .freeze, .clear, .ready(paced),
      .window_valid, .column, .counted, .restart, .outcome_valid, .cut_short(was_cut)
  );

  fxmodel_estimator #(
      .BEHIND_DECIMATOR(BEHIND_DECIMATOR), .ONE_BAND(ONE_BAND), .CLOCKS(CLOCKS),
      .ENTRY_CLOCKS(ENTRY_CLOCKS)
  ) u_estimator (
      .clk, .rst, .in_valid(window_valid), .in_column(column), .pair, .in_done(counted),
      .in_restart(restart), .out_valid(estimated), .low_energy(is_silent),
      .out_of_range(is_out_of_range), .coefficients(estimate), .saturated
  );

  wire has_room, has_outcome, was_counted, has_estimate, was_silent, was_out_of_range;
  wire unused_room;  // there are never more estimates than outcomes

  fxmodel_fifo #(.BITS(2), .DEPTH(UPDATES), .PUSH_LATENCY(2)) u_outcomes (
      .clk, .rst, .push(outcome_valid), .push_data({counted, was_cut}), .has_room,
      .out_valid(has_outcome), .out_ready(result_ready), .out_data({was_counted, cut_short})
  );

  fxmodel_fifo #(.BITS(COEFFICIENTS + 2), .DEPTH(UPDATES), .PUSH_LATENCY(0)) u_results (
      .clk, .rst, .push(estimated), .push_data({is_silent, is_out_of_range, estimate}),
      .has_room(unused_room), .out_valid(has_estimate), .out_ready(result_ready && was_counted),
      .out_data({was_silent, was_out_of_range, coefficients})
  );

  assign ready        = paced && has_room;
  assign result_valid = has_outcome && (has_estimate || !was_counted);
  assign good         = was_counted && !was_silent && !was_out_of_range;
  assign low_energy   = was_counted && was_silent;
  assign out_of_range = was_counted && was_out_of_range;
endmodule

`default_nettype wire
