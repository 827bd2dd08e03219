// Weighs each block or training into the moments, and solves them after each one that is due.
// It never stalls: inputs are EVENT_PERIOD clocks apart, and due ones UPDATE_PERIOD.
`default_nettype none

module fxmodel_block_estimator #(
    parameter bit BEHIND_DECIMATOR = 1'b0,                          // it has a receiver's clocks
    parameter int SUMS             = fxmodel_pkg::SUMS_BITS,        // bits of a sum
    parameter int OUT              = fxmodel_pkg::COEFFICIENT_BITS  // and of a coefficient
) (
    input  wire              clk,           // rising edge
    input  wire              rst,           // synchronous
    input  wire              in_valid,      // one clock, with the other inputs
    input  wire              training,      // rather than a block
    input  wire              skipped,       // the sums are to be ignored
    input  wire              restart,       // forget the blocks before
    input  wire              clipped,       // a sample was at the rails, or muted
    input  wire              due,           // it is to give a result
    input  wire              in_cut_short,  // comes out as `cut_short`
    input  wire [4*SUMS-1:0] sums,          // {balance, uv, vv, uu}
    output wire              out_valid,     // one clock, with the other outputs
    output wire              good,          // the coefficients are new, and in range
    output wire              low_energy,    // silence, noise alone, or an edge
    output wire              out_of_range,  // rejected, or solved to an unsupported mismatch
    output wire              cut_short,     // the training was incomplete
    output wire              restarted,     // tracking has begun to follow a new mismatch
    output wire [ 2*OUT-1:0] coefficients   // {phase, gain}
);
  localparam bit SHARED = (BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_SHARED : fxmodel_pkg::CORE_SHARED) != 0;
  localparam int DIGIT = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_DIGIT : fxmodel_pkg::CORE_DIGIT;
  localparam int PASS = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_PASS_PERIOD : fxmodel_pkg::CORE_PASS_PERIOD;
  localparam int MANTISSAS = 3 * fxmodel_pkg::MANTISSA_BITS;

  wire weighed, is_due, was_cut, restarts, used, rises, was_silent, was_rejected;
  wire pass_valid, pass_alone, pass_recent, pass_restart, pass_adds;
  wire digit_valid, last_digit, looks, look_valid, unused_silent;
  wire to_solve, fresh, rejected, unsupported;
  wire [fxmodel_pkg::GAIN_BITS-1:0] gain;
  wire [3*fxmodel_pkg::TERM_BITS-1:0] terms;
  wire [3*DIGIT-1:0] digits;
  wire [MANTISSAS-1:0] look, mantissas;
  wire [fxmodel_pkg::OCTAVE_BITS-1:0] look_shift;
  wire [4:0] verdict;  // {fresh, restarted, silent, rejected, cut short}

  fxmodel_weigher #(.SHARED(SHARED), .TAG_BITS(2)) u_weigher (
      .clk, .rst, .in_valid, .in_tag({due, in_cut_short}), .training, .skipped, .restart, .clipped,
      .sums, .out_valid(weighed), .out_tag({is_due, was_cut}), .out_restart(restarts), .used, .rises,
      .low_energy(was_silent), .rejected(was_rejected), .gain, .terms
  );

  fxmodel_moments #(.DIGIT(DIGIT)) u_moments (
      .clk, .rst, .in_valid(pass_valid), .recent(pass_recent), .alone(pass_alone),
      .restart(pass_restart), .adds(pass_adds), .gain, .terms, .out_valid(digit_valid),
      .out_last(last_digit), .digits, .low_energy(unused_silent)
  );

  fxmodel_normaliser #(.DIGIT(DIGIT)) u_normaliser (
      .clk, .rst, .in_valid(digit_valid && looks), .in_last(last_digit && looks), .digits,
      .out_valid(look_valid), .mantissas(look), .shift(look_shift)
  );

  generate
    if (fxmodel_pkg::TRACKS) begin : g_tracking
      fxmodel_tracker #(.PASS(PASS), .TAG_BITS(3)) u_tracker (
          .clk, .rst, .in_valid(weighed), .in_tag({was_silent, was_rejected, was_cut}), .used, .rises,
          .restart(restarts), .due(is_due), .pass_valid, .pass_alone, .pass_recent, .pass_restart,
          .pass_adds, .look_valid, .look, .look_shift, .out_valid(to_solve), .out_tag(verdict[2:0]),
          .fresh(verdict[4]), .restarted(verdict[3]), .mantissas
      );

      assign looks = 1'b1;
    end else begin : g_steady
      logic changed, passing_due;
      logic [4:0] passing, passed;
      wire is_fresh = used || (changed && !restarts);
      wire unused_by_one_pass = ^{rises, look_shift, PASS[0]};

      always_ff @(posedge clk) begin
        if (weighed) begin
          {changed, passing_due} <= {is_fresh && !is_due, is_due};
          passing <= {is_fresh, 1'b0, was_silent, was_rejected, was_cut};
        end
        if (last_digit && looks) passed <= passing;
        if (rst) changed <= 1'b0;
      end

      assign {pass_valid, pass_alone, pass_recent, pass_restart, pass_adds} = {weighed, 2'b00, restarts, used};
      assign looks = passing_due;
      assign {to_solve, verdict, mantissas} = {look_valid, passed, look};
    end
  endgenerate

  fxmodel_solve #(.SHARED(SHARED), .TAG_BITS(5)) u_solve (
      .clk, .rst, .in_valid(to_solve), .in_tag(verdict), .mantissas, .out_valid,
      .out_tag({fresh, restarted, low_energy, rejected, cut_short}), .out_of_range(unsupported),
      .coefficients
  );

  assign good         = fresh && !unsupported;
  assign out_of_range = rejected || (fresh && unsupported);
endmodule

`default_nettype wire
