// A queue between a pipeline that cannot stall and a reader that can. Latency 3.
// A word may be pushed up to PUSH_LATENCY clocks after `has_room` was high.
`default_nettype none

module fxmodel_fifo #(
    parameter int BITS         = 8,  // of a word
    parameter int DEPTH        = 8,  // words, a power of two; two more lie in registers
    parameter int PUSH_LATENCY = 1   // the most pushes that may follow `has_room`
) (
    input  wire             clk,        // rising edge
    input  wire             rst,        // empties it
    input  wire             push,       // takes `push_data`
    input  wire  [BITS-1:0] push_data,  // the newest word
    output logic            has_room,   // more work may start
    output logic            out_valid,  // a word is offered
    input  wire             out_ready,  // it is taken
    output logic [BITS-1:0] out_data    // the oldest word
);
  localparam int ADDRESS_BITS = $clog2(DEPTH);
  localparam int ROOM = DEPTH - PUSH_LATENCY - 1;
  // A deep queue is cut into columns that each fill one block of 16 kbit. Synthesis would stack
  // wider blocks, and a block's output is too slow to pass through their multiplexer.
  localparam int COLUMN = DEPTH > 2048 && DEPTH <= 16384 ? 16384 / DEPTH : BITS;
  // For the same reason `out_data` must lie beside its block, which is easier without a reset.
  localparam bit IN_BLOCK_RAM = DEPTH > 64 && BITS > 32;

  generate
    if (DEPTH != 1 << ADDRESS_BITS || ROOM < 1) begin : g_bad_depth
      fxmodel_error_depth_must_be_a_power_of_two_above_the_latency u_error ();
    end
  endgenerate

  logic [ADDRESS_BITS:0] written, fetched;
  wire [BITS-1:0] fetch_data;
  logic fetch_valid;

  wire [ADDRESS_BITS:0] level = written - fetched;
  wire advance = !out_valid || out_ready;
  wire refill = !fetch_valid || advance;
  wire stored = written != fetched;

  genvar low;
  generate
    for (low = 0; low < BITS; low = low + COLUMN) begin : g_column
      localparam int WIDTH = BITS - low < COLUMN ? BITS - low : COLUMN;

      // A word is never read in the clock that writes it.
      (* no_rw_check *) logic [WIDTH-1:0] words[0:DEPTH-1];
      logic [WIDTH-1:0] word;

      always_ff @(posedge clk) begin
        if (push) words[written[ADDRESS_BITS-1:0]] <= push_data[low+:WIDTH];
        if (refill) word <= words[fetched[ADDRESS_BITS-1:0]];
      end

      assign fetch_data[low+:WIDTH] = word;
    end
  endgenerate

  always_ff @(posedge clk) begin
    has_room <= level < (ADDRESS_BITS + 1)'(ROOM);
    if (push) written <= written + 1'b1;
    if (refill && stored) fetched <= fetched + 1'b1;
    if (refill) fetch_valid <= stored;
    if (advance) out_valid <= fetch_valid;
    if (advance && fetch_valid) out_data <= fetch_data;
    if (rst) {written, fetched, has_room, fetch_valid, out_valid} <= '0;
    if (rst && !IN_BLOCK_RAM) out_data <= '0;
  end
endmodule

`default_nettype wire
