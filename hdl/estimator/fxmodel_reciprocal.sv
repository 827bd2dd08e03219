// 1 / operand for operands from 2**-OCTAVES to 1, rounded to nearest; smaller ones give zero.
// Non-restoring, one bit a clock. Latency BITS + 3. The result holds until the next one.
`default_nettype none

module fxmodel_reciprocal #(
    parameter bit HELD        = 1'b0,                               // the operand holds until the result
    parameter int IN_FRACTION = fxmodel_pkg::DETERMINANT_FRACTION,  // bits, of the operand
    parameter int BITS        = fxmodel_pkg::RECIPROCAL_BITS        // of the result
) (
    input  wire                          clk,        // rising edge
    input  wire                          rst,        // synchronous
    input  wire                          in_valid,   // one clock
    input  wire signed [IN_FRACTION+1:0] operand,    // read with `in_valid`
    output logic                         out_valid,  // one clock
    output logic       [       BITS-1:0] reciprocal  // unsigned, with OCTAVES + 1 bits above the point
);
  localparam int WIDE = IN_FRACTION + 2;
  localparam int SMALLEST_BIT = IN_FRACTION - fxmodel_pkg::RECIPROCAL_OCTAVES;

  wire [WIDE-1:0] divisor;
  logic [WIDE-1:0] remainder;
  logic [BITS:0] digits;  // one more than the result, to round with
  wire [WIDE-1:0] next_remainder;
  wire too_small = divisor[WIDE-1] || divisor[WIDE-2:SMALLEST_BIT] == '0;
  wire running, unused_last, done;

  fxmodel_timer #(.CYCLES(BITS + 1)) u_timer (
      .clk, .rst, .start(in_valid), .running, .last(unused_last), .done
  );

  fxmodel_stage #(.BITS(WIDE), .SHARED(HELD)) u_divisor (
      .clk, .take(in_valid), .value(operand), .held(divisor)
  );

  fxmodel_add_sub #(.BITS(WIDE)) u_step (
      .a(remainder << 1), .b(divisor), .subtract(!remainder[WIDE-1]), .result(next_remainder)
  );

  always_ff @(posedge clk) begin
    if (in_valid) begin
      remainder <= WIDE'(1) << (SMALLEST_BIT - 1);
    end else if (running) begin
      digits    <= {digits[BITS-1:0], !next_remainder[WIDE-1]};
      remainder <= next_remainder;
    end
    // No reciprocal lies exactly halfway, so rounding up has no bias.
    if (done) reciprocal <= too_small ? '0 : digits[BITS:1] + BITS'(digits[0]);
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
