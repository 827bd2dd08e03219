// Counts events, and shows the count to another clock. It crosses in Gray code, so that a count
// caught as it changes is either the old one or the new.
`default_nettype none

module fxmodel_gray_counter #(
    parameter int BITS = 4  // of the count, which wraps
) (
    input  wire             clk,       // the events' clock
    input  wire             rst,       // asynchronous, from fxmodel_reset_crossing
    input  wire             happened,  // count one
    output logic [BITS-1:0] count,     // since reset
    input  wire             far_clk,   // the reader's clock
    input  wire             far_rst,   // the reader's reset, likewise
    output logic [BITS-1:0] far_count  // `count`, three or four of those clocks later
);
  wire [BITS-1:0] next = count + BITS'(happened);
  wire [BITS-1:0] gray, decoded;

  fxmodel_synchroniser #(.BITS(BITS)) u_synchroniser (
      .clk, .rst, .value(next ^ (next >> 1)), .far_clk, .far_rst, .far_value(gray)
  );

  genvar n;
  generate
    for (n = 0; n < BITS; n = n + 1) begin : g_bit
      assign decoded[n] = ^gray[BITS-1:n];
    end
  endgenerate

  always_ff @(posedge clk or posedge rst)
    if (rst) count <= '0;
    else count <= next;

  always_ff @(posedge far_clk or posedge far_rst)
    if (far_rst) far_count <= '0;
    else far_count <= decoded;
endmodule

`default_nettype wire
