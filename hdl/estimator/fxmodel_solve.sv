// From normalised moments to the compensator's coefficients: gain = 1/(2D) - 1/2, phase = b/D.
// They are zero when out of range. Each stage works on its own frame.
`default_nettype none

module fxmodel_solve #(
    parameter int TAG_BITS = 1,
    parameter int IN       = fxmodel_pkg::MANTISSA_BITS,
    parameter int OUT      = fxmodel_pkg::COEFFICIENT_BITS
) (
    input  wire                 clk,
    input  wire                 rst,
    input  wire                 in_valid,
    input  wire  [TAG_BITS-1:0] in_tag,        // comes out with the result
    input  wire  [    3*IN-1:0] mantissas,
    output logic                out_valid,
    output logic [TAG_BITS-1:0] out_tag,
    output logic                out_of_range,
    output logic [   2*OUT-1:0] coefficients   // {phase, gain}
);
  localparam int NUM = fxmodel_pkg::NUMERATOR_BITS;
  localparam int RECIPROCAL = fxmodel_pkg::RECIPROCAL_BITS;
  localparam int QUOTIENT = fxmodel_pkg::QUOTIENT_BITS;
  localparam int SIXTEENTH = fxmodel_pkg::QUOTIENT_FRACTION - 4;
  localparam int HALVED = fxmodel_pkg::NUMERATOR_FRACTION + fxmodel_pkg::RECIPROCAL_FRACTION + 1;

  wire fractions_valid, reciprocal_valid;
  wire [TAG_BITS-1:0] fractions_tag;
  wire [2*NUM-1:0] numerators;
  wire [fxmodel_pkg::DETERMINANT_BITS-1:0] denominator;
  wire [RECIPROCAL-1:0] reciprocal;
  wire [2*QUOTIENT-1:0] quotients;
  wire [1:0] quotients_valid, supported;
  logic [2*NUM-1:0] waiting;
  logic [TAG_BITS-1:0] reciprocal_tag, quotients_tag;

  fxmodel_fractions #(.TAG_BITS(TAG_BITS)) u_fractions (
      .clk, .rst, .in_valid, .in_tag, .mantissas,
      .out_valid(fractions_valid), .out_tag(fractions_tag), .numerators, .denominator
  );

  fxmodel_reciprocal u_reciprocal (
      .clk, .rst, .in_valid(fractions_valid), .operand(denominator),
      .out_valid(reciprocal_valid), .reciprocal
  );

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_quotient
      localparam int TOP = QUOTIENT - SIXTEENTH;
      localparam logic signed [TOP-1:0] LOW = TOP'(n == 0 ? fxmodel_pkg::GAIN_LOW : fxmodel_pkg::PHASE_LOW);
      localparam logic signed [TOP-1:0] HIGH = TOP'(n == 0 ? fxmodel_pkg::GAIN_HIGH : fxmodel_pkg::PHASE_HIGH);

      wire signed [TOP-1:0] sixteenths = quotients[n*QUOTIENT+SIXTEENTH+:TOP];

      fxmodel_serial_multiply #(
          .A_BITS(NUM), .B_BITS(RECIPROCAL + 1), .SHIFT(HALVED - OUT), .OUT_BITS(QUOTIENT)
      ) u_multiply (
          .clk,
          .rst,
          .in_valid(reciprocal_valid),
          .a(waiting[n*NUM+:NUM]),
          .b({1'b0, reciprocal}),
          .out_valid(quotients_valid[n]),
          .product(quotients[n*QUOTIENT+:QUOTIENT])
      );

      assign supported[n] = sixteenths >= LOW && sixteenths < HIGH;
    end
  endgenerate

  // 1/(2D) lies between 0 and 1, so taking 1/2 from it flips one bit.
  wire [OUT-1:0] gain = {!quotients[OUT-1], quotients[OUT-2:0]};

  always_ff @(posedge clk) begin
    if (fractions_valid) {reciprocal_tag, waiting} <= {fractions_tag, numerators};
    if (reciprocal_valid) quotients_tag <= reciprocal_tag;
    out_valid    <= &quotients_valid && !rst;
    out_tag      <= quotients_tag;
    out_of_range <= !(&supported);
    coefficients <= &supported ? {quotients[QUOTIENT+:OUT], gain} : '0;
  end
endmodule

`default_nettype wire
