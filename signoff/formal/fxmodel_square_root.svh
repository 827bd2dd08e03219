  // One operation after a reset; everything that the reset leaves alone starts as anything.
  localparam int F_DONE = 1 + FRACTION + 4;

  logic [7:0] f_clock = '0;
  logic signed [FRACTION+1:0] f_radicand;
  wire [2*FRACTION+3:0] f_scaled = {f_radicand, {(FRACTION + 2) {1'b0}}};
  wire [2*FRACTION+3:0] f_half_above = {root, 1'b1}, f_half_below = {root - 1'b1, 1'b1};

  always @(*) assume (rst == (f_clock == 0) && in_valid == (f_clock == 1) && radicand <= 1 << FRACTION);

  always @(posedge clk) begin
    f_clock <= f_clock + 1'b1;
    if (in_valid) f_radicand <= radicand;
    if (f_clock != 0) is_on_time : assert (out_valid == (f_clock == F_DONE));
    if (f_clock == F_DONE) begin
      if (f_radicand <= 0) is_zero : assert (root == 0);
      else is_nearest : assert (f_half_below * f_half_below < f_scaled && f_scaled < f_half_above * f_half_above);
      reaches_one : cover (root == 1 << FRACTION);
      meets_a_negative_radicand : cover (f_radicand < 0);
    end
  end
