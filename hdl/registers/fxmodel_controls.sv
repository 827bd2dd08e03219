// The core's registers, between a bus and the engine's controls and status.
`default_nettype none

module fxmodel_controls (
    input  wire                                      clk,                   // the one clock
    input  wire                                      rst,                   // synchronous, active high
    input  wire  [                              5:0] address,               // of a whole word, in bytes
    input  wire                                      writing,               // write it in this clock
    input  wire  [                             31:0] write_data,            // the word to write
    input  wire  [                             31:0] write_mask,            // the bits to change
    output wire  [                             31:0] read_data,             // of `address`, in the same clock
    output wire                                      bypass,                // pass d uncorrected
    output wire                                      freeze,                // keep the estimate as it is
    output logic                                     clear,                 // start again; high until taken
    output logic                                     load,                  // use the next two; likewise
    output wire  [fxmodel_pkg::COEFFICIENT_BITS-1:0] load_gain,             // the gain coefficient to load
    output wire  [fxmodel_pkg::COEFFICIENT_BITS-1:0] load_phase,            // the phase coefficient to load
    input  wire                                      controls_taken,        // the engine reads those six now
    input  wire                                      estimate_valid,        // the next five are new
    input  wire  [fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_gain,         // the gain coefficient in use
    input  wire  [fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_phase,        // the phase coefficient in use
    input  wire                                      low_energy,            // too little to measure on
    input  wire                                      out_of_range,          // the estimate was refused
    input  wire                                      cut_short,             // the training was cut short
    input  wire                                      projection_saturated,  // a row saturated
    input  wire                                      output_saturated,      // a sample saturated
    input  wire                                      restarted,             // tracking restarted
    output wire                                      snapshot               // copy every counter now
);
  // Coefficients sit at the top of their registers, so software need not know their width.
  localparam int SPARE = 32 - fxmodel_pkg::COEFFICIENT_BITS;

  wire clear_written, load_written;
  wire restart = restarted && fxmodel_pkg::TRACKS;
  wire [31:0] frames, projection_saturations, output_saturations, restarts;
  wire [SPARE-1:0] unused_gain_bits, unused_phase_bits;
  wire [5:0] unused_handshakes;  // every access ends in its own clock, and none fails

  // A request that is written in the clock that takes an earlier one waits for the next.
  always_ff @(posedge clk) begin
    clear <= clear_written || (clear && !controls_taken);
    load  <= load_written || (load && !controls_taken);
    if (rst) {clear, load} <= '0;
  end

  fxmodel_counter u_frame_count (.clk, .rst, .happened(estimate_valid), .count(frames));
  fxmodel_counter u_projection_count (
      .clk, .rst, .happened(projection_saturated), .count(projection_saturations)
  );
  fxmodel_counter u_output_count (.clk, .rst, .happened(output_saturated), .count(output_saturations));
  fxmodel_counter u_restart_count (.clk, .rst, .happened(restart), .count(restarts));

  fxmodel_registers u_registers (
      .clk, .rst,
      .s_cpuif_req(1'b1), .s_cpuif_req_is_wr(writing), .s_cpuif_addr(address),
      .s_cpuif_wr_data(write_data), .s_cpuif_wr_biten(write_mask), .s_cpuif_rd_data(read_data),
      .s_cpuif_req_stall_wr(unused_handshakes[0]), .s_cpuif_req_stall_rd(unused_handshakes[1]),
      .s_cpuif_wr_ack(unused_handshakes[2]), .s_cpuif_rd_ack(unused_handshakes[3]),
      .s_cpuif_wr_err(unused_handshakes[4]), .s_cpuif_rd_err(unused_handshakes[5]),
      .hwif_in_identifier_value(fxmodel_pkg::IDENTIFIER),
      .hwif_out_control_bypass(bypass),
      .hwif_out_control_freeze(freeze),
      .hwif_out_command_clear(clear_written),
      .hwif_in_command_clear_pending(clear),
      .hwif_out_command_load(load_written),
      .hwif_in_command_load_pending(load),
      .hwif_out_command_snapshot(snapshot),
      .hwif_in_flags_low_energy_hwset(estimate_valid && low_energy),
      .hwif_in_flags_out_of_range_hwset(estimate_valid && out_of_range),
      .hwif_in_flags_cut_short_hwset(estimate_valid && cut_short),
      .hwif_in_flags_saturated_hwset(projection_saturated || output_saturated),
      .hwif_in_flags_restarted_hwset(restart),
      .hwif_in_flags_restarted_hwclr(!fxmodel_pkg::TRACKS),
      .hwif_out_load_gain_value({load_gain, unused_gain_bits}),
      .hwif_out_load_phase_value({load_phase, unused_phase_bits}),
      .hwif_in_gain_value({estimate_gain, {SPARE{1'b0}}}),
      .hwif_in_gain_value_we(snapshot),
      .hwif_in_phase_value({estimate_phase, {SPARE{1'b0}}}),
      .hwif_in_phase_value_we(snapshot),
      // The counter is a clock behind the estimate.
      .hwif_in_frames_value(frames + 32'(estimate_valid)),
      .hwif_in_frames_value_we(snapshot),
      .hwif_in_projection_saturations_value(projection_saturations),
      .hwif_in_projection_saturations_value_we(snapshot),
      .hwif_in_output_saturations_value(output_saturations),
      .hwif_in_output_saturations_value_we(snapshot),
      .hwif_in_restarts_value(restarts),
      .hwif_in_restarts_value_we(snapshot)
  );
endmodule

`default_nettype wire
