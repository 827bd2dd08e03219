// Counts ADC samples into blocks, says which filter outputs to keep, and flushes after tlast.
// Output k is centred on ADC sample k * DECIMATE, and takes the markers nearest to it.
`default_nettype none

module fxmodel_decimator #(
    localparam int DECIMATE   = fxmodel_pkg::DECIMATE,
    localparam int PLACE_BITS = fxmodel_pkg::PLACE_BITS
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   has_room,
    input  wire                   in_valid,
    output wire                   in_ready,
    input  wire  [           1:0] marker,
    input  wire                   last,
    output wire                   feed,        // a sample, or a zero while flushing, enters
    output logic                  flushing,
    output logic [PLACE_BITS-1:0] place,       // of that sample in its block
    output wire                   keep,        // it completes an output that belongs to the stream
    output wire  [           1:0] out_marker,
    output wire                   out_last
);
  localparam int BRANCHES = fxmodel_pkg::FIR_BRANCHES;
  localparam int DELAY = (BRANCHES >> 1) - 1;  // in blocks
  localparam int COUNT_BITS = $clog2(BRANCHES);

  logic [COUNT_BITS-1:0] flushed;
  logic block_real, block_last;
  logic [1:0] block_marker, next_marker;

  wire accept = in_valid && in_ready;
  wire ends_block = feed && place == PLACE_BITS'(DECIMATE - 1);
  wire nearer_next = {place, 1'b0} >= (PLACE_BITS + 1)'(DECIMATE);
  wire [1:0] marks_next = next_marker | (accept && nearer_next ? marker : '0);
  wire [3:0] tag = {
    block_real || accept,
    block_marker | (accept && !nearer_next ? marker : '0),
    block_last || (accept && last)
  };
  wire [3:0] due;

  assign in_ready = has_room && !flushing;
  assign feed = accept || (has_room && flushing);
  assign {keep, out_marker, out_last} = {due[3] && ends_block, due[2:0]};

  if (DELAY == 0) begin : g_no_delay
    assign due = tag;
  end else begin : g_delay
    logic [4*DELAY-1:0] waiting;
    wire  [4*DELAY-1:0] shifted;

    assign {due, shifted} = {waiting, tag};

    always_ff @(posedge clk) begin
      if (rst) waiting <= '0;
      else if (ends_block) waiting <= shifted;
    end
  end

  always_ff @(posedge clk) begin
    if (ends_block) begin
      place <= '0;
      {block_real, block_marker, block_last, next_marker} <= {1'b0, marks_next, 3'b000};
    end else if (feed) begin
      place <= place + 1'b1;
      {block_real, block_marker, block_last, next_marker} <= {tag, marks_next};
    end

    // BRANCHES blocks, counting the one with tlast, leave the filter empty.
    if (accept && last) flushing <= 1'b1;
    if (ends_block && (flushing || (accept && last))) flushed <= flushed + 1'b1;
    if (rst || (ends_block && flushed == COUNT_BITS'(BRANCHES - 1))) {flushing, flushed} <= '0;
    if (rst) {place, block_real, block_marker, block_last, next_marker} <= '0;
  end
endmodule

`default_nettype wire
