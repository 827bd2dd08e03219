  // The queues prove their own order. These join them: what one lets go, the next one takes.
  localparam int F_TRANSIT = 7;

  logic f_started = 1'b0;
  logic [3*F_TRANSIT-1:0] f_transit;  // {valid, marker, last} of the samples in the compensator
  wire [2:0] f_due = f_transit[3*F_TRANSIT-1-:3];
  wire [IN-1:0] f_d_re = s_axis_tdata[0+:IN];
  wire [IN:0] f_twice_d_re = pair[0+:IN+1] + pair[2*(IN+1)+:IN+1];

  always @(*) begin
    if (!f_started) assume (rst);
    // The estimator's results are free, in value and in time, as long as their queue has room.
    assume (!result_valid || unused_room);
  end

  always @(posedge clk) begin
    f_started <= 1'b1;
    f_transit <= rst ? '0 : {f_transit, head_valid && head_ready, head_marker, head_last};

    if (f_started) begin
      each_beat_is_buffered_once : assert (accepted == $past(s_axis_tvalid && s_axis_tready && !rst));
      with_its_own_tags : assert ({marker, last} == $past({s_axis_tuser, s_axis_tlast}));
      and_its_own_data : assert (f_twice_d_re == {$past(f_d_re), 1'b0});
      each_sample_is_corrected_once : assert (corrected_valid == f_due[2] && released == f_transit[2]);
      from_its_own_data : assert (released_pair == $past(head_pair));
      if (corrected_valid) and_keeps_its_tags : assert (corrected_tag == f_due[1:0]);

      if (!$past(rst) && !(released && released_tag[1])) begin
        coefficients_change_only_with_a_marker : assert ($stable(applied) && $stable({estimate_gain, estimate_phase}));
      end
      if ($past(m_axis_tvalid && !m_axis_tready && !rst)) begin
        output_waits : assert (m_axis_tvalid && $stable({m_axis_tdata, m_axis_tuser, m_axis_tlast}));
      end

      coefficients_do_change : cover (!$past(rst) && !$stable(applied));
      a_frame_comes_out_after_a_stall : cover (m_axis_tvalid && m_axis_tready && m_axis_tuser && $past(m_axis_tvalid && !m_axis_tready));
      the_output_queue_fills : cover (m_axis_tvalid && !output_has_room);
    end
  end
