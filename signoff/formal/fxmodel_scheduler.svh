  // What the order lists, and has yet to be given. Its top bits are {block, due, training}.
  (* hierconn *) wire [7:0] \u_order.f_count , \u_blocks.f_count , \u_outcomes.f_count , \u_trainings.f_count ;
  (* hierconn *) wire [BLOCKS+1:0] \u_order.f_top[0].bits , \u_order.f_top[1].bits , \u_order.f_top[2].bits ;
  (* hierconn *) wire [BLOCKS+1:0] \u_order.f_used ;
  (* hierconn *) wire [7:0] \u_order.f_top[0].ones , \u_order.f_top[1].ones , \u_order.f_top[2].ones ;
  (* hierconn *) wire \u_order.f_top[0].counted , \u_order.f_top[1].counted , \u_order.f_top[2].counted ;
  (* hierconn *) wire [7:0] \u_outcomes.f_top[0].ones ;
  (* hierconn *) wire \u_outcomes.f_top[0].counted ;
  (* hierconn *) wire [3:0] \u_order.f_newest ;
  logic f_started = 1'b0;
  wire [7:0] f_due = \u_order.f_top[1].ones + \u_order.f_top[2].ones ;
  wire [7:0] f_blocks_missing = \u_order.f_top[0].ones + block_joins - block_gone - \u_blocks.f_count ;
  wire [7:0] f_outcomes_missing = \u_order.f_top[2].ones + training_joins - outcome_valid - \u_outcomes.f_count ;
  wire [7:0] f_sums_missing = \u_outcomes.f_top[0].ones - \u_trainings.f_count ;
  wire f_newest_trains = training_joins || (!block_joins && \u_order.f_count != 0 && \u_order.f_newest [1]);

  always @(posedge clk) f_started <= 1'b1;
  always @(*)
    if (f_started) begin
      assert (\u_order.f_top[0].counted && \u_order.f_top[1].counted && \u_order.f_top[2].counted );
      assert (\u_outcomes.f_top[0].counted );
      assert ((\u_order.f_top[0].bits | \u_order.f_top[2].bits ) == \u_order.f_used );
      assert ((\u_order.f_top[1].bits & \u_order.f_top[2].bits ) == 0);
      if (block_gone) assert (listed && lists_block && lists_training);
    end
