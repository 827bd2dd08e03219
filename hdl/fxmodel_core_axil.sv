// Top level: the core with AXI4-Lite registers, on the same clock and reset.
`default_nettype none

module fxmodel_core_axil (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire [ 4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] s_axis_tdata,
    input  wire                                       s_axis_tuser,
    input  wire                                       s_axis_tlast,
    input  wire                                       s_axis_tvalid,
    output wire                                       s_axis_tready,
    output wire [2*fxmodel_pkg::OUTPUT_FIELD_BITS-1:0] m_axis_tdata,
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
  wire [5:0] address;
  wire [31:0] write_data, write_mask, read_data;
  wire writing, unused_snapshot;
  wire bypass, freeze, clear, load, marker_taken;  // under the block methods, a block's first sample
  wire [fxmodel_pkg::COEFFICIENT_BITS-1:0] load_gain, load_phase, estimate_gain, estimate_phase;
  wire estimate_valid, low_energy, out_of_range, cut_short, projection_saturated, output_saturated;

  fxmodel_axi_lite #(.ADDRESS_BITS(6)) u_axi_lite (.*);
  fxmodel_controls u_controls (.controls_taken(marker_taken), .snapshot(unused_snapshot), .*);
  fxmodel_engine u_engine (.s_axis_clipped(1'b0), .controls_taken(marker_taken), .*);
endmodule

`default_nettype wire
