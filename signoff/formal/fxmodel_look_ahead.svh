  // Blocks of two samples, the shortest that keep an update and a block's end apart, and the
  // credit that by_blocks keeps.
  logic f_started = 1'b0;
  logic f_second, f_ended;
  logic [7:0] f_owed, f_estimates, f_quiet;
  wire f_takes = out_valid && out_ready;
  wire [7:0] f_queued = 8'((PLACE + 1)'(oldest + 1'b1));
  wire [UPDATES-1:0] f_in_use = ~({UPDATES{1'b1}} << f_queued);

  always @(*) begin
    if (!f_started) assume (rst);
    assume (updates == !f_second && ends_block == f_second);
    if (f_owed >= UPDATES - 1) assume (!accept);
  end

  always @(posedge clk) begin
    f_started   <= 1'b1;
    f_second    <= !rst && (f_second ^ accept);
    f_ended     <= !rst && (accept ? last : f_ended);
    f_quiet     <= rst || accept ? '0 : f_quiet + (f_quiet < 8);
    f_owed      <= rst ? '0 : f_owed + (accept && updates) - f_takes;
    f_estimates <= rst ? '0 : f_estimates + due - (f_takes && estimated);
  end

  always @(*)
    if (f_started) begin
      assert (waiting + started <= fxmodel_pkg::LOOK_AHEAD && dismissed <= fxmodel_pkg::LOOK_AHEAD);
      assert (f_owed < UPDATES && f_queued < UPDATES && f_quiet <= 8);
      if (!f_second) assert (left < fxmodel_pkg::LOOK_AHEAD);
      if (f_ended && !drains) assert (left == 0);
      one_answer_each : assert (f_owed == f_queued + out_valid + waiting + started + dismissed);
      one_estimate_each : assert (f_estimates == $countones(answers & f_in_use) + (out_valid && estimated));
      if (f_ended && f_quiet > 4) a_stream_drains : assert (out_valid || f_owed == 0 || f_queued != 0);
      takes_an_estimate : cover (f_takes && estimated);
      dismisses_two : cover (dismissed == 2 && f_estimates != 0);
    end
