  localparam logic signed [WIDE-1:0] F_HIGHEST = (1 << (OUT_BITS - 1)) - 1;
  localparam logic signed [WIDE-1:0] F_LOWEST = -(1 << (OUT_BITS - 1));

  logic [1:0] f_started = '0;
  logic signed [WIDE-1:0] f_first, f_second;
  wire f_above = f_second > F_HIGHEST;
  wire f_below = f_second < F_LOWEST;

  always @(posedge clk) begin
    {f_started, f_second, f_first} <= {f_started[0], 1'b1, f_first, rounded};
    if (f_started[1]) begin
      clamps : assert (narrowed == (f_above ? F_HIGHEST : f_below ? F_LOWEST : f_second));
      says_so : assert (saturated == (f_above || f_below));
      saturates_high : cover (f_above);
      saturates_low : cover (f_below);
      just_fits : cover (f_second == F_HIGHEST);
    end
  end
