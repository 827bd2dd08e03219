// Top level: the receiver with AXI4-Lite registers, on the same clock and reset.
`default_nettype none

module fxmodel_receiver_axil (
    input  wire                                        clk,             // the one clock
    input  wire                                        rst,             // synchronous, active high
    input  wire [   2*fxmodel_pkg::ADC_FIELD_BITS-1:0] s_axis_tdata,    // the ADC's {q, i}
    input  wire                                        s_axis_tuser,    // marker: a frame's first sample
    input  wire                                        s_axis_tlast,    // a stream's or packet's last
    input  wire                                        s_axis_tvalid,   // a sample is offered
    output wire                                        s_axis_tready,   // it is taken
    output wire [2*fxmodel_pkg::OUTPUT_FIELD_BITS-1:0] m_axis_tdata,    // {q, i}, corrected
    output wire                                        m_axis_tuser,    // the input's marker
    output wire                                        m_axis_tlast,    // the input's tlast
    output wire                                        m_axis_tvalid,   // a sample is offered
    input  wire                                        m_axis_tready,   // it is taken
    input  wire [                                 7:0] s_axil_awaddr,   // byte address of a write
    input  wire [                                 2:0] s_axil_awprot,   // ignored
    input  wire                                        s_axil_awvalid,  // the address is offered
    output wire                                        s_axil_awready,  // it is taken
    input  wire [                                31:0] s_axil_wdata,    // the word to write
    input  wire [                                 3:0] s_axil_wstrb,    // which of its bytes
    input  wire                                        s_axil_wvalid,   // the word is offered
    output wire                                        s_axil_wready,   // it is taken
    output wire [                                 1:0] s_axil_bresp,    // always OKAY
    output wire                                        s_axil_bvalid,   // the write is done
    input  wire                                        s_axil_bready,   // that answer is taken
    input  wire [                                 7:0] s_axil_araddr,   // byte address of a read
    input  wire [                                 2:0] s_axil_arprot,   // ignored
    input  wire                                        s_axil_arvalid,  // the address is offered
    output wire                                        s_axil_arready,  // it is taken
    output wire [                                31:0] s_axil_rdata,    // the word that was read
    output wire [                                 1:0] s_axil_rresp,    // always OKAY
    output wire                                        s_axil_rvalid,   // the word is offered
    input  wire                                        s_axil_rready    // it is taken
);
  // Registers

  wire [7:0] address;
  wire [31:0] write_data, write_mask, core_data, receiver_data, filter_saturations;
  wire writing, snapshot, bypass, freeze, clear, load, controls_taken, restarted;
  wire [fxmodel_pkg::COEFFICIENT_BITS-1:0] load_gain, load_phase, estimate_gain, estimate_phase;
  wire estimate_valid, low_energy, out_of_range, cut_short, projection_saturated, output_saturated;
  wire [fxmodel_pkg::PHASE_BITS-1:0] phase_step;
  wire [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] equaliser_taps;
  wire in_core = address[7:6] == '0;

  fxmodel_axi_lite u_axi_lite (
      .clk, .rst,
      .s_axil_awaddr, .s_axil_awprot, .s_axil_awvalid, .s_axil_awready,
      .s_axil_wdata, .s_axil_wstrb, .s_axil_wvalid, .s_axil_wready,
      .s_axil_bresp, .s_axil_bvalid, .s_axil_bready,
      .s_axil_araddr, .s_axil_arprot, .s_axil_arvalid, .s_axil_arready,
      .s_axil_rdata, .s_axil_rresp, .s_axil_rvalid, .s_axil_rready,
      .address, .writing, .write_data, .write_mask, .read_data(in_core ? core_data : receiver_data)
  );

  fxmodel_controls u_controls (
      .clk, .rst, .address(address[5:0]), .writing(writing && in_core), .write_data, .write_mask,
      .read_data(core_data), .snapshot,
      .bypass, .freeze, .clear, .load, .load_gain, .load_phase, .controls_taken,
      .estimate_valid, .estimate_gain, .estimate_phase, .low_energy, .out_of_range, .cut_short,
      .projection_saturated, .output_saturated, .restarted
  );

  fxmodel_receiver_controls u_receiver_controls (
      .clk, .rst, .address, .writing, .write_data, .write_mask, .read_data(receiver_data),
      .snapshot, .filter_saturations, .phase_step, .equaliser_taps
  );

  // Samples

  wire [4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] data;
  wire marker, last, clipped, valid, ready;

  fxmodel_downconverter u_downconverter (
      .clk, .rst, .phase_step, .equaliser_taps,
      .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
      .m_axis_tdata(data), .m_axis_tuser(marker), .m_axis_tlast(last), .m_axis_clipped(clipped),
      .m_axis_tvalid(valid), .m_axis_tready(ready), .filter_saturations
  );

  fxmodel_engine #(
      .BEHIND_DECIMATOR(1'b1), .ONE_BAND(fxmodel_pkg::TUNABLE_ONE_BAND)
  ) u_engine (
      .clk, .rst,
      .s_axis_tdata(data), .s_axis_tuser(marker), .s_axis_tlast(last), .s_axis_clipped(clipped),
      .s_axis_tvalid(valid), .s_axis_tready(ready),
      .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready,
      .bypass, .freeze, .clear, .load, .load_gain, .load_phase, .controls_taken,
      .estimate_valid, .estimate_gain, .estimate_phase, .low_energy, .out_of_range, .cut_short,
      .projection_saturated, .output_saturated, .restarted
  );
endmodule

`default_nettype wire
