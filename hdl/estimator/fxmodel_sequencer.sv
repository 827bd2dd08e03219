// Holds each update at the head of the delay buffer until its result is there, then lets it
// through with the coefficients that it is due. They change only as such a sample passes.
`default_nettype none

module fxmodel_sequencer #(
    parameter int BITS = 2 * fxmodel_pkg::COEFFICIENT_BITS  // of {phase, gain}
) (
    input  wire             clk,                  // rising edge
    input  wire             rst,                  // synchronous
    input  wire             output_has_room,      // for another sample
    input  wire             sample_valid,         // one is at the head of the buffer
    input  wire             updates,              // the coefficients may change at it
    input  wire             trained,              // by a training that starts at this very sample
    output wire             sample_ready,         // it may leave
    input  wire             result_valid,         // for the oldest update, with the next six
    input  wire             result_good,          // its coefficients are new, and in range
    input  wire             result_low_energy,    // becomes `low_energy`
    input  wire             result_out_of_range,  // becomes `out_of_range`
    input  wire             result_cut_short,     // becomes `cut_short`
    input  wire             result_restarted,     // becomes `restarted`
    input  wire  [BITS-1:0] result,               // its coefficients
    output wire             result_ready,         // the update takes it
    input  wire             bypass,               // that update's controls: correct nothing
    input  wire             freeze,               // keep the coefficients
    input  wire             clear,                // set them to zero
    input  wire             load,                 // or to `loaded`
    input  wire  [BITS-1:0] loaded,               // coefficients from the registers
    output logic            updated,              // one clock, after each update
    output logic [BITS-1:0] held,                 // the coefficients from then on
    output wire  [BITS-1:0] applied,              // the same, or zero in bypass
    output logic            low_energy,           // the latest update had too little signal
    output logic            out_of_range,         // or no supported mismatch
    output logic            cut_short,            // or an incomplete training
    output logic            restarted             // with `updated`: it follows a new mismatch
);
  localparam logic [BITS/2-1:0] START_GAIN = (BITS / 2)'(fxmodel_pkg::START_GAIN);
  localparam logic [BITS/2-1:0] START_PHASE = (BITS / 2)'(fxmodel_pkg::START_PHASE);

  logic after_first, bypassed;

  // Any other update takes the result of the samples before it, which a clear makes stale.
  wire sees_itself = trained || fxmodel_pkg::LOOK_AHEAD != 0;
  wire needs_result = sees_itself || after_first;
  wire decided = result_valid || !needs_result;
  wire starts = sample_valid && updates && decided && output_has_room;
  wire taken = needs_result && result_good && !freeze && (sees_itself || !clear);

  assign sample_ready = output_has_room && (decided || !updates);
  assign result_ready = starts && needs_result;
  assign applied      = bypassed ? '0 : held;

  always_ff @(posedge clk) begin
    updated   <= starts;
    restarted <= starts && needs_result && result_restarted && !rst;
    if (starts) begin
      if (load) held <= loaded;
      else if (taken) held <= result;
      else if (clear) held <= '0;
      after_first  <= 1'b1;
      bypassed     <= bypass;
      low_energy   <= needs_result && result_low_energy;
      out_of_range <= needs_result && result_out_of_range;
      cut_short    <= needs_result && result_cut_short;
    end
    if (rst) {after_first, bypassed, updated, low_energy, out_of_range, cut_short} <= '0;
    if (rst) held <= {START_PHASE, START_GAIN};
  end
endmodule

`default_nettype wire
