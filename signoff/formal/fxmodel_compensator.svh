  // With zero products it only delays d and its tags, which is all that the stream proofs take of it.
  localparam int F_WORD = 2 * fxmodel_pkg::OUTPUT_BITS + 2;

  logic f_started = 1'b0;
  logic [`LATENCY-1:0] f_valids;
  logic [`LATENCY*F_WORD-1:0] f_words;

  always @(*) begin
    if (!f_started) assume (rst);
    assume (!twice_d_re[0] && !twice_d_im[0]);  // which those proofs show
  end

  always @(posedge clk) begin
    f_started <= 1'b1;
    f_valids  <= rst ? '0 : {f_valids, in_valid};
    f_words   <= {f_words, in_tag, twice_d_im[IN-1:1], twice_d_re[IN-1:1]};
    if (f_started) begin
      is_on_time : assert (out_valid == f_valids[`LATENCY-1]);
      if (out_valid) passes_d : assert ({out_tag, corrected} == f_words[`LATENCY*F_WORD-1-:F_WORD]);
      passes_a_marker : cover (out_valid && out_tag[1]);
    end
  end
