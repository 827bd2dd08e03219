// Paces the ADC's samples, flushes after a stream, and says which of the filter's outputs to keep.
// Output k is centred on ADC sample k * DECIMATE, and takes the flags of the samples nearest to it.
// A tlast that passes is one more such flag. Any other ends the stream.
`default_nettype none

module fxmodel_decimator (
    input  wire  clk,          // rising edge
    input  wire  rst,          // synchronous
    input  wire  has_room,     // in the outputs' queue
    input  wire  in_valid,     // a sample is offered
    output wire  in_ready,     // it is taken
    input  wire  in_marker,    // it starts a frame
    input  wire  in_clipped,   // it is near a rail
    input  wire  in_last,      // it has tlast
    output wire  feed,         // a sample, or a zero while flushing, goes in
    output logic flushing,     // the stream has ended, and its last output is not yet made
    output logic restart,      // for a clock after reset, and after a stream's last output
    input  wire  filtered,     // the filter has an output
    output wire  keep,         // and it belongs to the stream
    output wire  out_marker,   // with `keep`: a nearest sample started a frame
    output wire  out_clipped,  // or was near a rail
    output wire  out_last      // or had tlast
);
  localparam int DECIMATE = fxmodel_pkg::DECIMATE;
  localparam bit PASSES = fxmodel_pkg::PASSES_TLAST;
  localparam int EARLY = fxmodel_pkg::EARLY_OUTPUTS;
  localparam int PLACE = DECIMATE > 1 ? $clog2(DECIMATE) : 1;
  localparam int DROPPED = EARLY > 0 ? $clog2(EARLY + 1) : 1;

  logic [PLACE-1:0] place;  // of the next sample in its group
  logic [DROPPED-1:0] dropped;
  logic [2:0] flags, next_flags;  // {clipped, marker, last} of this output, and of the next
  logic keeping;
  wire rested, flush_rested, unused_room, unused_valid;

  wire accept = in_valid && in_ready;
  wire ends_group = DECIMATE == 1 || place == PLACE'(DECIMATE - 1);
  wire nearer_next = {place, 1'b0} >= (PLACE + 1)'(DECIMATE);
  wire ends_stream = in_last && !PASSES;
  wire [2:0] in_flags = {in_clipped, in_marker, in_last && PASSES};
  wire [2:0] with_this = flags | (nearer_next ? 3'b000 : in_flags);
  wire [2:0] next_with_this = next_flags | (nearer_next ? in_flags : 3'b000);

  assign in_ready = has_room && rested && !flushing;
  assign feed = has_room && (flushing ? flush_rested : rested && in_valid);
  assign keep = filtered && keeping && !restart;

  fxmodel_pace #(.CLOCKS(fxmodel_pkg::ADC_CLOCKS)) u_pace (
      .clk, .rst, .happened(feed), .ready(rested)
  );
  // Only a backlog comes faster than the configured rate, and a flush is none.
  fxmodel_pace #(.CLOCKS(fxmodel_pkg::ADC_NOMINAL_CLOCKS)) u_flush_pace (
      .clk, .rst(restart || (accept && !ends_stream)), .happened(feed), .ready(flush_rested)
  );

  // A group's flags wait here for its output. It never fills, and is never late.
  fxmodel_fifo #(.BITS(3), .DEPTH(fxmodel_pkg::FLAG_QUEUE_DEPTH)) u_flags (
      .clk, .rst, .push(accept && (ends_group || ends_stream)),
      .push_data({with_this[2:1], PASSES ? with_this[0] : in_last}),
      .has_room(unused_room), .out_valid(unused_valid), .out_ready(keep),
      .out_data({out_clipped, out_marker, out_last})
  );

  always_ff @(posedge clk) begin
    restart <= rst || (keep && out_last && !PASSES);
    if (accept) begin
      place <= ends_group ? '0 : place + 1'b1;
      {flags, next_flags} <= ends_group ? {next_with_this, 3'b000} : {with_this, next_with_this};
      flushing <= ends_stream;
    end
    if (filtered) dropped <= dropped + 1'b1;
    if (filtered && dropped == DROPPED'(EARLY - 1)) keeping <= 1'b1;
    if (restart) {place, flags, next_flags, flushing, dropped} <= '0;
    if (restart) keeping <= EARLY == 0;
  end
endmodule

`default_nettype wire
