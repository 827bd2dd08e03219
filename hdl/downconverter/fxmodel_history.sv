// The latest samples of a filter's channels, in RAM. Those before reset read as zero.
// A word holds one channel of every path, and the paths' channels follow each other in turn.
// A sample's age is the number that had come after it by `start`. With each `step`, the first port
// reads an older sample than FIRST_AGE, and the second a younger one than SECOND_AGE. Latency 3.
`default_nettype none

module fxmodel_history #(
    parameter int BITS       = 8,                             // of a channel
    parameter int PATHS      = 2,                             // channels in a word
    parameter int TURNS      = 2,  // 1, 2 or 4, and no more than the clocks between samples
    parameter int IN_TURNS   = 1,  // beats of an input: TURNS, or 1 for channels side by side
    parameter int STEPS      = 2,                             // samples that a port reads for each channel
    parameter int ARRIVING   = 1,  // the most samples from one `start` to the next
    parameter int PORTS      = 2,                             // 1 or 2
    parameter int FIRST_AGE  = 0,                             // what the first port reads at step 0
    parameter int SECOND_AGE = 3,                             // and the second
    parameter bit SPARE_RAM  = 1'b0,                          // prefer block RAM to LUTs
    parameter int WORD_BITS  = PATHS * BITS,                  // leave this as it is
    parameter int STEP_BITS  = STEPS > 1 ? $clog2(STEPS) : 1  // and this
) (
    input  wire                                clk,        // rising edge
    input  wire                                rst,        // empties it
    input  wire                                in_valid,   // with each beat
    input  wire [                         1:0] in_turn,    // that beat's number
    input  wire [TURNS/IN_TURNS*WORD_BITS-1:0] in_sample,  // the first path or channel is lowest
    input  wire                                start,      // a clock before the first step
    input  wire [                         1:0] turn,       // the channel to read
    input  wire [               STEP_BITS-1:0] step,       // the sample to read
    output wire [         PORTS*WORD_BITS-1:0] words       // the first port's is lowest
);
  function automatic integer place_bits(input integer port);
    place_bits = $clog2((port == 0 ? FIRST_AGE + STEPS - 1 : SECOND_AGE) + ARRIVING + 2);
  endfunction

  localparam int TURN = $clog2(TURNS);
  localparam logic [1:0] LAST_TURN = 2'(TURNS - 1);
  localparam int PLACE = place_bits(place_bits(PORTS - 1) > place_bits(0) ? PORTS - 1 : 0);
  // Channels that come in turn are written at once, so `newest` then numbers the sample under way.
  localparam int AHEAD = IN_TURNS > 1 ? 1 : 0;

  // The newest sample's number. Once past the RAM's size it stays above every age.
  logic [PLACE+1:0] newest;
  wire [PLACE+1:0] following = newest + 1'b1;
  wire [WORD_BITS-1:0] written;
  wire [1:0] write_turn;
  wire writing;

  always_ff @(posedge clk) begin
    if (in_valid && in_turn == 2'(IN_TURNS - 1)) begin
      newest <= {1'b0, |following[PLACE+1:PLACE], following[PLACE-1:0]};
    end
    if (rst) newest <= (PLACE + 2)'(AHEAD - 1);
  end

  genvar n, port;
  generate
    if (IN_TURNS > 1) begin : g_in_turn
      assign {writing, write_turn, written} = {in_valid, in_turn, in_sample};
    end else begin : g_side_by_side
      logic [TURNS*WORD_BITS-1:0] held;
      logic [1:0] held_turn;
      logic busy;

      assign {writing, write_turn} = {busy, held_turn};

      always_ff @(posedge clk) begin
        if (in_valid) held <= in_sample;
        held_turn <= in_valid ? '0 : (held_turn + 1'b1) & LAST_TURN;
        busy      <= !rst && (in_valid || (busy && held_turn != LAST_TURN));
      end

      for (n = 0; n < PATHS; n = n + 1) begin : g_path
        fxmodel_choose #(.BITS(BITS), .SLOTS(TURNS), .SLOT_BITS(TURNS > 2 ? 2 : 1), .CYCLES(0)) u_turn (
            .clk, .slot(held_turn[(TURNS>2?1:0):0]), .choices(held[n*TURNS*BITS+:TURNS*BITS]),
            .chosen(written[n*BITS+:BITS])
        );
      end
    end

    for (port = 0; port < PORTS; port = port + 1) begin : g_port
      localparam int ADDRESS = place_bits(port) + TURN;
      localparam int AGE = AHEAD + (port == 0 ? FIRST_AGE : SECOND_AGE);

      logic [PLACE+1:0] first, wanted;
      logic [1:0] wanted_turn;
      logic [WORD_BITS-1:0] fetched;
      // Yosys would move it into a DSP48, whose reset for it also clears the pair's sum.
`ifdef YOSYS
      (* keep *)
`endif
      logic [WORD_BITS-1:0] word;
      logic missing;
      wire [ADDRESS-1:0] write_address = ADDRESS'(newest) << TURN | ADDRESS'(write_turn);
      wire [ADDRESS-1:0] read_address = ADDRESS'(wanted) << TURN | ADDRESS'(wanted_turn);

      assign words[port*WORD_BITS+:WORD_BITS] = word;

      // A word is never wanted in the clock that writes it. LUTs hold 64 without a multiplexer.
      if (SPARE_RAM && ADDRESS > 6) begin : g_block_ram
        (* no_rw_check, ram_style = "block" *) logic [WORD_BITS-1:0] ram[0:(1<<ADDRESS)-1];

        always_ff @(posedge clk) begin
          if (writing) ram[write_address] <= written;
          fetched <= ram[read_address];
        end
      end else begin : g_any_ram
        (* no_rw_check *) logic [WORD_BITS-1:0] ram[0:(1<<ADDRESS)-1];

        always_ff @(posedge clk) begin
          if (writing) ram[write_address] <= written;
          fetched <= ram[read_address];
        end
      end

      always_ff @(posedge clk) begin
        if (start) first <= newest - (PLACE + 2)'(AGE);
        wanted      <= port == 0 ? first - (PLACE + 2)'(step) : first + (PLACE + 2)'(step);
        wanted_turn <= turn & LAST_TURN;
        missing     <= wanted[PLACE+1];
        word        <= missing ? '0 : fetched;
      end
    end
  endgenerate
endmodule

`default_nettype wire
