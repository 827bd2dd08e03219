  // One operation after a reset; everything that the reset leaves alone starts as anything.
  localparam int F_DONE = 1 + BITS + 3;
  localparam int F_WIDE = WIDE + BITS + 2;
  localparam logic [F_WIDE-1:0] F_TWO = F_WIDE'(1) << (IN_FRACTION + BITS - fxmodel_pkg::RECIPROCAL_OCTAVES);

  logic [7:0] f_clock = '0;
  logic signed [WIDE-1:0] f_operand;
  wire [F_WIDE-1:0] f_divisor = $unsigned(f_operand);
  wire [F_WIDE-1:0] f_twice_product = {reciprocal, 1'b0} * f_divisor;

  always @(*) assume (rst == (f_clock == 0) && in_valid == (f_clock == 1) && operand <= 1 << IN_FRACTION);

  always @(posedge clk) begin
    f_clock <= f_clock + 1'b1;
    if (in_valid) f_operand <= operand;
    if (f_clock != 0) is_on_time : assert (out_valid == (f_clock == F_DONE));
    if (f_clock == F_DONE) begin
      if (f_operand < 1 << SMALLEST_BIT) is_zero : assert (reciprocal == 0);
      else is_nearest : assert (f_twice_product < F_TWO + f_divisor && F_TWO < f_twice_product + f_divisor);
      reaches_its_largest : cover (reciprocal[BITS-1]);
      meets_zero : cover (f_operand == 0);
    end
  end
