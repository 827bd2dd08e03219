  // What a top level owes its user, said of its ports alone. It assumes only a reset at the start.
  // The top level says which output each input calls for: f_owed, when f_owes.
  logic f_started = 1'b0;
  logic [7:0] f_inside;
  wire f_accepts = s_axis_tvalid && s_axis_tready;
  wire f_delivers = m_axis_tvalid && m_axis_tready;

  always @(*) if (!f_started) assume (rst);

`ifdef PLANTED
  // Only while hunting a planted fault, which fewer choices make quicker to find.
  always @(*) if (f_started) assume (!rst && m_axis_tready);
`endif

  always @(posedge clk) begin
    f_started <= 1'b1;
    f_inside  <= rst ? '0 : f_inside + f_owes - f_delivers;
    if (f_started) begin
      if (m_axis_tvalid) nothing_is_made_up : assert (f_inside != 0);
      if ($past(m_axis_tvalid && !m_axis_tready && !rst))
        output_waits : assert (m_axis_tvalid && $stable({m_axis_tdata, m_axis_tuser, m_axis_tlast}));
    end
  end

`ifdef ORDER
  // Any one sample, chosen by the solver, is followed from port to port.
  (* anyseq *) logic f_choose;
  logic f_following;
  logic [7:0] f_ahead;
  logic [F_WORD-1:0] f_followed;
  wire [F_WORD-1:0] f_offered = {m_axis_tuser, m_axis_tlast, m_axis_tdata};

  always @(posedge clk) begin
    if (!f_following) {f_following, f_followed, f_ahead} <= {f_owes && f_choose, f_owed, f_inside - f_delivers};
    else if (f_delivers) {f_following, f_ahead} <= {f_ahead != 0, f_ahead - 1'b1};
    if (rst) f_following <= 1'b0;

    if (f_started) begin
      if (f_following && f_ahead == 0 && m_axis_tvalid) begin
        leaves_in_its_turn : assert (f_offered == f_followed);
        a_marker_leaves_after_a_stall : cover (m_axis_tuser && $past(m_axis_tvalid && !m_axis_tready));
      end
      if (!$past(rst) && !estimate_valid) estimates_are_announced : assert ($stable({estimate_gain, estimate_phase}));
      coefficients_do_change : cover (estimate_gain != 0);
    end
  end
`endif

`ifdef PROGRESS
  logic f_ended;

  always @(posedge clk) begin
    if (f_accepts || rst) f_ended <= s_axis_tlast && !rst;
    if (f_started) a_stream_drains : cover (f_delivers && f_ended && f_inside == 1);
  end
`endif

`ifdef PATIENCE
  // If the source keeps offering, or its last sample had tlast, the next output comes in time.
  logic [`PATIENCE:0] f_waited = '0;

  always @(posedge clk) begin
    f_waited <= {f_waited, !rst && !m_axis_tvalid && (s_axis_tvalid || (f_ended && f_inside != 0))};
    leaves_in_time : assert (!(&f_waited));
  end
`endif
