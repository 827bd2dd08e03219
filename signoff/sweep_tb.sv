// Holds the square root and the reciprocal to their definitions at the configured widths,
// for every STRIDE-th operand that the determinant can take.
`default_nettype none

module sweep_tb #(
    parameter longint STRIDE = 1
);
  localparam int FRACTION = fxmodel_pkg::DETERMINANT_FRACTION;
  localparam longint ONE = 64'd1 << FRACTION;
  localparam longint SMALLEST = ONE >> fxmodel_pkg::RECIPROCAL_OCTAVES;
  localparam longint TWO = 2 * ONE << fxmodel_pkg::RECIPROCAL_FRACTION;

  logic clk = 1'b0, rst = 1'b1, in_valid = 1'b0, has_root = 1'b0, has_reciprocal = 1'b0;
  longint x = -2 * ONE, count = 0;
  wire root_valid, reciprocal_valid;
  wire [FRACTION:0] root;
  wire [fxmodel_pkg::RECIPROCAL_BITS-1:0] reciprocal;
  wire signed [63:0] r = 64'(root), q = 64'(reciprocal);

  fxmodel_square_root u_root (
      .clk, .rst, .in_valid, .radicand(x[FRACTION+1:0]), .out_valid(root_valid), .root
  );
  fxmodel_reciprocal u_reciprocal (
      .clk, .rst, .in_valid, .operand(x[FRACTION+1:0]), .out_valid(reciprocal_valid), .reciprocal
  );

  initial forever #1 clk = !clk;

  always @(posedge clk) begin
    {rst, in_valid} <= {1'b0, rst};
    if (root_valid) has_root <= 1'b1;
    if (reciprocal_valid) has_reciprocal <= 1'b1;
    if (has_root && has_reciprocal) begin
      if (x <= 0 ? r != 0 : (2 * r - 1) * (2 * r - 1) > 4 * x * ONE || (2 * r + 1) * (2 * r + 1) < 4 * x * ONE)
        $fatal(1, "FAIL: the root of %0d is %0d", x, r);
      if (x < SMALLEST ? q != 0 : (2 * q - 1) * x > TWO || (2 * q + 1) * x < TWO)
        $fatal(1, "FAIL: the reciprocal of %0d is %0d", x, q);
      if (x == ONE) begin
        $display("PASS: %0d operands", count + 1);
        $finish;
      end
      x <= x + STRIDE < ONE ? x + STRIDE : ONE;
      count <= count + 1;
      {in_valid, has_root, has_reciprocal} <= 3'b100;
    end
  end
endmodule

`default_nettype wire
