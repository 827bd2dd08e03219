// Weighs each block or training into the moments, and solves them after each one that is due.
// It never stalls: inputs are WEIGHER_PERIOD clocks apart, and due ones UPDATE_PERIOD.
`default_nettype none

module fxmodel_block_estimator #(
    parameter int OUT = fxmodel_pkg::COEFFICIENT_BITS
) (
    input  wire                                clk,
    input  wire                                rst,
    input  wire                                in_valid,
    input  wire                                training,
    input  wire                                skipped,
    input  wire                                restart,
    input  wire                                clipped,
    input  wire                                due,
    input  wire                                in_cut_short,
    input  wire [4*fxmodel_pkg::SUMS_BITS-1:0] sums,
    output wire                                out_valid,
    output wire                                good,          // new, and in range
    output wire                                low_energy,
    output wire                                out_of_range,
    output wire                                cut_short,
    output wire [                   2*OUT-1:0] coefficients
);
  wire weighed, is_due, was_cut, restarts, used, was_silent, was_rejected;
  wire moments_due, mantissas_valid, fresh, rejected, unsupported, unused_valid, unused_silent;
  wire [3*fxmodel_pkg::ADDEND_BITS-1:0] addends;
  wire [3*fxmodel_pkg::MOMENTS_BITS-1:0] moments;
  wire [3*fxmodel_pkg::MANTISSA_BITS-1:0] mantissas;
  wire [fxmodel_pkg::OCTAVE_BITS-1:0] unused_shift;
  logic restart_pending, changed;
  logic [3:0] verdict, waiting;

  fxmodel_weigher #(.TAG_BITS(2)) u_weigher (
      .clk, .rst, .in_valid, .in_tag({due, in_cut_short}), .training, .skipped, .restart, .clipped,
      .sums, .out_valid(weighed), .out_tag({is_due, was_cut}), .out_restart(restarts), .used,
      .low_energy(was_silent), .rejected(was_rejected), .addends
  );

  // What is dropped makes the moments forget nothing, and a restart waits for what is not.
  fxmodel_moments u_moments (
      .clk, .rst, .in_valid(weighed && used), .restart(restarts || restart_pending), .sums(addends),
      .out_valid(unused_valid), .moments, .low_energy(unused_silent)
  );

  fxmodel_delay #(.CYCLES(fxmodel_pkg::MOMENTS_LATENCY)) u_due (
      .clk, .rst, .value(weighed && is_due), .delayed(moments_due)
  );

  wire is_fresh = used || (changed && !restarts);

  always_ff @(posedge clk) begin
    if (weighed) begin
      restart_pending <= !used && (restarts || restart_pending);
      changed         <= is_fresh && !is_due;
      verdict         <= {is_fresh, was_silent, was_rejected, was_cut};
    end
    if (moments_due) waiting <= verdict;
    if (rst) {restart_pending, changed} <= '0;
  end

  fxmodel_normaliser u_normaliser (
      .clk, .rst, .in_valid(moments_due), .values(moments), .out_valid(mantissas_valid), .mantissas,
      .shift(unused_shift)
  );

  fxmodel_solve #(.TAG_BITS(4)) u_solve (
      .clk, .rst, .in_valid(mantissas_valid), .in_tag(waiting), .mantissas, .out_valid,
      .out_tag({fresh, low_energy, rejected, cut_short}), .out_of_range(unsupported), .coefficients
  );

  assign good         = fresh && !unsupported;
  assign out_of_range = rejected || (fresh && unsupported);
endmodule

`default_nettype wire
