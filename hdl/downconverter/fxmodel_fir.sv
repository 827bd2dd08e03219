// One decimating low-pass filter. Each group of FACTOR samples gives an output, in a burst of
// TURNS * STEPS clocks. A path serves TURNS channels in turn, and each of its LINKS multipliers
// takes STEPS pairs of samples that share a tap. The channels leave in turn too, STEPS clocks apart.
// A half-band filter multiplies only the second sample of each group, and shifts its centre.
`default_nettype none

module fxmodel_fir #(
    parameter int STAGE     = 0,  // its place in the cascade
    parameter int CHANNELS  = 4,  // two for each band
    parameter int TURNS     = 32'(fxmodel_pkg::STAGE_TURNS >> 32 * STAGE),  // beats of an output
    parameter int IN_TURNS  = 1,  // beats of an input: TURNS, or 1 for channels side by side
    parameter bit SPARE_RAM = 1'b0,  // prefer block RAM to LUTs
    parameter int IN_BITS   = fxmodel_pkg::MIXER_BITS,  // leave this as it is, and the next
    parameter int OUT_BITS  = STAGE == fxmodel_pkg::STAGES - 1 ? fxmodel_pkg::INPUT_BITS : IN_BITS  // of a result
) (
    input  wire                                 clk,         // rising edge
    input  wire                                 rst,         // all samples before it are zero
    input  wire                                 in_valid,    // with each beat
    input  wire [CHANNELS/IN_TURNS*IN_BITS-1:0] in_sample,   // the first path or channel is lowest
    output wire                                 out_valid,   // with each beat
    output wire [  CHANNELS/TURNS*OUT_BITS-1:0] out_sample,  // the first path is lowest
    output wire                                 saturated    // only with out_valid, in the last
);
  localparam int FACTOR = 32'(fxmodel_pkg::STAGE_FACTOR >> 32 * STAGE);
  localparam int REACH = 32'(fxmodel_pkg::STAGE_REACH >> 32 * STAGE);  // in groups, either way
  localparam int FIRST_PLACE = 32'(fxmodel_pkg::STAGE_FIRST_PLACE >> 32 * STAGE);
  localparam int LINKS = 32'(fxmodel_pkg::STAGE_LINKS >> 32 * STAGE);
  localparam int STEPS = 32'(fxmodel_pkg::STAGE_STEPS >> 32 * STAGE);
  localparam int SUM = 32'(fxmodel_pkg::STAGE_SUM_BITS >> 32 * STAGE);
  localparam int SHIFT = 32'(fxmodel_pkg::STAGE_SHIFT >> 32 * STAGE);
  localparam int HALF_SHIFT = 32'(fxmodel_pkg::STAGE_HALF_SHIFT >> 32 * STAGE);

  localparam bit HALF_BAND = HALF_SHIFT != 0;
  localparam bit IS_LAST = STAGE == fxmodel_pkg::STAGES - 1;
  localparam int TAP = fxmodel_pkg::FIR_BITS;
  localparam int PATHS = CHANNELS / TURNS;
  localparam int PAIRED = HALF_BAND ? 1 : FACTOR;  // the samples of a group that are multiplied
  localparam int OLDEST = 2 * REACH * PAIRED - (HALF_BAND ? 1 : 2);
  localparam int OUTER_PAIRS = (LINKS - 1) * STEPS;  // those before the last link's
  localparam int PLACE = FACTOR > 1 ? $clog2(FACTOR) : 1;
  localparam int STEP = STEPS > 1 ? $clog2(STEPS) : 1;
  localparam int READING = 3;
  localparam int SUMMING = 2 + fxmodel_pkg::SPLITS_PAIRS + $clog2(LINKS);

  logic [PLACE-1:0] place;
  logic [STEP-1:0] step;
  logic [1:0] in_turn, turn;
  logic start, running;
  wire [STEP-1:0] tap_address;
  wire [LINKS*TAP-1:0] taps;
  wire [PATHS*IN_BITS-1:0] newer, older, centres;
  wire [PATHS-1:0] path_saturated;
  wire beat, at_centre, first_sum;

  wire ends_sample = in_valid && in_turn == 2'(IN_TURNS - 1);
  wire ends_group = FACTOR == 1 || place == PLACE'(FACTOR - 1);
  wire last_step = STEPS == 1 || step == STEP'(STEPS - 1);
  wire last_turn = turn == 2'(TURNS - 1);

  always_ff @(posedge clk) begin
    if (in_valid) in_turn <= (in_turn + 1'b1) & 2'(IN_TURNS - 1);
    if (ends_sample) place <= ends_group ? '0 : place + 1'b1;
    start   <= ends_sample && ends_group;
    running <= start || (running && !(last_step && last_turn));
    step    <= running && !last_step ? step + 1'b1 : '0;
    if (running && last_step) turn <= (turn + 1'b1) & 2'(TURNS - 1);
    if (rst) {place, in_turn, start, running, turn} <= {PLACE'(FIRST_PLACE), 6'b0};
  end

  fxmodel_history #(
      .BITS(IN_BITS), .PATHS(PATHS), .TURNS(TURNS), .IN_TURNS(IN_TURNS), .STEPS(STEPS),
      .ARRIVING(PAIRED), .SECOND_AGE(OLDEST - OUTER_PAIRS), .SPARE_RAM(SPARE_RAM)
  ) u_pairs (
      .clk, .rst, .in_valid(in_valid && (!HALF_BAND || ends_group)), .in_turn, .in_sample, .start,
      .turn, .step, .words({older, newer})
  );
  fxmodel_delay #(.BITS(STEP), .CYCLES(READING - 1)) u_tap_address (
      .clk, .rst(1'b0), .value(step), .delayed(tap_address)
  );
  fxmodel_tap_table #(.STAGE(STAGE), .ADDRESS_BITS(STEP), .BITS(LINKS * TAP)) u_taps (
      .clk, .address(tap_address), .entry(taps)
  );

  fxmodel_delay #(.CYCLES(READING)) u_beat (.clk, .rst, .value(running), .delayed(beat));
  fxmodel_delay #(.CYCLES(READING + SUMMING)) u_first (
      .clk, .rst(1'b0), .value(step == '0), .delayed(first_sum)
  );
  fxmodel_delay #(.CYCLES(READING + SUMMING + (IS_LAST ? 3 : 2))) u_valid (
      .clk, .rst, .value(running && last_step), .delayed(out_valid)
  );

  assign saturated = out_valid && |path_saturated;

  genvar n;
  generate
    if (HALF_BAND) begin : g_shifted_centre
      // A centre holds for a turn, and so needs that much less delay to meet the turn's first sum.
      localparam int WAIT = SUMMING >= STEPS ? SUMMING - STEPS + 1 : 0;

      wire [PATHS*IN_BITS-1:0] read_centres;

      fxmodel_history #(
          .BITS(IN_BITS), .PATHS(PATHS), .TURNS(TURNS), .IN_TURNS(IN_TURNS), .STEPS(1), .PORTS(1),
          .FIRST_AGE(REACH - 1)
      ) u_centres (
          .clk, .rst, .in_valid(in_valid && !ends_group), .in_turn, .in_sample, .start, .turn,
          .step(1'b0), .words(read_centres)
      );
      fxmodel_delay #(.BITS(PATHS * IN_BITS), .CYCLES(WAIT)) u_wait (
          .clk, .rst(1'b0), .value(read_centres), .delayed(centres)
      );

      assign at_centre = 1'b0;
    end else begin : g_multiplied_centre
      fxmodel_delay #(.CYCLES(READING)) u_centre (
          .clk, .rst(1'b0), .value(step == STEP'((OLDEST >> 1) - OUTER_PAIRS)), .delayed(at_centre)
      );

      assign centres = '0;
    end

    for (n = 0; n < PATHS; n = n + 1) begin : g_path
      wire signed [SUM-1:0] centre = SUM'($signed(centres[n*IN_BITS+:IN_BITS])) <<< HALF_SHIFT;
      wire [SUM-1:0] sum;
      logic signed [SUM-1:0] total;
      wire signed [SUM-1:0] so_far = STEPS == 1 || first_sum ? centre : total;

      fxmodel_fir_path #(
          .BITS(IN_BITS), .TAP_BITS(TAP), .SUM_BITS(SUM), .LINKS(LINKS),
          .LINE(STEPS / PAIRED * STEPS * TURNS), .SPLITS(fxmodel_pkg::SPLITS_PAIRS != 0)
      ) u_path (
          .clk, .rst, .beat, .at_centre, .first_newer(newer[n*IN_BITS+:IN_BITS]),
          .last_older(older[n*IN_BITS+:IN_BITS]), .taps, .sum
      );

      // A lone multiplier's own adder does the first form. In logic, the second keeps `sum` on the
      // carry chain's direct input, and so takes one LUT a bit, not two.
      always_ff @(posedge clk) begin
        if (LINKS == 1 || STEPS == 1) total <= $signed(sum) + so_far;
        else total <= SUM'(({sum, 1'b0} - {~so_far, 1'b1}) >> 1);
      end

      fxmodel_gather #(
          .TURNS(1), .SUM_BITS(SUM), .SHIFT(SHIFT), .OUT_BITS(OUT_BITS), .SATURATES(IS_LAST),
          .ACCUMULATES(1'b0)
      ) u_round (
          .clk, .in_valid(1'b0), .in_first(1'b0), .sum(total),
          .results(out_sample[n*OUT_BITS+:OUT_BITS]), .saturated(path_saturated[n])
      );
    end
  endgenerate
endmodule

`default_nettype wire
