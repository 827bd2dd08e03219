// Top level: the down-converter chained to the core. ADC samples in, corrected baseband out.
`default_nettype none

module fxmodel_receiver (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire [   2*fxmodel_pkg::ADC_FIELD_BITS-1:0] s_axis_tdata,    // {q, i}
    input  wire                                       s_axis_tuser,    // first sample of a frame
    input  wire                                       s_axis_tlast,    // last sample of the stream
    input  wire                                       s_axis_tvalid,
    output wire                                       s_axis_tready,
    output wire [2*fxmodel_pkg::OUTPUT_FIELD_BITS-1:0] m_axis_tdata,    // {q, i}
    output wire                                       m_axis_tuser,
    output wire                                       m_axis_tlast,
    output wire                                       m_axis_tvalid,
    input  wire                                       m_axis_tready,
    output wire                                       estimate_valid,  // the next five are new
    output wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_gain,
    output wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_phase,
    output wire                                       low_energy,
    output wire                                       out_of_range,
    output wire                                       cut_short,
    output wire [                               31:0] projection_saturations,
    output wire [                               31:0] output_saturations,
    output wire [                               31:0] filter_saturations
);
  localparam logic [fxmodel_pkg::COEFFICIENT_BITS-1:0] NONE = '0;

  wire [4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] data;
  wire marker, last, clipped, valid, ready, projection_saturated, output_saturated, unused_taken;

  fxmodel_downconverter u_downconverter (
      .phase_step(fxmodel_pkg::PHASE_STEP), .equaliser_taps(fxmodel_pkg::EQUALISER_RESET),
      .m_axis_tdata(data), .m_axis_tuser(marker), .m_axis_tlast(last), .m_axis_clipped(clipped),
      .m_axis_tvalid(valid), .m_axis_tready(ready),
      .*
  );

  fxmodel_engine #(.HAS_CONTROLS(1'b0), .BEHIND_DECIMATOR(1'b1)) u_engine (
      .s_axis_tdata(data), .s_axis_tuser(marker), .s_axis_tlast(last), .s_axis_clipped(clipped),
      .s_axis_tvalid(valid), .s_axis_tready(ready),
      .bypass(1'b0), .freeze(1'b0), .clear(1'b0), .load(1'b0), .load_gain(NONE), .load_phase(NONE),
      .controls_taken(unused_taken),
      .*
  );

  fxmodel_counter u_projection_count (
      .clk, .rst, .happened(projection_saturated), .count(projection_saturations)
  );
  fxmodel_counter u_output_count (.clk, .rst, .happened(output_saturated), .count(output_saturations));
endmodule

`default_nettype wire
