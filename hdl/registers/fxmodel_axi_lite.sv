// An AXI4-Lite subordinate, in front of registers that answer in the clock that they are asked.
// It holds one write and one read at a time, and always answers OKAY.
`default_nettype none

module fxmodel_axi_lite #(
    parameter int ADDRESS_BITS = 8
) (
    input  wire                     clk,
    input  wire                     rst,
    input  wire  [ADDRESS_BITS-1:0] s_axil_awaddr,
    input  wire  [             2:0] s_axil_awprot,
    input  wire                     s_axil_awvalid,
    output logic                    s_axil_awready,
    input  wire  [            31:0] s_axil_wdata,
    input  wire  [             3:0] s_axil_wstrb,
    input  wire                     s_axil_wvalid,
    output logic                    s_axil_wready,
    output wire  [             1:0] s_axil_bresp,
    output logic                    s_axil_bvalid,
    input  wire                     s_axil_bready,
    input  wire  [ADDRESS_BITS-1:0] s_axil_araddr,
    input  wire  [             2:0] s_axil_arprot,
    input  wire                     s_axil_arvalid,
    output logic                    s_axil_arready,
    output logic [            31:0] s_axil_rdata,
    output wire  [             1:0] s_axil_rresp,
    output logic                    s_axil_rvalid,
    input  wire                     s_axil_rready,
    output logic [ADDRESS_BITS-1:0] address,         // of a whole word
    output logic                    writing,         // never two clocks running
    output logic [            31:0] write_data,
    output wire  [            31:0] write_mask,      // the bits to change
    input  wire  [            31:0] read_data        // of `address`, in the same clock
);
  localparam logic [1:0] OKAY = 2'b00;

  logic [ADDRESS_BITS-1:2] write_word, read_word;
  logic [3:0] strobes;
  logic reading;

  // A channel that is not ready holds a request.
  wire write_next = !s_axil_awready && !s_axil_wready && !writing && !s_axil_bvalid;
  wire read_next = !s_axil_arready && !reading && !s_axil_rvalid && !write_next;
  wire unused_inputs = ^{s_axil_awprot, s_axil_arprot, s_axil_awaddr[1:0], s_axil_araddr[1:0]};

  assign write_mask = {{8{strobes[3]}}, {8{strobes[2]}}, {8{strobes[1]}}, {8{strobes[0]}}};
  assign {s_axil_bresp, s_axil_rresp} = {OKAY, OKAY};

  always_ff @(posedge clk) begin
    if (s_axil_awready) write_word <= s_axil_awaddr[ADDRESS_BITS-1:2];
    if (s_axil_wready) {strobes, write_data} <= {s_axil_wstrb, s_axil_wdata};
    if (s_axil_arready) read_word <= s_axil_araddr[ADDRESS_BITS-1:2];
    if (reading) s_axil_rdata <= read_data;
    address <= {write_next ? write_word : read_word, 2'b00};

    {writing, reading} <= {write_next, read_next};
    s_axil_awready <= writing || (s_axil_awready && !s_axil_awvalid);
    s_axil_wready  <= writing || (s_axil_wready && !s_axil_wvalid);
    s_axil_arready <= reading || (s_axil_arready && !s_axil_arvalid);
    s_axil_bvalid  <= writing || (s_axil_bvalid && !s_axil_bready);
    s_axil_rvalid  <= reading || (s_axil_rvalid && !s_axil_rready);
    if (rst) begin
      {s_axil_awready, s_axil_wready, s_axil_arready} <= '1;
      {writing, reading, s_axil_bvalid, s_axil_rvalid, s_axil_rdata} <= '0;
    end
  end
endmodule

`default_nettype wire
