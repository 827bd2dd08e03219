  // One result is promised for each marker. Each counted outcome has its estimate on the way.
  (* hierconn *) wire [7:0] \u_outcomes.f_count , \u_results.f_count , \u_outcomes.f_top[0].ones ;
  (* hierconn *) wire \u_outcomes.f_top[0].counted ;
  (* hierconn *) wire [1:0] \u_estimator.f_busy ;
  (* hierconn *) wire \u_framer.open , \u_framer.ended , \u_framer.one_to_go ;
  logic f_started = 1'b0;
  wire f_open = \u_framer.open && !\u_framer.ended ;
  wire [7:0] f_promised = \u_outcomes.f_count + outcome_valid + \u_framer.open ;

  always @(posedge clk) f_started <= 1'b1;
  always @(*)
    if (f_started) begin
      assert (\u_outcomes.f_top[0].counted );
      assert (\u_outcomes.f_top[0].ones == \u_results.f_count + $countones(\u_estimator.f_busy ));
      if (\u_framer.open ) assert (\u_framer.one_to_go );
    end
