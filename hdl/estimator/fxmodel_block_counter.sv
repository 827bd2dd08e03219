// Counts the input into blocks, and says where the coefficients may move: at a training's marker,
// and at a block's edge outside a frame. The outputs from `row_valid` on come one clock later.
`default_nettype none

module fxmodel_block_counter (
    input  wire  clk,              // rising edge
    input  wire  rst,              // synchronous
    input  wire  accept,           // a sample is taken, with the next four
    input  wire  marker,           // it starts a frame
    input  wire  clipped,          // it is at the rails, or muted
    input  wire  freeze,           // at an update: count nothing until the next
    input  wire  clear,            // at an update: forget the blocks before
    output wire  updates,          // the sample on offer would
    output logic ends_block,       // likewise
    output logic row_valid,        // a sample was taken
    output logic row_first,        // the first of its block
    output logic row_last,         // the last
    output logic block_frozen,     // the latest whole block is not to count
    output logic block_restart,    // it forgets what came before
    output logic block_clipped,    // one of its samples was clipped
    output logic block_joins,      // the block before this sample is the next for the moments
    output logic block_due,        // and is to be solved
    output logic training_joins,   // after that block
    output logic training_restart  // and forgets what came before
);
  localparam int PLACE_BITS = $clog2(fxmodel_pkg::BLOCK);
  localparam int FRAME_BITS = $clog2(fxmodel_pkg::FRAME_LENGTH);

  logic [PLACE_BITS-1:0] place;
  logic [FRAME_BITS-1:0] frame_left;
  logic at_edge, started, in_frame, frozen, clear_pending, clipping;

  wire trains = fxmodel_pkg::HAS_Q && marker;
  wire now_frozen = updates ? freeze : frozen;
  wire clearing = clear_pending || (updates && clear);
  wire now_clipping = clipped || (clipping && !at_edge);

  assign updates = trains || (at_edge && !(fxmodel_pkg::HAS_Q && in_frame));

  always_ff @(posedge clk) begin
    if (accept) begin
      place      <= ends_block ? '0 : place + 1'b1;
      ends_block <= place == PLACE_BITS'(fxmodel_pkg::BLOCK - 2);
      at_edge    <= ends_block;
      started    <= 1'b1;
      frame_left <= trains ? FRAME_BITS'(fxmodel_pkg::FRAME_LENGTH - 2) : frame_left - 1'b1;
      in_frame   <= trains || (in_frame && frame_left != '0);

      frozen        <= now_frozen;
      clear_pending <= clearing && !trains && !ends_block;
      clipping      <= now_clipping;
      if (ends_block) begin
        {block_frozen, block_restart, block_clipped} <= {now_frozen, clearing && !trains, now_clipping};
      end
    end

    {row_valid, row_first, row_last} <= {accept, at_edge, accept && ends_block};
    {block_joins, block_due} <= {accept && at_edge && started, updates && !trains};
    {training_joins, training_restart} <= {accept && trains, clearing};
    if (rst) begin
      {place, ends_block, started, in_frame, clear_pending} <= '0;
      {row_valid, row_last, block_joins, training_joins} <= '0;
      at_edge <= 1'b1;
    end
  end
endmodule

`default_nettype wire
