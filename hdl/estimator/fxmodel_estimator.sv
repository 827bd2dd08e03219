// From one frame's window of samples to its estimate, a fixed number of clocks after `in_done`.
// It never stalls, so two `in_done` must be at least PERIOD clocks apart.
`default_nettype none

module fxmodel_estimator #(
    parameter bit BEHIND_DECIMATOR = 1'b0,                            // it has a receiver's clocks
    parameter bit ONE_BAND         = 1'b0,                            // u is real and v imaginary
    parameter int CLOCKS           = fxmodel_pkg::CORE_CLOCKS,        // between two samples
    parameter int ENTRY_CLOCKS     = fxmodel_pkg::CORE_ENTRY_CLOCKS,  // between two words of Q
    parameter int IN               = fxmodel_pkg::PAIR_BITS,          // bits of a part of the pair
    parameter int OUT              = fxmodel_pkg::COEFFICIENT_BITS,   // and of a coefficient
    parameter int COLUMN_BITS      = fxmodel_pkg::COLUMN_BITS         // number a window's samples
) (
    input  wire                   clk,           // rising edge
    input  wire                   rst,           // synchronous
    input  wire                   in_valid,      // a sample of the window
    input  wire [COLUMN_BITS-1:0] in_column,     // its place there
    input  wire [       4*IN-1:0] pair,          // {v_im, v_re, u_im, u_re}
    input  wire                   in_done,       // the window is complete, and is to be used
    input  wire                   in_restart,    // with `in_done`: forget the frames before
    output wire                   out_valid,     // one clock, with the next three
    output wire                   low_energy,    // the frame was silent
    output wire                   out_of_range,  // the mismatch is larger than any supported
    output wire [      2*OUT-1:0] coefficients,  // {phase, gain}, if neither
    output wire                   saturated      // a row of the projection did
);
  localparam bit SHARED = (BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_SHARED : fxmodel_pkg::CORE_SHARED) != 0;
  localparam int DIGIT = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_DIGIT : fxmodel_pkg::CORE_DIGIT;

  wire sums_valid, restart, digit_valid, last_digit, silent, mantissas_valid, unsupported;
  wire [3*fxmodel_pkg::SUMS_BITS-1:0] sums;
  wire [3*DIGIT-1:0] digits;
  wire [3*fxmodel_pkg::MANTISSA_BITS-1:0] mantissas;
  wire [fxmodel_pkg::OCTAVE_BITS-1:0] unused_shift;
  logic [3*fxmodel_pkg::SUMS_BITS-1:0] terms;
  logic was_silent;

  generate
    if (fxmodel_pkg::HAS_Q) begin : g_trained
      wire unused_clocks = CLOCKS[0];

      fxmodel_training_sums #(.ONE_BAND(ONE_BAND), .ENTRY_CLOCKS(ENTRY_CLOCKS)) u_sums (
          .clk, .rst, .in_valid, .in_column, .pair, .in_done, .in_restart,
          .out_valid(sums_valid), .out_restart(restart), .sums, .saturated
      );
    end else begin : g_untrained
      wire unused_clocks = ENTRY_CLOCKS[0];

      fxmodel_sample_sums #(.ONE_BAND(ONE_BAND), .CLOCKS(CLOCKS)) u_sums (
          .clk, .rst, .in_valid, .in_first(in_column == '0), .in_done, .in_restart, .row(pair),
          .out_valid(sums_valid), .out_restart(restart), .sums
      );
      assign saturated = 1'b0;
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (sums_valid) terms <= sums;
    if (last_digit) was_silent <= silent;
  end

  fxmodel_moments #(.DIGIT(DIGIT)) u_moments (
      .clk, .rst, .in_valid(sums_valid), .recent(1'b0), .alone(1'b0), .restart, .adds(1'b1),
      .gain(1'b0), .terms, .out_valid(digit_valid), .out_last(last_digit), .digits, .low_energy(silent)
  );

  fxmodel_normaliser #(.DIGIT(DIGIT)) u_normaliser (
      .clk, .rst, .in_valid(digit_valid), .in_last(last_digit), .digits,
      .out_valid(mantissas_valid), .mantissas, .shift(unused_shift)
  );

  fxmodel_solve #(.SHARED(SHARED)) u_solve (
      .clk, .rst, .in_valid(mantissas_valid), .in_tag(was_silent), .mantissas,
      .out_valid, .out_tag(low_energy), .out_of_range(unsupported), .coefficients
  );

  assign out_of_range = unsupported && !low_energy;
endmodule

`default_nettype wire
