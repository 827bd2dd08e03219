// From normalised moments to the compensator's coefficients: gain = 1/(2D) - 1/2, phase = b/D.
// Out of range they mean nothing. Each stage works on its own job, and the mantissas hold through
// the first. If SHARED, products take turns, and the mantissas hold until the result.
`default_nettype none

module fxmodel_solve #(
    parameter bit SHARED   = fxmodel_pkg::CORE_SHARED != 0,  // one job at a time
    parameter int TAG_BITS = 1,                              // of a tag
    parameter int IN       = fxmodel_pkg::MANTISSA_BITS,     // of a mantissa
    parameter int OUT      = fxmodel_pkg::COEFFICIENT_BITS   // of a coefficient
) (
    input  wire                clk,           // rising edge
    input  wire                rst,           // synchronous
    input  wire                in_valid,      // one clock
    input  wire [TAG_BITS-1:0] in_tag,        // read with `in_valid`
    input  wire [    3*IN-1:0] mantissas,     // {uv, vv, uu}
    output wire                out_valid,     // one clock, with the other outputs
    output wire [TAG_BITS-1:0] out_tag,       // the job's `in_tag`
    output wire                out_of_range,  // the mismatch is larger than any supported
    output wire [   2*OUT-1:0] coefficients   // {phase, gain}
);
  localparam int NUM = fxmodel_pkg::NUMERATOR_BITS;
  localparam int RECIPROCAL = fxmodel_pkg::RECIPROCAL_BITS;
  localparam int QUOTIENT = fxmodel_pkg::QUOTIENT_BITS;
  localparam int SIXTEENTH = fxmodel_pkg::QUOTIENT_FRACTION - 4;
  localparam int HALVED = fxmodel_pkg::NUMERATOR_FRACTION + fxmodel_pkg::RECIPROCAL_FRACTION + 1;

  wire fractions_valid, reciprocal_valid;
  wire [TAG_BITS-1:0] fractions_tag, reciprocal_tag;
  wire [2*NUM-1:0] numerators, waiting, multiplied;
  wire [fxmodel_pkg::DETERMINANT_BITS-1:0] denominator;
  wire [RECIPROCAL-1:0] reciprocal;
  wire [2*QUOTIENT-1:0] quotients;
  wire [1:0] supported;

  fxmodel_fractions #(.SHARED(SHARED), .TAG_BITS(TAG_BITS)) u_fractions (
      .clk, .rst, .in_valid, .in_tag, .mantissas,
      .out_valid(fractions_valid), .out_tag(fractions_tag), .numerators, .denominator
  );

  fxmodel_reciprocal #(.HELD(SHARED)) u_reciprocal (
      .clk, .rst, .in_valid(fractions_valid), .operand(denominator),
      .out_valid(reciprocal_valid), .reciprocal
  );
  fxmodel_stage #(.BITS(TAG_BITS + 2 * NUM), .SHARED(SHARED)) u_beside_reciprocal (
      .clk, .take(fractions_valid), .value({fractions_tag, numerators}), .held({reciprocal_tag, waiting})
  );

  fxmodel_stage #(.BITS(TAG_BITS + 2 * NUM), .SHARED(SHARED)) u_beside_quotients (
      .clk, .take(reciprocal_valid), .value({reciprocal_tag, waiting}), .held({out_tag, multiplied})
  );
  fxmodel_serial_multiply #(
      .COUNT(2), .SHARED(SHARED), .A_BITS(NUM), .B_BITS(RECIPROCAL), .B_SIGNED(1'b0),
      .SHIFT(HALVED - OUT), .OUT_BITS(QUOTIENT)
  ) u_multiply (
      .clk, .rst, .in_valid(reciprocal_valid), .a(multiplied), .b({2{reciprocal}}), .out_valid,
      .products(quotients)
  );

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_quotient
      localparam int TOP = QUOTIENT - SIXTEENTH;
      localparam int LOW = n == 0 ? fxmodel_pkg::GAIN_LOW : fxmodel_pkg::PHASE_LOW;
      localparam int HIGH = n == 0 ? fxmodel_pkg::GAIN_HIGH : fxmodel_pkg::PHASE_HIGH;
      // One bit for each sixteenth, from the most negative.
      localparam logic [(1<<TOP)-1:0] IN_RANGE = (1 << TOP)'((1 << (HIGH - LOW)) - 1) << ((1 << (TOP - 1)) + LOW);

      wire [TOP-1:0] sixteenths = quotients[n*QUOTIENT+SIXTEENTH+:TOP];

      assign supported[n] = IN_RANGE[{!sixteenths[TOP-1], sixteenths[TOP-2:0]}];
    end
  endgenerate

  // 1/(2D) lies between 0 and 1, so taking 1/2 from it flips one bit.
  assign coefficients = {quotients[QUOTIENT+:OUT], !quotients[OUT-1], quotients[OUT-2:0]};
  assign out_of_range = !(&supported);
endmodule

`default_nettype wire
