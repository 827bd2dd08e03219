// Holds each frame at the head of the delay buffer until its estimate is there, then lets it
// through with the coefficients that it is due. They change only as a marked sample passes.
`default_nettype none

module fxmodel_sequencer #(
    localparam int BITS = 2 * fxmodel_pkg::COEFFICIENT_BITS
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             output_has_room,
    input  wire             sample_valid,
    input  wire             marker,
    output wire             sample_ready,
    input  wire             outcome_valid,
    input  wire             outcome_counted,
    input  wire             outcome_cut_short,
    output wire             outcome_ready,
    input  wire             result_valid,
    input  wire             result_low_energy,
    input  wire             result_out_of_range,
    input  wire  [BITS-1:0] result,
    output wire             result_ready,
    input  wire             bypass,               // the controls of the frame at the head
    input  wire             freeze,
    input  wire             clear,
    input  wire             load,
    input  wire  [BITS-1:0] loaded,
    output logic            frame_started,
    output logic [BITS-1:0] held,
    output wire  [BITS-1:0] applied,
    output logic            low_energy,
    output logic            out_of_range,
    output logic            cut_short
);
  logic after_first, bypassed;

  // A blind frame takes the outcome of the frame before it.
  wire needs_outcome = after_first || !fxmodel_pkg::BLIND;
  wire needs_result = needs_outcome && outcome_counted;
  wire decided = !needs_outcome || (outcome_valid && (result_valid || !outcome_counted));
  wire starts = sample_valid && marker && decided && output_has_room;
  wire stale = clear && fxmodel_pkg::BLIND;
  wire good = needs_result && !result_low_energy && !result_out_of_range && !freeze && !stale;

  assign sample_ready  = output_has_room && (decided || !marker);
  assign outcome_ready = starts && needs_outcome;
  assign result_ready  = starts && needs_result;
  assign applied       = bypassed ? '0 : held;

  always_ff @(posedge clk) begin
    frame_started <= starts;
    if (starts) begin
      if (load) held <= loaded;
      else if (good) held <= result;
      else if (clear) held <= '0;
      after_first  <= 1'b1;
      bypassed     <= bypass;
      low_energy   <= needs_result && result_low_energy;
      out_of_range <= needs_result && result_out_of_range;
      cut_short    <= needs_outcome && outcome_cut_short;
    end
    if (rst) begin
      {after_first, bypassed, frame_started, held, low_energy, out_of_range, cut_short} <= '0;
    end
  end
endmodule

`default_nettype wire
