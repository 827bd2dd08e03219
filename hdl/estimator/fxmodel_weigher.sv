// Finds the gain that scales a block's or a training's sums by the inverse of their variance, or
// drops them. Each stage works on its own block, unless SHARED. The outputs come with `out_valid`,
// and hold for as long as the inputs are apart; if SHARED, `terms` only until the next are begun.
`default_nettype none

module fxmodel_weigher #(
    parameter bit SHARED   = fxmodel_pkg::CORE_SHARED != 0,  // one block at a time
    parameter int TAG_BITS = 1,                              // of a tag
    parameter int IN       = fxmodel_pkg::SUMS_BITS,         // of a sum
    parameter int OUT      = fxmodel_pkg::WEIGHT_BITS,       // of a term
    parameter int GAIN     = fxmodel_pkg::GAIN_BITS          // of a gain
) (
    input  wire                 clk,          // rising edge
    input  wire                 rst,          // synchronous
    input  wire                 in_valid,     // one clock, with the other inputs
    input  wire  [TAG_BITS-1:0] in_tag,       // comes out with the result
    input  wire                 training,     // rather than a block
    input  wire                 skipped,      // the sums are to be ignored
    input  wire                 restart,      // forget the blocks before
    input  wire                 clipped,      // a sample was at the rails, or muted
    input  wire  [    4*IN-1:0] sums,         // {balance, uv, vv, uu}
    output logic                out_valid,    // one clock
    output logic [TAG_BITS-1:0] out_tag,      // the block's `in_tag`
    output logic                out_restart,  // and its `restart`
    output logic                used,         // it counts
    output logic                rises,        // it would, but for being much louder than the last
    output logic                low_energy,   // silence, noise alone, or an edge
    output logic                rejected,     // mirrored or clipped
    output wire  [    GAIN-1:0] gain,         // octaves; it means something if it counts or rises
    output wire  [   3*OUT-1:0] terms         // {uv, vv, uu}, normalised
);
  localparam int OCTAVE = fxmodel_pkg::OCTAVE_BITS;
  localparam int EVENT = TAG_BITS + 4;

  wire normalised, screened, chosen, mirrored, even;
  wire [4*OUT-1:0] mantissas;
  wire [OCTAVE-1:0] shift, screened_shift;
  wire [OCTAVE+1:0] asked;
  wire [3*OUT-1:0] screened_terms;
  wire [TAG_BITS-1:0] screened_tag;
  wire [GAIN-1:0] chosen_gain;
  wire is_training, is_skipped, restarts, is_clipped, counts, is_rising, is_silent, is_rejected;
  logic [EVENT-1:0] arrived;

  generate
    if (SHARED && fxmodel_pkg::SCANS != 0) begin : g_scan
      fxmodel_scan #(.COUNT(4), .IN(IN), .OUT(OUT)) u_scan (
          .clk, .rst, .start(in_valid), .values(sums), .out_valid(normalised), .mantissas, .shift
      );
    end else begin : g_shift
      fxmodel_justify #(
          .COUNT(4), .IN(IN), .OUT(OUT), .STRIDE(SHARED ? 1 : fxmodel_pkg::STRIDE)
      ) u_justify (
          .clk, .rst, .load(in_valid), .values(sums), .first_shift(OCTAVE'(0)), .start(in_valid),
          .enough(1'b0), .out_valid(normalised), .mantissas, .shift
      );
    end
  endgenerate

  fxmodel_screening #(.SHARED(SHARED), .TAG_BITS(EVENT + 3 * OUT)) u_screening (
      .clk, .rst, .in_valid(normalised), .in_tag({arrived, mantissas[3*OUT-1:0]}), .in_shift(shift),
      .mantissas, .out_valid(screened), .out_shift(screened_shift), .asked, .mirrored, .even,
      .out_tag({screened_tag, is_training, is_skipped, restarts, is_clipped, screened_terms})
  );

  fxmodel_weight_choice u_weight_choice (
      .clk, .rst, .in_valid(screened), .training(is_training && fxmodel_pkg::HAS_Q),
      .skipped(is_skipped), .restart(restarts), .suspect(mirrored || is_clipped), .even,
      .shift(screened_shift), .asked, .out_valid(chosen), .gain(chosen_gain), .used(counts),
      .rises(is_rising), .low_energy(is_silent), .rejected(is_rejected)
  );

  fxmodel_stage #(.BITS(GAIN + 3 * OUT), .SHARED(SHARED)) u_result (
      .clk, .take(chosen), .value({chosen_gain, screened_terms}), .held({gain, terms})
  );

  always_ff @(posedge clk) begin
    if (in_valid) arrived <= {in_tag, training, skipped, restart, clipped};
    if (chosen) begin
      {out_tag, out_restart} <= {screened_tag, restarts};
      {used, rises, low_energy, rejected} <= {counts, is_rising, is_silent, is_rejected};
    end
    out_valid <= chosen && !rst;
  end
endmodule

`default_nettype wire
