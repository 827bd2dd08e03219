// What a block's normalised sums show: the weight that they ask for, and two reasons for doubt.
//   energy = uu + vv        image = energy - 2 balance
//   spread = uu vv - uv^2   det   = spread - balance^2        weight = image / det
// The outputs hold for as long as the inputs are apart, which is at least WEIGHER_PERIOD.
`default_nettype none

module fxmodel_screening #(
    parameter int TAG_BITS = 1,
    parameter int IN       = fxmodel_pkg::WEIGHT_BITS,
    parameter int QUARTERS = fxmodel_pkg::OCTAVE_BITS + 2
) (
    input  wire                 clk,
    input  wire                 rst,
    input  wire                 in_valid,
    input  wire  [TAG_BITS-1:0] in_tag,     // comes out with the result
    input  wire  [    4*IN-1:0] mantissas,  // {balance, uv, vv, uu}
    output logic                out_valid,
    output logic [TAG_BITS-1:0] out_tag,
    output logic [QUARTERS-1:0] quarters,   // 4 log2(weight), signed
    output wire                 mirrored,   // d and g* are more alike than a mismatch makes them
    output logic                even        // neither band is far above the other
);
  localparam int FRACTION = fxmodel_pkg::WEIGHT_FRACTION;
  localparam int WIDE = IN + 2;
  localparam int TOP = fxmodel_pkg::ENERGY_FRACTION + 3;
  localparam int COARSE = fxmodel_pkg::SHAPE_FRACTION + 4;
  localparam int LOGARITHM = fxmodel_pkg::LOGARITHM_BITS;
  localparam int OCTAVE = fxmodel_pkg::OCTAVE_BITS;

  wire signed [IN-1:0] uu, vv, uv, balance;
  assign {balance, uv, vv, uu} = mantissas;

  // Products

  wire [3*IN-1:0] lefts = {balance, uv, uu}, rights = {balance, uv, vv};
  wire [3*IN-1:0] products;
  wire [2:0] products_valid;
  wire signed [IN-1:0] uu_vv, uv_uv, tilt;
  wire signed [COARSE-1:0] squared;
  wire unused_squared_valid;
  logic signed [IN-1:0] balance_q, spread;
  logic signed [WIDE-1:0] energy, image, det;
  logic [TAG_BITS-1:0] tag;
  logic energy_valid, spread_valid, det_valid;

  genvar n;
  generate
    for (n = 0; n < 3; n = n + 1) begin : g_product
      fxmodel_serial_multiply #(
          .A_BITS(IN), .B_BITS(IN), .SHIFT(FRACTION), .OUT_BITS(IN), .BITS_A_CLOCK(fxmodel_pkg::WEIGHER_DIGIT)
      ) u_multiply (
          .clk, .rst, .in_valid, .a(lefts[n*IN+:IN]), .b(rights[n*IN+:IN]),
          .out_valid(products_valid[n]), .product(products[n*IN+:IN])
      );
    end
  endgenerate

  assign {tilt, uv_uv, uu_vv} = products;

  fxmodel_serial_multiply #(
      .A_BITS(TOP), .B_BITS(TOP), .OUT_BITS(COARSE), .BITS_A_CLOCK(fxmodel_pkg::WEIGHER_DIGIT),
      .SHIFT(2 * fxmodel_pkg::ENERGY_FRACTION - fxmodel_pkg::SHAPE_FRACTION)
  ) u_square (
      .clk, .rst, .in_valid(energy_valid), .a(energy[IN-:TOP]), .b(energy[IN-:TOP]),
      .out_valid(unused_squared_valid), .product(squared)
  );

  always_ff @(posedge clk) begin
    if (in_valid) {tag, balance_q, energy} <= {in_tag, balance, WIDE'(uu) + WIDE'(vv)};
    image  <= energy - (WIDE'(balance_q) <<< 1);
    spread <= uu_vv - uv_uv;
    det    <= WIDE'(spread) - WIDE'(tilt);
    {energy_valid, spread_valid, det_valid} <= rst ? '0 : {in_valid, &products_valid, spread_valid};
  end

  // Thresholds, against energy^2. |x| / (p1 + p2) is 0.35 at an eighth, and 0.25 at 3/16.

  wire signed [COARSE-1:0] coarse_spread = COARSE'($signed(spread[IN-1-:COARSE-2]));
  wire signed [COARSE-1:0] coarse_tilt = COARSE'($signed(tilt[IN-1-:COARSE-2]));
  wire signed [COARSE-1:0] coarse_det = det[WIDE-1-:COARSE];
  logic signed [COARSE-1:0] three_sixteenths;
  logic precise, very_alike, alike;

  always_ff @(posedge clk) begin
    three_sixteenths <= (squared >>> 3) + (squared >>> 4);
    if (det_valid) begin
      out_tag    <= tag;
      precise    <= coarse_det < squared >>> 8;
      very_alike <= coarse_spread <= squared >>> 3;
      alike      <= coarse_spread <= three_sixteenths;
      even       <= coarse_tilt < squared >>> 3;
    end
  end

  assign mirrored = very_alike || (precise && alike);

  // Logarithms. Rounding can leave either word just below zero.

  wire [2*WIDE-1:0] terms = {det, image};
  wire [2*LOGARITHM-1:0] leads;
  wire [2*OCTAVE-1:0] shifts;
  wire [1:0] logarithms_valid;
  wire [LOGARITHM-1:0] det_lead, image_lead;
  wire [OCTAVE-1:0] det_shift, image_shift;

  generate
    for (n = 0; n < 2; n = n + 1) begin : g_logarithm
      wire [WIDE-1:0] term = terms[n*WIDE+:WIDE];

      fxmodel_normaliser #(
          .COUNT(1), .IN(WIDE), .OUT(LOGARITHM), .CYCLES(fxmodel_pkg::LOGARITHM_CYCLES)
      ) u_normaliser (
          .clk, .rst, .in_valid(det_valid), .values((term[WIDE-1] ? '0 : term) | WIDE'(1)),
          .out_valid(logarithms_valid[n]), .mantissas(leads[n*LOGARITHM+:LOGARITHM]),
          .shift(shifts[n*OCTAVE+:OCTAVE])
      );
    end
  endgenerate

  assign {det_lead, image_lead, det_shift, image_shift} = {leads, shifts};

  always_ff @(posedge clk) begin
    quarters  <= {det_shift - image_shift, 2'b00} + QUARTERS'(image_lead) - QUARTERS'(det_lead);
    out_valid <= &logarithms_valid && !rst;
  end
endmodule

`default_nettype wire
