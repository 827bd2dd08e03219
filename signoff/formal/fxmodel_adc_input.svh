  // Either clock may tick or stand still at any moment. Only a reset at the start is assumed.
  logic f_ended, f_reset_asked, f_has_dropped;

  always @(*) if ($initstate) assume (near_rst && adc_rst);

  always @(posedge clk) f_reset_asked <= rst;
  always @(posedge adc_clk or posedge adc_rst)
    if (adc_rst) {f_ended, f_has_dropped} <= '0;
    else begin
      if (keep) f_ended <= \u_queue.push_data [BITS+1];
      if (adc_valid && !keep) f_has_dropped <= 1'b1;
    end

  (* hierconn *) wire [BITS+1:0] \u_queue.push_data ;

  always @(*) begin
    if ($initstate) assume (!f_reset_asked);
    if (f_reset_asked) one_clock_resets_both_sides : assert (near_rst && adc_rst);
    if (dropping) a_gap_follows_a_tlast : assert (f_ended);
    recovers_from_an_overrun : cover (f_has_dropped && !dropping && level != 0 && lost_samples != 0);
  end

`ifdef INVARIANTS
  (* hierconn *) wire [1:0] \u_reset.far_reset ;

  always @(*) assert ((dropping || !level[ADDRESS_BITS]) && \u_reset.far_reset != 2'b01);
`endif
