// An AXI4-Lite subordinate, in front of registers that answer in the clock that they are asked.
// It holds one write and one read at a time, and always answers OKAY.
`default_nettype none

module fxmodel_axi_lite #(
    parameter int ADDRESS_BITS = 8  // of a byte address
) (
    input  wire                     clk,             // the one clock
    input  wire                     rst,             // synchronous, active high
    input  wire  [ADDRESS_BITS-1:0] s_axil_awaddr,   // byte address of a write
    input  wire  [             2:0] s_axil_awprot,   // ignored
    input  wire                     s_axil_awvalid,  // the address is offered
    output wire                     s_axil_awready,  // it is taken
    input  wire  [            31:0] s_axil_wdata,    // the word to write
    input  wire  [             3:0] s_axil_wstrb,    // which of its bytes
    input  wire                     s_axil_wvalid,   // the word is offered
    output wire                     s_axil_wready,   // it is taken
    output wire  [             1:0] s_axil_bresp,    // always OKAY
    output logic                    s_axil_bvalid,   // the write is done
    input  wire                     s_axil_bready,   // that answer is taken
    input  wire  [ADDRESS_BITS-1:0] s_axil_araddr,   // byte address of a read
    input  wire  [             2:0] s_axil_arprot,   // ignored
    input  wire                     s_axil_arvalid,  // the address is offered
    output wire                     s_axil_arready,  // it is taken
    output logic [            31:0] s_axil_rdata,    // the word that was read
    output wire  [             1:0] s_axil_rresp,    // always OKAY
    output logic                    s_axil_rvalid,   // the word is offered
    input  wire                     s_axil_rready,   // it is taken
    output logic [ADDRESS_BITS-1:0] address,         // of a whole word, in bytes
    output logic                    writing,         // write it now; never two clocks running
    output logic [            31:0] write_data,      // the word to write
    output wire  [            31:0] write_mask,      // the bits to change
    input  wire  [            31:0] read_data        // of `address`, in the same clock
);
  localparam logic [1:0] OKAY = 2'b00;

  logic [ADDRESS_BITS-1:2] write_word, read_word;
  logic [3:0] strobes;
  logic reading;
  logic aw_free, w_free, ar_free;  // a channel that is not free holds a request

  wire write_next = !aw_free && !w_free && !writing && !s_axil_bvalid;
  wire read_next = !ar_free && !reading && !s_axil_rvalid && !write_next;
  wire unused_inputs = ^{s_axil_awprot, s_axil_arprot, s_axil_awaddr[1:0], s_axil_araddr[1:0]};

  // A manager that leaves reset first must not see a request taken, only for it to be dropped.
  assign {s_axil_awready, s_axil_wready, s_axil_arready} = rst ? '0 : {aw_free, w_free, ar_free};
  assign write_mask = {{8{strobes[3]}}, {8{strobes[2]}}, {8{strobes[1]}}, {8{strobes[0]}}};
  assign {s_axil_bresp, s_axil_rresp} = {OKAY, OKAY};

  always_ff @(posedge clk) begin
    if (aw_free) write_word <= s_axil_awaddr[ADDRESS_BITS-1:2];
    if (w_free) {strobes, write_data} <= {s_axil_wstrb, s_axil_wdata};
    if (ar_free) read_word <= s_axil_araddr[ADDRESS_BITS-1:2];
    if (reading) s_axil_rdata <= read_data;
    address <= {write_next ? write_word : read_word, 2'b00};

    {writing, reading} <= {write_next, read_next};
    aw_free <= writing || (aw_free && !s_axil_awvalid);
    w_free  <= writing || (w_free && !s_axil_wvalid);
    ar_free <= reading || (ar_free && !s_axil_arvalid);
    s_axil_bvalid <= writing || (s_axil_bvalid && !s_axil_bready);
    s_axil_rvalid <= reading || (s_axil_rvalid && !s_axil_rready);
    if (rst) begin
      {aw_free, w_free, ar_free} <= '1;
      {writing, reading, s_axil_bvalid, s_axil_rvalid, s_axil_rdata} <= '0;
    end
  end
endmodule

`default_nettype wire
