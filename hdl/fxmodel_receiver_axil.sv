// Top level: the receiver with AXI4-Lite registers, on the same clock and reset.
`default_nettype none

module fxmodel_receiver_axil (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire [   2*fxmodel_pkg::ADC_FIELD_BITS-1:0] s_axis_tdata,
    input  wire                                       s_axis_tuser,
    input  wire                                       s_axis_tlast,
    input  wire                                       s_axis_tvalid,
    output wire                                       s_axis_tready,
    output wire [2*fxmodel_pkg::OUTPUT_FIELD_BITS-1:0] m_axis_tdata,
    output wire                                       m_axis_tuser,
    output wire                                       m_axis_tlast,
    output wire                                       m_axis_tvalid,
    input  wire                                       m_axis_tready,
    input  wire [                                7:0] s_axil_awaddr,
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
    input  wire [                                7:0] s_axil_araddr,
    input  wire [                                2:0] s_axil_arprot,
    input  wire                                       s_axil_arvalid,
    output wire                                       s_axil_arready,
    output wire [                               31:0] s_axil_rdata,
    output wire [                                1:0] s_axil_rresp,
    output wire                                       s_axil_rvalid,
    input  wire                                       s_axil_rready
);
  // Registers

  wire [7:0] address;
  wire [31:0] write_data, write_mask, core_data, receiver_data, filter_saturations;
  wire writing, snapshot, bypass, freeze, clear, load, controls_taken;
  wire [fxmodel_pkg::COEFFICIENT_BITS-1:0] load_gain, load_phase, estimate_gain, estimate_phase;
  wire estimate_valid, low_energy, out_of_range, cut_short, projection_saturated, output_saturated;
  wire [fxmodel_pkg::PHASE_BITS-1:0] phase_step;
  wire [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] equaliser_taps;
  wire in_core = address[7:6] == '0;

  fxmodel_axi_lite u_axi_lite (.read_data(in_core ? core_data : receiver_data), .*);
  fxmodel_controls u_controls (
      .address(address[5:0]), .writing(writing && in_core), .read_data(core_data), .*
  );
  fxmodel_receiver_controls u_receiver_controls (.read_data(receiver_data), .*);

  // Samples

  wire [4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] data;
  wire marker, last, clipped, valid, ready;

  fxmodel_downconverter u_downconverter (
      .m_axis_tdata(data), .m_axis_tuser(marker), .m_axis_tlast(last), .m_axis_clipped(clipped),
      .m_axis_tvalid(valid), .m_axis_tready(ready), .*
  );
  fxmodel_engine #(.BEHIND_DECIMATOR(1'b1)) u_engine (
      .s_axis_tdata(data), .s_axis_tuser(marker), .s_axis_tlast(last), .s_axis_clipped(clipped),
      .s_axis_tvalid(valid), .s_axis_tready(ready), .*
  );
endmodule

`default_nettype wire
