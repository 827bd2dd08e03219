  // Words are counted at each side. Any one, chosen by the solver, is followed across.
  localparam int F_BITS = ADDRESS_BITS + 1;
  localparam int F_PATIENCE = 6;

  (* anyconst *) logic [F_BITS-1:0] f_chosen;
  logic [F_BITS-1:0] f_in, f_out;
  logic [BITS-1:0] f_word;
  logic [2:0] f_waited;
  logic f_stalled;

  always @(posedge in_clk) if (push && f_in == f_chosen) f_word <= push_data;
  always @(posedge in_clk or posedge in_rst)
    if (in_rst) f_in <= '0;
    else f_in <= f_in + push;
  always @(posedge out_clk or posedge out_rst)
    if (out_rst) {f_out, f_waited, f_stalled} <= '0;
    else begin
      f_out     <= f_out + (out_valid && out_ready);
      f_waited  <= f_in != f_out && !out_valid ? f_waited + 1'b1 : '0;
      f_stalled <= out_valid && !out_ready;
    end

  always @(*) begin
    never_overfilled : assert (level <= 1 << ADDRESS_BITS);
    if (out_valid) nothing_is_made_up : assert (f_in != f_out);
    if (out_valid && f_out == f_chosen) leaves_in_its_turn : assert (out_data == f_word);
    if (f_stalled) output_waits : assert (out_valid);
    if (!out_valid) leaves_in_time : assert (f_waited < F_PATIENCE);
    every_place_is_used : cover (F_BITS'(f_in - f_out) == (1 << ADDRESS_BITS) + 2);
    a_word_waits_the_longest : cover (!out_valid && f_waited == F_PATIENCE - 1);
  end

`ifdef INVARIANTS
  // From the oldest view of the reader's count to the writer's own, the counts only rise.
  (* hierconn *) wire [5*F_BITS-1:0] \u_read.f_stages , \u_written.f_stages ;
  wire [10*F_BITS-1:0] f_counts = {\u_written.f_stages , \u_read.f_stages };
  wire [F_BITS-1:0] f_ahead = f_chosen - f_out;

  for (genvar n = 0; n < 9; n++) begin : f_stage
    wire [F_BITS-1:0] older = f_counts[n*F_BITS+:F_BITS] - seen_read;
    wire [F_BITS-1:0] newer = f_counts[(n+1)*F_BITS+:F_BITS] - seen_read;

    always @(*) assert (older <= newer);
    always @(*) if (n >= 4 && !out_valid && f_waited >= 9 - n) assert (f_counts[n*F_BITS+:F_BITS] != f_out);
  end

  always @(*) begin
    assert (f_in == written && F_BITS'(read - f_out) == 2'(fetch_valid) + out_valid);
    if (fetch_valid && f_ahead == out_valid) assert (fetched == f_word);
    if (F_BITS'(f_chosen - read) < F_BITS'(written - read)) assert (words[f_chosen[ADDRESS_BITS-1:0]] == f_word);
  end
`endif
