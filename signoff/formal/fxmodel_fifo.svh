  // Any one word, chosen by the solver, is followed from its push to its pop.
  (* anyseq *) logic f_choose;
  logic f_started = 1'b0, f_following = 1'b0;
  logic [BITS-1:0] f_word;
  logic [ADDRESS_BITS+1:0] f_count, f_ahead;

  wire f_pop = out_valid && out_ready;
  wire [ADDRESS_BITS+1:0] f_in_registers = (ADDRESS_BITS + 2)'(out_valid) + fetch_valid;
  wire [ADDRESS_BITS-1:0] f_address = fetched + f_ahead - f_in_registers;

  always @(posedge clk) begin
    f_started <= 1'b1;
    f_count   <= f_count + push - f_pop;
    if (!f_following) {f_following, f_word, f_ahead} <= {push && f_choose, push_data, f_count - f_pop};
    else if (f_pop) {f_following, f_ahead} <= {f_ahead != 0, f_ahead - 1'b1};
    if (rst) {f_following, f_count} <= '0;
  end

  always @(posedge clk)
    if (f_started) begin
      never_overflows : assert (level <= DEPTH);
      holds_every_word_once : assert (f_count == level + f_in_registers);
      if (f_following) begin
        is_still_inside : assert (f_ahead < f_count);
        if (f_ahead == 0 && out_valid) leaves_in_its_turn : assert (out_data == f_word);
        else if (f_ahead < f_in_registers) is_fetched_intact : assert (fetch_data == f_word);
        else is_stored_intact : assert (words[f_address] == f_word);
      end
      if ($past(f_started && !rst)) begin
        if ($past(out_valid && !out_ready)) waits_for_ready : assert (out_valid && $stable(out_data));
        if ($past(fetch_valid)) offers_what_it_fetched : assert (out_valid);
        if ($past(level != 0)) fetches_what_it_stored : assert (fetch_valid);
      end
      if ($past(rst)) is_idle_after_reset : assert (!out_valid);
      delivers_a_word : cover (f_following && f_ahead == 0 && f_pop);
    end
