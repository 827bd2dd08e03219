  if (SHIFT > 0) begin : g_narrowing
    wire signed [127:0] f_error = (128'(rounded) <<< SHIFT) - 128'(value);
    wire [127:0] f_distance = f_error < 0 ? -f_error : f_error;
    wire f_tie = f_distance == 128'd1 << (SHIFT - 1);

    always @(*) begin
      is_nearest : assert (f_distance <= 128'd1 << (SHIFT - 1));
      if (f_tie) ties_go_to_even : assert (!rounded[0]);
      a_tie_goes_up : cover (f_tie && f_error > 0 && value < 0);
      a_tie_goes_down : cover (f_tie && f_error < 0 && value > 0);
    end
  end else begin : g_widening
    always @(*) is_exact : assert (128'(rounded) == 128'(value) <<< -SHIFT);
  end
