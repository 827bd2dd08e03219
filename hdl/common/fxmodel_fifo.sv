// A queue between a pipeline that cannot stall and a reader that can. Latency 3.
// A word may be pushed up to PUSH_LATENCY clocks after `has_room` was high.
`default_nettype none

module fxmodel_fifo #(
    parameter int BITS         = 8,
    parameter int DEPTH        = 8,
    parameter int PUSH_LATENCY = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             push,
    input  wire  [BITS-1:0] push_data,
    output logic            has_room,
    output logic            out_valid,
    input  wire             out_ready,
    output logic [BITS-1:0] out_data
);
  localparam int ADDRESS_BITS = $clog2(DEPTH);
  localparam int ROOM = DEPTH - PUSH_LATENCY - 1;

  generate
    if (DEPTH != 1 << ADDRESS_BITS || ROOM < 1) begin : g_bad_depth
      fxmodel_error_depth_must_be_a_power_of_two_above_the_latency u_error ();
    end
  endgenerate

  // A word is never read in the clock that writes it.
  (* no_rw_check *) logic [BITS-1:0] words[0:DEPTH-1];
  logic [ADDRESS_BITS:0] written, fetched;
  logic [BITS-1:0] fetch_data;
  logic fetch_valid;

  wire [ADDRESS_BITS:0] level = written - fetched;
  wire advance = !out_valid || out_ready;
  wire refill = !fetch_valid || advance;
  wire stored = written != fetched;

  always_ff @(posedge clk) begin
    if (push) words[written[ADDRESS_BITS-1:0]] <= push_data;
    if (refill) fetch_data <= words[fetched[ADDRESS_BITS-1:0]];
  end

  always_ff @(posedge clk) begin
    has_room <= level < (ADDRESS_BITS + 1)'(ROOM);
    if (push) written <= written + 1'b1;
    if (refill && stored) fetched <= fetched + 1'b1;
    if (refill) fetch_valid <= stored;
    if (advance) out_valid <= fetch_valid;
    if (advance && fetch_valid) out_data <= fetch_data;
    if (rst) {written, fetched, has_room, fetch_valid, out_valid, out_data} <= '0;
  end
endmodule

`default_nettype wire
