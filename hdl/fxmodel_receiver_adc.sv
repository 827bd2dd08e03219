// Top level: the receiver behind an ADC that has its own clock and cannot wait.
// It needs the timing constraints that come with it.
`default_nettype none

module fxmodel_receiver_adc (
    input  wire                                         clk,                     // the clock of all but adc_*
    input  wire                                         rst,                     // synchronous to clk; resets both sides
    input  wire                                         adc_clk,                 // the ADC's own clock
    input  wire  [   2*fxmodel_pkg::ADC_FIELD_BITS-1:0] adc_data,                // {q, i}
    input  wire                                         adc_marker,              // a frame's first sample
    input  wire                                         adc_last,                // a stream's or packet's last
    input  wire                                         adc_valid,               // a sample, which cannot wait
    output wire  [2*fxmodel_pkg::OUTPUT_FIELD_BITS-1:0] m_axis_tdata,            // {q, i}, corrected
    output wire                                         m_axis_tuser,            // the input's marker
    output wire                                         m_axis_tlast,            // the input's tlast
    output wire                                         m_axis_tvalid,           // a sample is offered
    input  wire                                         m_axis_tready,           // it is taken
    output wire                                         estimate_valid,          // the next five are new
    output wire  [   fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_gain,           // the gain coefficient in use
    output wire  [   fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_phase,          // the phase coefficient in use
    output wire                                         low_energy,              // too little to measure on
    output wire                                         out_of_range,            // the estimate was refused
    output wire                                         cut_short,               // the training was cut short
    output wire  [                                31:0] projection_saturations,  // count of rows; it wraps
    output wire  [                                31:0] output_saturations,      // count of samples; it wraps
    output wire  [                                31:0] filter_saturations,      // the down-converter's count
    output logic                                        overrun,                 // sticky: the input's queue filled
    output wire  [                                31:0] lost_samples,            // count of ADC samples; it wraps
    output logic                                        restarted,               // sticky: tracking restarted
    output wire  [                                31:0] restarts,                // their count; it wraps
    input  wire                                         clear_flags              // lowers the two sticky flags
);
  localparam logic [fxmodel_pkg::COEFFICIENT_BITS-1:0] NONE = '0;

  wire [2*fxmodel_pkg::ADC_FIELD_BITS-1:0] s_axis_tdata;
  wire s_axis_tuser, s_axis_tlast, s_axis_tvalid, s_axis_tready, overrunning;
  wire [4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] data;
  wire marker, last, clipped, valid, ready, projection_saturated, output_saturated;
  wire unused_taken, restart;

  // The timing constraints find this instance by its name.
  fxmodel_adc_input u_adc_input (
      .clk, .rst, .adc_clk, .adc_data, .adc_marker, .adc_last, .adc_valid,
      .m_axis_tdata(s_axis_tdata), .m_axis_tuser(s_axis_tuser), .m_axis_tlast(s_axis_tlast),
      .m_axis_tvalid(s_axis_tvalid), .m_axis_tready(s_axis_tready), .overrunning, .lost_samples
  );

  fxmodel_downconverter #(.TUNABLE(1'b0)) u_downconverter (
      .clk, .rst, .phase_step(fxmodel_pkg::PHASE_STEP), .equaliser_taps(fxmodel_pkg::EQUALISER_RESET),
      .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
      .m_axis_tdata(data), .m_axis_tuser(marker), .m_axis_tlast(last), .m_axis_clipped(clipped),
      .m_axis_tvalid(valid), .m_axis_tready(ready), .filter_saturations
  );

  fxmodel_engine #(
      .HAS_CONTROLS(1'b0), .BEHIND_DECIMATOR(1'b1), .ONE_BAND(fxmodel_pkg::FIXED_ONE_BAND)
  ) u_engine (
      .clk, .rst,
      .s_axis_tdata(data), .s_axis_tuser(marker), .s_axis_tlast(last), .s_axis_clipped(clipped),
      .s_axis_tvalid(valid), .s_axis_tready(ready),
      .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready,
      .bypass(1'b0), .freeze(1'b0), .clear(1'b0), .load(1'b0), .load_gain(NONE), .load_phase(NONE),
      .controls_taken(unused_taken),
      .estimate_valid, .estimate_gain, .estimate_phase, .low_energy, .out_of_range, .cut_short,
      .projection_saturated, .output_saturated, .restarted(restart)
  );

  fxmodel_counter u_projection_count (
      .clk, .rst, .happened(projection_saturated), .count(projection_saturations)
  );
  fxmodel_counter u_output_count (.clk, .rst, .happened(output_saturated), .count(output_saturations));
  fxmodel_counter u_restart_count (.clk, .rst, .happened(restart), .count(restarts));

  // An event wins over a clear in its own clock.
  always_ff @(posedge clk) begin
    overrun   <= overrunning || (overrun && !clear_flags);
    restarted <= restart || (restarted && !clear_flags && fxmodel_pkg::TRACKS);
    if (rst) {overrun, restarted} <= '0;
  end
endmodule

`default_nettype wire
