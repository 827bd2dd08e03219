// What a block's normalised sums show: the weight that they ask for, and two reasons for doubt.
//   energy = uu + vv        image = energy - 2 balance
//   spread = uu vv - uv^2   det   = spread - balance^2        weight = image / det
// The mantissas and the outputs hold for as long as the inputs are apart.
`default_nettype none

module fxmodel_screening #(
    parameter bit SHARED   = 1'b0,                      // one block at a time, on one multiplier
    parameter int TAG_BITS = 1,                         // of a tag
    parameter int IN       = fxmodel_pkg::WEIGHT_BITS,  // of a mantissa
    parameter int OCTAVE   = fxmodel_pkg::OCTAVE_BITS   // of a shift
) (
    input  wire                 clk,        // rising edge
    input  wire                 rst,        // synchronous
    input  wire                 in_valid,   // one clock
    input  wire  [TAG_BITS-1:0] in_tag,     // read with `in_valid`; if SHARED it holds
    input  wire  [  OCTAVE-1:0] in_shift,   // that normalised the sums; likewise
    input  wire  [    4*IN-1:0] mantissas,  // {balance, uv, vv, uu}
    output logic                out_valid,  // one clock
    output wire  [TAG_BITS-1:0] out_tag,    // the block's `in_tag`
    output wire  [  OCTAVE-1:0] out_shift,  // and its `in_shift`
    output logic [  OCTAVE+1:0] asked,      // 4 log2 of the weight of the sums, signed
    output wire                 mirrored,   // d and g* are more alike than a mismatch makes them
    output logic                even        // neither band is far above the other
);
  localparam int FRACTION = fxmodel_pkg::WEIGHT_FRACTION;
  localparam int WIDE = IN + 2;
  localparam int TOP = fxmodel_pkg::ENERGY_FRACTION + 3;
  localparam int COARSE = fxmodel_pkg::SHAPE_FRACTION + 4;
  localparam int FACTOR = IN > COARSE ? IN : COARSE;
  localparam int LOGARITHM = fxmodel_pkg::LOGARITHM_BITS;

  wire signed [IN-1:0] uu, vv, uv, balance;
  assign {balance, uv, vv, uu} = mantissas;

  // Products. The top of the energy is placed so that its square takes the others' shift.
  // The zeros under it, the first digits, give the energy its clocks.

  logic [WIDE-1:0] energy, image;
  wire signed [TOP-1:0] top = energy[IN-:TOP];
  wire [IN-1:0] top_a = IN'(top) << (IN - TOP);
  wire [FACTOR-1:0] top_b = FACTOR'(top) << (COARSE - TOP);
  wire [4*FACTOR-1:0] products;  // {-balance^2, -uv^2, uu vv, energy^2}
  wire products_valid;
  wire unused_headroom = ^products;

  fxmodel_serial_multiply #(
      .COUNT(4), .SHARED(SHARED), .IN_TURN(SHARED), .A_BITS(IN), .B_BITS(FACTOR),
      .DIGIT(SHARED ? 1 : 2), .NEGATED('b1100), .SHIFT(FRACTION), .OUT_BITS(FACTOR)
  ) u_multiply (
      .clk, .rst, .in_valid, .a({balance, uv, uu, top_a}),
      .b({FACTOR'(balance), FACTOR'(uv), FACTOR'(vv), top_b}), .out_valid(products_valid), .products
  );

  always_ff @(posedge clk) begin
    energy <= WIDE'(uu) + WIDE'(vv);
    if (products_valid) image <= energy - (WIDE'(balance) << 1);
  end

  wire signed [IN-1:0] less_tilt = products[3*FACTOR+:IN];
  wire signed [IN-1:0] spread;
  wire [COARSE-2:0] squared;
  logic signed [WIDE-1:0] det;
  logic spread_valid, det_valid;

  generate
    if (SHARED) begin : g_in_turn
      // The running sum is the spread for a turn, and then the determinant.
      wire signed [IN-1:0] latest = less_tilt;
      logic [COARSE-2:0] first;
      logic [1:0] turn;

      always_ff @(posedge clk) begin
        if (products_valid) {turn, det} <= {turn + 1'b1, turn == 2'd0 ? WIDE'(0) : det + WIDE'(latest)};
        if (products_valid && turn == 2'd0) first <= products[3*FACTOR+:COARSE-1];
        {spread_valid, det_valid} <= products_valid ? {turn == 2'd2, turn == 2'd3} : '0;
        if (rst) {turn, spread_valid, det_valid} <= '0;
      end

      assign {squared, spread} = {first, det[IN-1:0]};
    end else begin : g_at_once
      logic [IN-1:0] sum;

      always_ff @(posedge clk) begin
        sum <= products[FACTOR+:IN] + products[2*FACTOR+:IN];
        det <= WIDE'(spread) + WIDE'(less_tilt);
        {spread_valid, det_valid} <= rst ? '0 : {products_valid, spread_valid};
      end

      assign {squared, spread} = {products[0+:COARSE-1], sum};
    end
  endgenerate

  wire [TAG_BITS+OCTAVE-1:0] tag;

  fxmodel_stage #(.BITS(TAG_BITS + OCTAVE), .SHARED(SHARED)) u_beside_products (
      .clk, .take(in_valid), .value({in_tag, in_shift}), .held(tag)
  );
  fxmodel_stage #(.BITS(TAG_BITS + OCTAVE), .SHARED(SHARED)) u_beside_logarithms (
      .clk, .take(spread_valid), .value(tag), .held({out_tag, out_shift})
  );

  // Thresholds, against energy^2. |x| / (p1 + p2) is 0.35 at an eighth, and 0.25 at 3/16.
  // Each test is the sign of a sum, which takes one carry chain and nothing else.

  localparam int FINE = IN - COARSE + 2;  // bits that the tests drop

  wire [COARSE-1:0] coarse_spread = COARSE'(spread >>> FINE), coarse_det = COARSE'(det >>> FINE);
  wire [COARSE-1:0] eighth = COARSE'(squared) >> 3;
  wire [COARSE-1:0] coarse_less_tilt = COARSE'(less_tilt >>> FINE);
  wire rounds_up = (less_tilt & IN'((1 << FINE) - 1)) != '0;
  logic [COARSE-1:0] three_sixteenths, under_eighth;
  wire [COARSE-1:0] past_precise = coarse_det - (eighth >> 5);
  wire [COARSE-1:0] to_very_alike = eighth - coarse_spread;
  wire [COARSE-1:0] to_alike = three_sixteenths - coarse_spread;
  wire unused_sums = ^{past_precise, to_very_alike, to_alike};
  logic precise, very_alike, alike;

  always_ff @(posedge clk) begin
    three_sixteenths <= eighth + (eighth >> 1);
    under_eighth     <= eighth + coarse_less_tilt + COARSE'(rounds_up);
    if (spread_valid) {very_alike, alike} <= ~{to_very_alike[COARSE-1], to_alike[COARSE-1]};
    if (det_valid) {precise, even} <= {past_precise[COARSE-1], !under_eighth[COARSE-1] && under_eighth != '0};
  end

  assign mirrored = very_alike || (precise && alike);

  // Logarithms. Rounding can leave either word just below zero.

  wire [2*WIDE-1:0] terms = {det, image};
  wire [2*LOGARITHM-1:0] leads;
  wire [2*OCTAVE-1:0] shifts;
  wire [1:0] logarithms_valid;
  wire [LOGARITHM-1:0] det_lead, image_lead;
  wire [OCTAVE-1:0] det_shift, image_shift;

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_logarithm
      wire [WIDE-1:0] term = terms[n*WIDE+:WIDE];

      fxmodel_justify #(
          .COUNT(1), .IN(WIDE), .OUT(LOGARITHM), .STRIDE(SHARED ? 1 : fxmodel_pkg::STRIDE)
      ) u_justify (
          .clk, .rst, .load(det_valid), .values((term[WIDE-1] ? '0 : term) | WIDE'(1)),
          .first_shift(n == 0 ? '0 : out_shift), .start(det_valid), .enough(1'b0),
          .out_valid(logarithms_valid[n]), .mantissas(leads[n*LOGARITHM+:LOGARITHM]),
          .shift(shifts[n*OCTAVE+:OCTAVE])
      );
    end
  endgenerate

  assign {det_lead, image_lead, det_shift, image_shift} = {leads, shifts};

  always_ff @(posedge clk) begin
    if (logarithms_valid[0]) begin
      asked <= {det_shift - image_shift, 2'b00} + (OCTAVE + 2)'(image_lead) - (OCTAVE + 2)'(det_lead);
    end
    out_valid <= logarithms_valid[0] && !rst;
  end

  wire unused_twin = logarithms_valid[1];
endmodule

`default_nettype wire
