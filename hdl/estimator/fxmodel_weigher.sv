// Scales a block's or a training's sums by the inverse of their variance, or drops them.
// Inputs are at least WEIGHER_PERIOD clocks apart, and the flags that come out hold for as long.
`default_nettype none

module fxmodel_weigher #(
    parameter int TAG_BITS = 1,
    parameter int IN       = fxmodel_pkg::SUMS_BITS,
    parameter int OUT      = fxmodel_pkg::ADDEND_BITS
) (
    input  wire                 clk,
    input  wire                 rst,
    input  wire                 in_valid,
    input  wire  [TAG_BITS-1:0] in_tag,       // comes out with the result
    input  wire                 training,
    input  wire                 skipped,      // the sums are to be ignored
    input  wire                 restart,
    input  wire                 clipped,
    input  wire  [    4*IN-1:0] sums,         // {balance, uv, vv, uu}
    output logic                out_valid,
    output logic [TAG_BITS-1:0] out_tag,
    output logic                out_restart,
    output logic                used,         // only then do the addends mean anything
    output logic                low_energy,
    output logic                rejected,
    output logic [   3*OUT-1:0] addends       // {uv, vv, uu}
);
  localparam int MANTISSA = fxmodel_pkg::WEIGHT_BITS;
  localparam int OCTAVE = fxmodel_pkg::OCTAVE_BITS;
  localparam int GAIN = fxmodel_pkg::GAIN_BITS;
  localparam int STRIDE = fxmodel_pkg::STRIDE;
  localparam int SCALED = MANTISSA + fxmodel_pkg::HIGHEST_GAIN;
  localparam int EVENT = TAG_BITS + 4;

  wire normalised, shaped, weighed, mirrored, even;
  wire [4*MANTISSA-1:0] mantissas;
  wire [OCTAVE-1:0] shift, shaped_shift;
  wire [OCTAVE+1:0] quarters;
  wire [3*MANTISSA-1:0] shaped_mantissas;
  wire [TAG_BITS-1:0] shaped_tag;
  wire is_training, is_skipped, restarts, is_clipped, counts, is_silent, is_rejected;
  wire [GAIN-1:0] gain;
  logic [EVENT-1:0] arrived;

  always_ff @(posedge clk) if (in_valid) arrived <= {in_tag, training, skipped, restart, clipped};

  fxmodel_normaliser #(
      .COUNT(4), .IN(IN), .OUT(MANTISSA), .CYCLES(fxmodel_pkg::SUMS_CYCLES)
  ) u_normaliser (
      .clk, .rst, .in_valid, .values(sums), .out_valid(normalised), .mantissas, .shift
  );

  fxmodel_screening #(.TAG_BITS(EVENT + OCTAVE + 3 * MANTISSA)) u_screening (
      .clk, .rst, .in_valid(normalised), .in_tag({arrived, shift, mantissas[3*MANTISSA-1:0]}),
      .mantissas, .out_valid(shaped), .quarters, .mirrored, .even,
      .out_tag({shaped_tag, is_training, is_skipped, restarts, is_clipped, shaped_shift, shaped_mantissas})
  );

  fxmodel_weight_choice u_weight_choice (
      .clk, .rst, .in_valid(shaped), .training(is_training && fxmodel_pkg::HAS_Q),
      .skipped(is_skipped), .restart(restarts), .suspect(mirrored || is_clipped), .even,
      .shift(shaped_shift), .quarters, .out_valid(weighed), .gain, .used(counts),
      .low_energy(is_silent), .rejected(is_rejected)
  );

  // The gain is a shift, made a stride or a bit at a time.

  logic [GAIN-1:0] to_shift;
  wire striding = to_shift >= GAIN'(STRIDE);
  wire shifting = to_shift != '0;
  wire unused_running, unused_last, scaled;
  wire [3*OUT-1:0] rounded;

  fxmodel_timer #(.CYCLES(fxmodel_pkg::GAIN_CYCLES)) u_timer (
      .clk, .rst, .start(weighed), .running(unused_running), .last(unused_last), .done(scaled)
  );

  genvar n;
  generate
    for (n = 0; n < 3; n = n + 1) begin : g_sum
      logic [SCALED-1:0] value;

      always_ff @(posedge clk) begin
        if (weighed) value <= SCALED'($signed(shaped_mantissas[n*MANTISSA+:MANTISSA]));
        else if (shifting) value <= striding ? value << STRIDE : value << 1;
      end

      fxmodel_round #(.IN_BITS(SCALED), .SHIFT(SCALED - OUT), .OUT_BITS(OUT)) u_round (
          .value(value), .rounded(rounded[n*OUT+:OUT])
      );
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (weighed) begin
      to_shift <= gain;
      {out_tag, out_restart} <= {shaped_tag, restarts};
      {used, low_energy, rejected} <= {counts, is_silent, is_rejected};
    end else if (shifting) begin
      to_shift <= to_shift - (striding ? GAIN'(STRIDE) : GAIN'(1));
    end
    addends   <= rounded;
    out_valid <= scaled && !rst;
  end
endmodule

`default_nettype wire
