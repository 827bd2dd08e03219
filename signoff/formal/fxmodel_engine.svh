  // Where each sample is: in the output queue, the compensator, the buffer or the input register.
  localparam int F_WORD = 2 * OUT + 2;
  localparam int F_TRANSIT = TO_OUTPUT;

  (* hierconn *) wire [7:0] \u_output.f_count , \u_buffer.f_count ;
  logic f_started = 1'b0;
  logic [F_TRANSIT-1:0] f_valids;
  wire [7:0] f_past_buffer = \u_output.f_count + $countones(f_valids);
  wire [7:0] f_count = f_past_buffer + \u_buffer.f_count + accepted;

  always @(posedge clk) begin
    f_started <= 1'b1;
    f_valids  <= rst ? '0 : {f_valids, leaves};
    if (f_started && !$past(rst) && !$past(leaves && head_updates))
      coefficients_change_only_at_an_update : assert ($stable(applied));
  end

`ifdef ORDER
  // {marker, last, d_q, d_i} from {marker, last, pair}, under a bit that says u + v was even.
  function automatic logic [F_WORD:0] f_sample(input logic [PAIRS+1:0] word);
    logic [IN:0] re, im;
    re = word[0+:IN+1] + word[2*(IN+1)+:IN+1];
    im = word[IN+1+:IN+1] + word[3*(IN+1)+:IN+1];
    f_sample = {!re[0] && !im[0], word[PAIRS+:2], im[IN:1], re[IN:1]};
  endfunction

  (* hierconn *) wire [7:0] \u_output.f_position , \u_buffer.f_position ;
  (* hierconn *) wire [F_WORD-1:0] \u_output.f_word ;
  (* hierconn *) wire [PAIRS+2:0] \u_buffer.f_word ;
  wire [7:0] f_position;  // driven from outside; 0 is the next to leave
  logic [F_TRANSIT*(F_WORD+1)-1:0] f_transit;
  logic [7:0] f_before;
  logic [F_WORD-1:0] f_word;
  logic f_exact;

  always @(posedge clk) f_transit <= {f_transit, f_sample({head_marker, head_last, head_pair})};

  assign \u_output.f_position = f_position;
  assign \u_buffer.f_position = f_position - f_past_buffer;

  always @(*) begin
    {f_exact, f_word} = f_sample(f_position - f_past_buffer < \u_buffer.f_count ? \u_buffer.f_word : {marker, last, pair});
    f_before = \u_output.f_count ;
    if (f_position < f_before) {f_exact, f_word} = {1'b1, \u_output.f_word };
    for (int k = F_TRANSIT - 1; k >= 0; k--) begin
      if (f_valids[k] && f_position == f_before) {f_exact, f_word} = f_transit[k*(F_WORD+1)+:F_WORD+1];
      f_before = f_before + f_valids[k];
    end
  end
`else
  // Every update inside has its result on the way, but for a first one that needs none.
  (* hierconn *) wire [SAMPLES+1:0] \u_buffer.f_top[0].bits , \u_buffer.f_top[1].bits ;
  (* hierconn *) wire [PAIRS+2:0] \u_buffer.f_oldest , \u_buffer.f_newest ;
  (* hierconn *) wire [7:0] \u_buffer.f_top[0].ones ;
  (* hierconn *) wire \u_buffer.f_top[0].counted , \u_sequencer.after_first ;
  wire [7:0] f_buffered = \u_buffer.f_count + accepted;
  wire [7:0] f_updates = \u_buffer.f_top[0].ones + 8'(accepted && updated);
  wire f_newest_is_marked = accepted ? marker && updated : &\u_buffer.f_newest [PAIRS+1+:2];

`ifdef IN_BLOCKS
  (* hierconn *) wire [7:0] \g_blocks.u_estimates.f_promised ;
  (* hierconn *) wire \g_blocks.u_estimates.f_open , \g_blocks.u_estimates.u_block_counter.started ;
  wire f_open = \g_blocks.u_estimates.f_open ;
  wire f_first_is_inside = \g_blocks.u_estimates.u_block_counter.started && !\u_sequencer.after_first ;
  wire [1:0] f_first = \u_buffer.f_count != 0 ? \u_buffer.f_oldest [PAIRS+1+:2] : {updated, marker};
  wire f_needs_none = f_first_is_inside && !(fxmodel_pkg::HAS_Q && f_first[0]);

  always @(*)
    if (f_started) begin
      assert (\g_blocks.u_estimates.f_promised + 8'(f_needs_none) == f_updates);
      if (f_first_is_inside) assert (f_buffered != 0 && f_first[1]);
      if (!\g_blocks.u_estimates.u_block_counter.started ) assert (f_buffered == 0 && !\u_sequencer.after_first );
    end
`else
  (* hierconn *) wire [7:0] \g_frames.u_estimates.f_promised ;
  (* hierconn *) wire \g_frames.u_estimates.f_open ;
  wire f_open = \g_frames.u_estimates.f_open ;

  always @(*)
    if (f_started) begin
      assert (\u_buffer.f_top[0].bits == \u_buffer.f_top[1].bits && (!accepted || updated == marker));
      assert (\g_frames.u_estimates.f_promised == f_updates + 8'(!fxmodel_pkg::HAS_Q && \u_sequencer.after_first ));
    end
`endif

  always @(*) if (f_started) assert (\u_buffer.f_top[0].counted );
  always @(*) if (f_started && f_open && fxmodel_pkg::HAS_Q) assert (f_buffered != 0 && f_newest_is_marked);

`ifdef HAS_CONTROLS
  (* hierconn *) wire [7:0] \g_controls.u_controls.f_count ;
  always @(*) if (f_started) assert (\g_controls.u_controls.f_count == f_updates);
`endif
`endif
