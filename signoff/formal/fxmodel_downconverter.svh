  logic f_started = 1'b0;
  logic [3*TO_QUEUE-1:0] f_transit;  // {keep, marker, last} of the samples in the filter

  always @(*) if (!f_started) assume (rst);

  always @(posedge clk) begin
    f_started <= 1'b1;
    f_transit <= rst ? '0 : {f_transit, tag};

    if (f_started) begin
      each_beat_is_fed_once : assert ((s_axis_tvalid && s_axis_tready) == (feed && !flushing));
      each_output_is_queued_once : assert ({filtered_valid, filtered_tag} == f_transit[3*TO_QUEUE-1-:3]);
      if ($past(m_axis_tvalid && !m_axis_tready && !rst)) begin
        output_waits : assert (m_axis_tvalid && $stable({m_axis_tdata, m_axis_tuser, m_axis_tlast}));
      end
      a_stream_ends_after_a_stall : cover (m_axis_tvalid && m_axis_tlast && $past(m_axis_tvalid && !m_axis_tready));
    end
  end
