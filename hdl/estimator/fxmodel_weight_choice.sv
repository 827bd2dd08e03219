// Decides whether a block counts, and its gain. Both depend on the blocks before: a weight stays
// until a block asks for a very different one, and noise alone shows against the traffic's level.
// Latency 4. The inputs hold until the output, and the gain until the next.
`default_nettype none

module fxmodel_weight_choice #(
    parameter int OCTAVE    = fxmodel_pkg::OCTAVE_BITS,  // bits of a shift
    parameter int GAIN_BITS = fxmodel_pkg::GAIN_BITS     // and of a gain
) (
    input  wire                  clk,         // rising edge
    input  wire                  rst,         // synchronous
    input  wire                  in_valid,    // one clock
    input  wire                  training,    // rather than a block
    input  wire                  skipped,     // frozen or cut short
    input  wire                  restart,     // forget the blocks before
    input  wire                  suspect,     // mirrored or clipped
    input  wire                  even,        // neither band is far above the other
    input  wire  [   OCTAVE-1:0] shift,       // that normalised the sums
    input  wire  [   OCTAVE+1:0] asked,       // 4 log2 of the weight that the sums ask for
    output logic                 out_valid,   // one clock, with the other outputs
    output logic [GAIN_BITS-1:0] gain,        // octaves
    output logic                 used,        // it counts
    output logic                 rises,       // it would, but for being much louder than the last
    output wire                  low_energy,  // silence, noise alone, or an edge
    output wire                  rejected     // for being suspect
);
  localparam int QUARTERS = OCTAVE + 2;
  localparam int FRACTION = fxmodel_pkg::LEVEL_FRACTION;
  localparam int LEVEL = OCTAVE + FRACTION;
  localparam int HYSTERESIS = fxmodel_pkg::HYSTERESIS;
  localparam int EDGE = fxmodel_pkg::EDGE_OCTAVES;
  localparam int HIGHEST = fxmodel_pkg::HIGHEST_GAIN;

  // value > limit, for a constant limit. As gates it takes a few LUTs; `>` would take a carry chain.
  function automatic logic above(input logic signed [QUARTERS-1:0] value, input integer limit);
    integer n;
    above = 1'b0;
    for (n = 0; n < QUARTERS - 1; n = n + 1) above = limit[n] ? value[n] && above : value[n] || above;
    above = limit < 0 ? !value[QUARTERS-1] || above : !value[QUARTERS-1] && above;
  endfunction

  wire [OCTAVE-1:0] level_offset =
      training ? OCTAVE'(fxmodel_pkg::TRAINING_LEVEL_OFFSET) : OCTAVE'(fxmodel_pkg::BLOCK_LEVEL_OFFSET);
  wire [OCTAVE-1:0] gain_offset =
      training ? OCTAVE'(fxmodel_pkg::TRAINING_GAIN_OFFSET) : OCTAVE'(fxmodel_pkg::BLOCK_GAIN_OFFSET);

  logic [LEVEL-1:0] level;
  logic [OCTAVE-1:0] block_exponent, training_exponent, exponent, last_shift;
  logic after_first, seen_a_block, seen_a_training, judged, compared, decided, added;
  logic signed [QUARTERS-1:0] distance;
  logic signed [OCTAVE-1:0] below_level, step, base, wanted;

  wire [OCTAVE-1:0] faintness = shift + level_offset;  // minus the energy, in octaves
  wire [OCTAVE-1:0] kept = training ? training_exponent : block_exponent;
  wire [OCTAVE-1:0] nearest = asked[QUARTERS-1:2] + OCTAVE'(asked[1]);
  wire near = above(distance, -HYSTERESIS) && !above(distance, HYSTERESIS - 1);
  wire stays = near && (training ? seen_a_training : seen_a_block);
  wire is_level = above(QUARTERS'(step), -EDGE) && !above(QUARTERS'(step), EDGE - 1);
  wire holds_an_edge = after_first && !training && !is_level;
  wire quiet = even && seen_a_block && above(QUARTERS'(below_level), fxmodel_pkg::QUIET_OCTAVES);
  wire silent = training ? above(QUARTERS'(shift), fxmodel_pkg::TRAINING_SILENT_SHIFT - 1)
                         : above(QUARTERS'(shift), fxmodel_pkg::BLOCK_SILENT_SHIFT - 1);
  wire sound = judged && !suspect && !quiet;

  assign rejected   = judged && suspect;
  assign low_energy = !skipped && !used && !rejected;

  always_ff @(posedge clk) begin
    {compared, decided, added, out_valid} <= rst ? '0 : {in_valid, compared, decided, added};

    judged      <= !skipped && !silent;
    distance    <= asked - {kept, 2'b00};
    below_level <= level[LEVEL-1:FRACTION] + faintness;
    step        <= shift - last_shift;

    if (compared) begin
      used     <= sound && !holds_an_edge;
      rises    <= sound && holds_an_edge && step < 0;
      exponent <= stays ? kept : nearest;
      if (!skipped && !training) {after_first, last_shift} <= {1'b1, shift};
    end

    base   <= gain_offset - shift;
    wanted <= exponent + base;
    if (added) gain <= wanted < 0 ? '0 : above(QUARTERS'(wanted), HIGHEST) ? GAIN_BITS'(HIGHEST) : GAIN_BITS'(wanted);

    if (decided && used && training) {seen_a_training, training_exponent} <= {1'b1, exponent};
    if (decided && used && !training) begin
      {seen_a_block, block_exponent} <= {1'b1, exponent};
      if (!seen_a_block) level <= {-faintness, {FRACTION{1'b0}}};
      else level <= level + (above(QUARTERS'(below_level), 0) ? '1 : LEVEL'(fxmodel_pkg::LEVEL_RISE));
    end
    if (rst || (in_valid && restart)) {seen_a_block, seen_a_training} <= '0;
    if (rst) after_first <= 1'b0;
  end
endmodule

`default_nettype wire
