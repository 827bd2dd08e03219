  // What the order lists, and has yet to be given.
  (* hierconn *) wire [7:0] \u_order.f_count , \u_blocks.f_count , \u_outcomes.f_count , \u_trainings.f_count ;
  (* hierconn *) wire [BLOCKS+1:0] \u_order.f_top[0].bits , \u_order.f_top[1].bits , \u_order.f_top[2].bits ;
  (* hierconn *) wire [TRAININGS+1:0] \u_outcomes.f_top[0].bits ;
  (* hierconn *) wire [3:0] \u_order.f_newest ;
  logic f_started = 1'b0;
  wire [BLOCKS+1:0] f_blocks = \u_order.f_top[0].bits , f_trainings = \u_order.f_top[2].bits ;
  wire [BLOCKS+1:0] f_due_blocks = \u_order.f_top[1].bits ;
  wire [7:0] f_due = $countones(f_trainings | f_due_blocks);
  wire [7:0] f_blocks_missing = $countones(f_blocks) + block_joins - block_gone - \u_blocks.f_count ;
  wire [7:0] f_outcomes_missing = $countones(f_trainings) + training_joins - outcome_valid - \u_outcomes.f_count ;
  wire [7:0] f_sums_missing = $countones(\u_outcomes.f_top[0].bits ) - \u_trainings.f_count ;
  wire f_newest_trains = training_joins || (!block_joins && \u_order.f_count != 0 && \u_order.f_newest [1]);

  always @(posedge clk) f_started <= 1'b1;
  always @(*)
    if (f_started) begin
      assert ($countones(f_blocks | f_trainings) == \u_order.f_count && (f_due_blocks & f_trainings) == 0);
      if (block_gone) assert (listed && lists_block && lists_training);
    end
