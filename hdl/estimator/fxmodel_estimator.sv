// From one frame's window of samples to its estimate, a fixed number of clocks after `in_done`.
// It never stalls, so two `in_done` must be at least PERIOD clocks apart.
`default_nettype none

module fxmodel_estimator #(
    parameter int CLOCKS       = fxmodel_pkg::CORE_CLOCKS,
    parameter int ENTRY_CLOCKS = fxmodel_pkg::CORE_ENTRY_CLOCKS,
    parameter int IN           = fxmodel_pkg::PAIR_BITS,
    parameter int OUT          = fxmodel_pkg::COEFFICIENT_BITS,
    parameter int COLUMN_BITS  = fxmodel_pkg::COLUMN_BITS
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   in_valid,
    input  wire [COLUMN_BITS-1:0] in_column,
    input  wire [       4*IN-1:0] pair,
    input  wire                   in_done,
    input  wire                   in_restart,
    output wire                   out_valid,
    output wire                   low_energy,
    output wire                   out_of_range,
    output wire [      2*OUT-1:0] coefficients,
    output wire                   saturated
);
  wire sums_valid, restart, moments_valid, silent, mantissas_valid, unsupported;
  wire [3*fxmodel_pkg::SUMS_BITS-1:0] sums;
  wire [3*fxmodel_pkg::MOMENTS_BITS-1:0] moments;
  wire [3*fxmodel_pkg::MANTISSA_BITS-1:0] mantissas;
  wire [fxmodel_pkg::OCTAVE_BITS-1:0] unused_shift;
  logic silent_q;

  generate
    if (fxmodel_pkg::HAS_Q) begin : g_trained
      wire unused_clocks = CLOCKS[0];

      fxmodel_training_sums #(.ENTRY_CLOCKS(ENTRY_CLOCKS)) u_sums (
          .clk, .rst, .in_valid, .in_column, .pair, .in_done, .in_restart,
          .out_valid(sums_valid), .out_restart(restart), .sums, .saturated
      );
    end else begin : g_blind
      wire unused_clocks = ENTRY_CLOCKS[0];

      fxmodel_sample_sums #(.CLOCKS(CLOCKS)) u_sums (
          .clk, .rst, .in_valid, .in_first(in_column == '0), .in_done, .in_restart, .row(pair),
          .out_valid(sums_valid), .out_restart(restart), .sums
      );
      assign saturated = 1'b0;
    end
  endgenerate

  fxmodel_moments u_moments (
      .clk, .rst, .in_valid(sums_valid), .restart, .sums,
      .out_valid(moments_valid), .moments, .low_energy(silent)
  );

  fxmodel_normaliser u_normaliser (
      .clk, .rst, .in_valid(moments_valid), .values(moments), .out_valid(mantissas_valid), .mantissas,
      .shift(unused_shift)
  );

  always_ff @(posedge clk) if (moments_valid) silent_q <= silent;

  fxmodel_solve u_solve (
      .clk, .rst, .in_valid(mantissas_valid), .in_tag(silent_q), .mantissas,
      .out_valid, .out_tag(low_energy), .out_of_range(unsupported), .coefficients
  );

  assign out_of_range = unsupported && !low_energy;
endmodule

`default_nettype wire
