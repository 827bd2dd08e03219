// From an ADC that has its own clock and cannot wait, to AXI4-Stream.
// An overrun ends the packet: the sample that fills the queue leaves with tlast, and those after
// it are dropped until the queue is empty. So the gap shows in the stream, no packet loses its end
// or outgrows its buffer, and one long stall makes one gap.
`default_nettype none

module fxmodel_adc_input #(
    parameter int BITS         = 2 * fxmodel_pkg::ADC_FIELD_BITS,       // of a sample
    parameter int ADDRESS_BITS = $clog2(fxmodel_pkg::ADC_QUEUE_DEPTH)  // of the queue
) (
    input  wire            clk,            // the clock of all but adc_*
    input  wire            rst,            // synchronous to clk; resets both sides
    input  wire            adc_clk,        // the ADC's own clock
    input  wire [BITS-1:0] adc_data,       // {q, i}
    input  wire            adc_marker,     // a frame's first sample
    input  wire            adc_last,       // a stream's or packet's last
    input  wire            adc_valid,      // a sample, which cannot wait
    output wire [BITS-1:0] m_axis_tdata,   // {q, i}
    output wire            m_axis_tuser,   // the input's marker
    output wire            m_axis_tlast,   // adc_last, or a gap follows
    output wire            m_axis_tvalid,  // a sample is offered
    input  wire            m_axis_tready,  // it is taken
    output wire            overrunning,    // samples are being dropped
    output wire [    31:0] lost_samples    // their count; it wraps
);
  wire near_rst, adc_rst;
  wire [ADDRESS_BITS:0] level;
  wire [31:0] unused_count;
  logic dropping;

  wire keep = adc_valid && !dropping;
  wire fills = &level[ADDRESS_BITS-1:0];
  wire will_drop = dropping ? level != '0 : adc_valid && fills;

  fxmodel_reset_crossing u_reset (.clk, .rst, .far_clk(adc_clk), .near_rst, .far_rst(adc_rst));

  fxmodel_crossing_fifo #(.BITS(BITS + 2), .ADDRESS_BITS(ADDRESS_BITS)) u_queue (
      .in_clk(adc_clk), .in_rst(adc_rst), .push(keep), .level,
      .push_data({adc_last || fills, adc_marker, adc_data}),
      .out_clk(clk), .out_rst(near_rst), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready),
      .out_data({m_axis_tlast, m_axis_tuser, m_axis_tdata})
  );

  always_ff @(posedge adc_clk or posedge adc_rst)
    if (adc_rst) dropping <= 1'b0;
    else dropping <= will_drop;

  // It stays high until `clk` has emptied the queue, so that clock cannot miss it.
  fxmodel_synchroniser u_dropping (
      .clk(adc_clk), .rst(adc_rst), .value(will_drop),
      .far_clk(clk), .far_rst(near_rst), .far_value(overrunning)
  );
  fxmodel_gray_counter #(.BITS(32)) u_lost (
      .clk(adc_clk), .rst(adc_rst), .happened(adc_valid && dropping), .count(unused_count),
      .far_clk(clk), .far_rst(near_rst), .far_count(lost_samples)
  );
endmodule

`default_nettype wire
