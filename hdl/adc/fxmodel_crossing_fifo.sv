// A queue between two unrelated clocks. The timing constraints find `fetched` by its name.
`default_nettype none

module fxmodel_crossing_fifo #(
    parameter int BITS         = 8,  // of a word
    parameter int ADDRESS_BITS = 4   // its memory holds 2^ADDRESS_BITS words
) (
    input  wire                   in_clk,     // the writer's clock
    input  wire                   in_rst,     // asynchronous, from fxmodel_reset_crossing
    input  wire                   push,       // only while `level` is under 2^ADDRESS_BITS
    input  wire  [      BITS-1:0] push_data,  // the word to store
    output wire  [ADDRESS_BITS:0] level,      // words in the memory, with some that just left
    input  wire                   out_clk,    // the reader's clock
    input  wire                   out_rst,    // the reader's reset, likewise
    output logic                  out_valid,  // a word is offered
    input  wire                   out_ready,  // it is taken
    output logic [      BITS-1:0] out_data    // the oldest word
);
  logic [BITS-1:0] words[0:(1<<ADDRESS_BITS)-1];
  logic [BITS-1:0] fetched;
  logic fetch_valid;
  wire [ADDRESS_BITS:0] written, seen_written, read, seen_read;

  wire advance = !out_valid || out_ready;
  wire refill = !fetch_valid || advance;
  wire stored = seen_written != read;

  fxmodel_gray_counter #(.BITS(ADDRESS_BITS + 1)) u_written (
      .clk(in_clk), .rst(in_rst), .happened(push), .count(written),
      .far_clk(out_clk), .far_rst(out_rst), .far_count(seen_written)
  );
  fxmodel_gray_counter #(.BITS(ADDRESS_BITS + 1)) u_read (
      .clk(out_clk), .rst(out_rst), .happened(refill && stored), .count(read),
      .far_clk(in_clk), .far_rst(in_rst), .far_count(seen_read)
  );

  assign level = written - seen_read;

  always_ff @(posedge in_clk) if (push) words[written[ADDRESS_BITS-1:0]] <= push_data;

  always_ff @(posedge out_clk) begin
    if (refill && stored) fetched <= words[read[ADDRESS_BITS-1:0]];
    if (advance && fetch_valid) out_data <= fetched;
  end

  always_ff @(posedge out_clk or posedge out_rst)
    if (out_rst) {fetch_valid, out_valid} <= '0;
    else begin
      if (refill) fetch_valid <= stored;
      if (advance) out_valid <= fetch_valid;
    end
endmodule

`default_nettype wire
