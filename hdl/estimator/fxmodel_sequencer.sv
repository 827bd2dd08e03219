// Holds each update at the head of the delay buffer until its result is there, then lets it
// through with the coefficients that it is due. They change only as such a sample passes.
`default_nettype none

module fxmodel_sequencer #(
    parameter int BITS = 2 * fxmodel_pkg::COEFFICIENT_BITS
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             output_has_room,
    input  wire             sample_valid,
    input  wire             updates,
    input  wire             trained,              // by a training that starts at this very sample
    output wire             sample_ready,
    input  wire             result_valid,
    input  wire             result_good,
    input  wire             result_low_energy,
    input  wire             result_out_of_range,
    input  wire             result_cut_short,
    input  wire             result_restarted,
    input  wire  [BITS-1:0] result,
    output wire             result_ready,
    input  wire             bypass,               // the controls of the update at the head
    input  wire             freeze,
    input  wire             clear,
    input  wire             load,
    input  wire  [BITS-1:0] loaded,
    output logic            updated,
    output logic [BITS-1:0] held,
    output wire  [BITS-1:0] applied,
    output logic            low_energy,
    output logic            out_of_range,
    output logic            cut_short,
    output logic            restarted
);
  logic after_first, bypassed;

  // Any other update takes the result of the samples before it, which a clear makes stale.
  wire needs_result = trained || after_first;
  wire decided = result_valid || !needs_result;
  wire starts = sample_valid && updates && decided && output_has_room;
  wire taken = needs_result && result_good && !freeze && (trained || !clear);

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
    if (rst) {after_first, bypassed, updated, held, low_energy, out_of_range, cut_short} <= '0;
  end
endmodule

`default_nettype wire
