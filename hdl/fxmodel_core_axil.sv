// Top level: the core with AXI4-Lite registers, on the same clock and reset.
`default_nettype none

module fxmodel_core_axil (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire [ 4*fxmodel_pkg::INPUT_LANE_BITS-1:0] s_axis_tdata,
    input  wire                                       s_axis_tuser,
    input  wire                                       s_axis_tlast,
    input  wire                                       s_axis_tvalid,
    output wire                                       s_axis_tready,
    output wire [2*fxmodel_pkg::OUTPUT_LANE_BITS-1:0] m_axis_tdata,
    output wire                                       m_axis_tuser,
    output wire                                       m_axis_tlast,
    output wire                                       m_axis_tvalid,
    input  wire                                       m_axis_tready,
    input  wire [                                5:0] s_axil_awaddr,
    input  wire [                                2:0] s_axil_awprot,
    input  wire                                       s_axil_awvalid,
    output wire                                       s_axil_awready,
    input  wire [                               31:0] s_axil_wdata,
    input  wire [                                3:0] s_axil_wstrb,
    input  wire                                       s_axil_wvalid,
    output wire                                       s_axil_wready,
    output wire [                                1:0] s_axil_bresp,
    output wire                                       s_axil_bvalid,
    input  wire                                       s_axil_bready,
    input  wire [                                5:0] s_axil_araddr,
    input  wire [                                2:0] s_axil_arprot,
    input  wire                                       s_axil_arvalid,
    output wire                                       s_axil_arready,
    output wire [                               31:0] s_axil_rdata,
    output wire [                                1:0] s_axil_rresp,
    output wire                                       s_axil_rvalid,
    input  wire                                       s_axil_rready
);
  // Coefficients sit at the top of their registers, so software need not know their width.
  localparam int BITS = fxmodel_pkg::COEFFICIENT_BITS;
  localparam int SPARE = 32 - BITS;

  wire bypass, freeze, clear, load, snapshot;
  wire [31:0] load_gain, load_phase, frames, projection_saturations, output_saturations;
  wire [BITS-1:0] gain, phase;
  wire estimate_valid, low_energy, out_of_range, cut_short, projection_saturated, output_saturated;
  wire controls_taken;
  wire unused_low_bits = ^{load_gain[SPARE-1:0], load_phase[SPARE-1:0]};

  fxmodel_engine u_engine (
      .s_axis_clipped(1'b0), .load_gain(load_gain[31:SPARE]), .load_phase(load_phase[31:SPARE]),
      .estimate_gain(gain), .estimate_phase(phase),
      .*
  );

  fxmodel_counter u_frame_count (.clk, .rst, .happened(estimate_valid), .count(frames));
  fxmodel_counter u_projection_count (
      .clk, .rst, .happened(projection_saturated), .count(projection_saturations)
  );
  fxmodel_counter u_output_count (.clk, .rst, .happened(output_saturated), .count(output_saturations));

  fxmodel_registers u_registers (
      .hwif_in_identifier_value(fxmodel_pkg::IDENTIFIER),
      .hwif_out_control_bypass(bypass),
      .hwif_out_control_freeze(freeze),
      .hwif_out_command_clear(clear),
      .hwif_in_command_clear_hwclr(controls_taken),
      .hwif_out_command_load(load),
      .hwif_in_command_load_hwclr(controls_taken),
      .hwif_out_command_snapshot(snapshot),
      .hwif_in_flags_low_energy_hwset(estimate_valid && low_energy),
      .hwif_in_flags_out_of_range_hwset(estimate_valid && out_of_range),
      .hwif_in_flags_cut_short_hwset(estimate_valid && cut_short),
      .hwif_in_flags_saturated_hwset(projection_saturated || output_saturated),
      .hwif_out_load_gain_value(load_gain),
      .hwif_out_load_phase_value(load_phase),
      .hwif_in_gain_value({gain, {SPARE{1'b0}}}),
      .hwif_in_gain_value_we(snapshot),
      .hwif_in_phase_value({phase, {SPARE{1'b0}}}),
      .hwif_in_phase_value_we(snapshot),
      // The counter is a clock behind the estimate.
      .hwif_in_frames_value(frames + 32'(estimate_valid)),
      .hwif_in_frames_value_we(snapshot),
      .hwif_in_projection_saturations_value(projection_saturations),
      .hwif_in_projection_saturations_value_we(snapshot),
      .hwif_in_output_saturations_value(output_saturations),
      .hwif_in_output_saturations_value_we(snapshot),
      .*
  );
endmodule

`default_nettype wire
