// The latest samples of a filter's four channels, in RAM. Those before reset read as zero.
// The channels form lanes of TURNS each, and a word holds one channel of every lane.
// A sample's age is the number that had come after it by `start`. With each `step`, the first port
// reads an older sample than FIRST_AGE, and the second a younger one than SECOND_AGE. Latency 3.
`default_nettype none

module fxmodel_history #(
    parameter int BITS       = 8,
    parameter int TURNS      = 2,  // 1, 2 or 4, and no more than the clocks between samples
    parameter int STEPS      = 2,
    parameter int ARRIVING   = 1,  // the most samples from one `start` to the next
    parameter int PORTS      = 2,
    parameter int FIRST_AGE  = 0,
    parameter int SECOND_AGE = 3,
    // These follow from the above.
    parameter int WORD_BITS  = 4 * BITS / TURNS,
    parameter int STEP_BITS  = STEPS > 1 ? $clog2(STEPS) : 1
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       in_valid,
    input  wire [         4*BITS-1:0] in_sample,
    input  wire                       start,      // a clock before the first `turn` and `step`
    input  wire [                1:0] turn,
    input  wire [      STEP_BITS-1:0] step,
    output wire [PORTS*WORD_BITS-1:0] words       // the first port's is lowest
);
  function automatic integer place_bits(input integer port);
    place_bits = $clog2((port == 0 ? FIRST_AGE + STEPS - 1 : SECOND_AGE) + ARRIVING + 2);
  endfunction

  localparam int TURN = $clog2(TURNS);
  localparam logic [1:0] LAST_TURN = 2'(TURNS - 1);
  localparam int PLACE = place_bits(place_bits(PORTS - 1) > place_bits(0) ? PORTS - 1 : 0);

  // The newest sample's number. Once past the RAM's size it stays above every age.
  logic [PLACE+1:0] newest;
  logic [4*BITS-1:0] held;
  logic [1:0] write_turn;
  logic writing;
  wire [PLACE+1:0] following = newest + 1'b1;
  wire [WORD_BITS-1:0] written;

  always_ff @(posedge clk) begin
    if (in_valid) begin
      held   <= in_sample;
      newest <= {1'b0, |following[PLACE+1:PLACE], following[PLACE-1:0]};
    end
    write_turn <= in_valid ? '0 : (write_turn + 1'b1) & LAST_TURN;
    writing    <= in_valid || (writing && write_turn != LAST_TURN);
    if (rst) {newest, writing} <= {{(PLACE + 2) {1'b1}}, 1'b0};
  end

  genvar lane, n, port;
  generate
    for (lane = 0; lane < 4 / TURNS; lane = lane + 1) begin : g_lane
      wire [BITS-1:0] channels[0:3];

      for (n = 0; n < 4; n = n + 1) begin : g_turn
        assign channels[n] = held[(lane*TURNS+n%TURNS)*BITS+:BITS];
      end

      assign written[lane*BITS+:BITS] = channels[write_turn];
    end

    for (port = 0; port < PORTS; port = port + 1) begin : g_port
      localparam int ADDRESS = place_bits(port) + TURN;

      // A word is never wanted in the clock that writes it.
      (* no_rw_check *) logic [WORD_BITS-1:0] ram[0:(1<<ADDRESS)-1];
      logic [PLACE+1:0] first, wanted;
      logic [1:0] wanted_turn;
      logic [WORD_BITS-1:0] fetched, word;
      logic missing;
      wire [ADDRESS-1:0] write_address = ADDRESS'(newest) << TURN | ADDRESS'(write_turn);
      wire [ADDRESS-1:0] read_address = ADDRESS'(wanted) << TURN | ADDRESS'(wanted_turn);

      assign words[port*WORD_BITS+:WORD_BITS] = word;

      always_ff @(posedge clk) begin
        if (writing) ram[write_address] <= written;
        fetched <= ram[read_address];
      end

      always_ff @(posedge clk) begin
        if (start) first <= newest - (PLACE + 2)'(port == 0 ? FIRST_AGE : SECOND_AGE);
        wanted      <= port == 0 ? first - (PLACE + 2)'(step) : first + (PLACE + 2)'(step);
        wanted_turn <= turn & LAST_TURN;
        missing     <= wanted[PLACE+1];
        word        <= missing ? '0 : fetched;
      end
    end
  endgenerate
endmodule

`default_nettype wire
