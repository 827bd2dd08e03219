  // Every event that is due has its result on the way, and the credit counts them.
  (* hierconn *) wire [7:0] \u_results.f_count ;
  (* hierconn *) wire [1:0] \u_estimator.f_busy , \u_sums.f_busy ;
  (* hierconn *) wire \u_block_counter.at_edge , \u_block_counter.started , \u_block_counter.in_frame ;
  (* hierconn *) wire [$clog2(fxmodel_pkg::BLOCK)-1:0] \u_block_counter.place ;
  logic f_started = 1'b0;
  wire [7:0] f_estimated = \u_results.f_count + $countones(\u_estimator.f_busy );
  wire [7:0] f_summing = $countones(\u_sums.f_busy ) + row_last;
  wire [7:0] f_yet_to_join = \u_block_counter.at_edge && \u_block_counter.started ;

`ifdef HAS_Q
  (* hierconn *) wire [7:0] \g_trained.u_scheduler.f_due , \g_trained.u_scheduler.f_blocks_missing ;
  (* hierconn *) wire [7:0] \g_trained.u_scheduler.f_outcomes_missing , \g_trained.u_scheduler.f_sums_missing ;
  (* hierconn *) wire \g_trained.u_scheduler.f_newest_trains ;
  (* hierconn *) wire [1:0] \g_trained.u_training_sums.f_busy ;
  (* hierconn *) wire \g_trained.u_framer.open , \g_trained.u_framer.ended , \g_trained.u_framer.one_to_go ;
  wire f_open = \g_trained.u_framer.open && !\g_trained.u_framer.ended ;
  wire [7:0] f_promised = f_estimated + \g_trained.u_scheduler.f_due + promised;

  always @(*)
    if (f_started) begin
      assert (8'(\g_trained.u_scheduler.f_blocks_missing + f_yet_to_join) == f_summing);
      assert (\g_trained.u_scheduler.f_outcomes_missing == \g_trained.u_framer.open );
      assert (\g_trained.u_scheduler.f_sums_missing == $countones(\g_trained.u_training_sums.f_busy ));
      if (\g_trained.u_framer.open ) assert (\g_trained.u_framer.one_to_go && \g_trained.u_scheduler.f_newest_trains );
    end
`else
  wire f_open = 1'b0;
  wire [7:0] f_promised = f_estimated + f_summing - f_yet_to_join;
`endif

  always @(posedge clk) f_started <= 1'b1;
  always @(*)
    if (f_started) begin
      assert (\u_block_counter.place < fxmodel_pkg::BLOCK && \u_block_counter.at_edge == (\u_block_counter.place == 0));
      assert (ends_block == (\u_block_counter.place == fxmodel_pkg::BLOCK - 1));
      if (!\u_block_counter.started ) assert (\u_block_counter.at_edge && !\u_block_counter.in_frame );
      assert (8'(awaited) + promised == f_promised + redeemed);
    end
