  // Nothing is assumed of the manager. Each channel's handshakes are counted, and compared.
  localparam int F_PATIENCE = 4;

  logic f_started = 1'b0;
  logic [2:0] f_addresses, f_data, f_writes, f_answers, f_reads, f_read_answers, f_b_wait, f_r_wait;
  logic [ADDRESS_BITS-1:2] f_write_word, f_read_word;
  logic [31:0] f_write_data, f_read_data;
  logic [3:0] f_strobes;
  logic f_was_read;

  // What has been asked, and not yet answered.
  wire [2:0] f_open_addresses = f_addresses - f_answers, f_open_data = f_data - f_answers;
  wire [2:0] f_open_writes = f_writes - f_answers, f_open_reads = f_reads - f_read_answers;

  always @(*) begin
    if (!f_started) assume (rst);
    if (rst) takes_nothing_in_reset : assert (!s_axil_awready && !s_axil_wready && !s_axil_arready);
  end

  always @(posedge clk) begin
    f_started <= 1'b1;
    if (s_axil_awvalid && s_axil_awready)
      {f_addresses, f_write_word} <= {f_addresses + 1'b1, s_axil_awaddr[ADDRESS_BITS-1:2]};
    if (s_axil_wvalid && s_axil_wready)
      {f_data, f_strobes, f_write_data} <= {f_data + 1'b1, s_axil_wstrb, s_axil_wdata};
    if (s_axil_arvalid && s_axil_arready)
      {f_reads, f_read_word} <= {f_reads + 1'b1, s_axil_araddr[ADDRESS_BITS-1:2]};
    if (writing) f_writes <= f_writes + 1'b1;
    if (s_axil_bvalid && s_axil_bready) f_answers <= f_answers + 1'b1;
    if (s_axil_rvalid && s_axil_rready) f_read_answers <= f_read_answers + 1'b1;
    {f_was_read, f_read_data} <= {address == {f_read_word, 2'b00}, read_data};
    f_b_wait <= f_open_addresses != 0 && f_open_data != 0 && !s_axil_bvalid ? f_b_wait + 1'b1 : '0;
    f_r_wait <= f_open_reads != 0 && !s_axil_rvalid ? f_r_wait + 1'b1 : '0;
    if (rst) {f_addresses, f_data, f_writes, f_answers, f_reads, f_read_answers, f_b_wait, f_r_wait} <= '0;

    if (f_started) begin
      always_okay : assert (s_axil_bresp == 0 && s_axil_rresp == 0);
      one_response_a_write : assert (f_open_writes == 3'(s_axil_bvalid));
      if (s_axil_rvalid) one_response_a_read : assert (f_open_reads != 0);
      if (writing) begin
        waits_for_address_and_data : assert (f_addresses - f_writes == 3'd1 && f_data - f_writes == 3'd1);
        writes_what_was_sent : assert (address == {f_write_word, 2'b00} && write_data == f_write_data);
        obeys_the_strobes : assert (
            write_mask == {{8{f_strobes[3]}}, {8{f_strobes[2]}}, {8{f_strobes[1]}}, {8{f_strobes[0]}}});
      end
      if ($past(f_started && !rst)) begin
        if ($past(s_axil_bvalid && !s_axil_bready)) b_waits : assert (s_axil_bvalid);
        if ($past(s_axil_rvalid && !s_axil_rready)) r_waits : assert (s_axil_rvalid && $stable(s_axil_rdata));
        else if (s_axil_rvalid) reads_what_was_asked : assert (f_was_read && s_axil_rdata == f_read_data);
      end
      answers_soon : assert (f_b_wait <= F_PATIENCE && f_r_wait <= F_PATIENCE);
      if (f_open_addresses == 0) takes_an_address : assert (s_axil_awready || rst);
      if (f_open_data == 0) takes_data : assert (s_axil_wready || rst);
      if (f_open_reads == 0) takes_a_read : assert (s_axil_arready || rst);

      both_answers_wait : cover (s_axil_bvalid && s_axil_rvalid && !aw_free && !ar_free);
      data_comes_first : cover (writing && $past(!w_free && aw_free, 3));
    end
  end

`ifdef INVARIANTS
  always @(*)
    if (f_started) begin
      assert (f_addresses - f_writes == 3'(!aw_free) && f_data - f_writes == 3'(!w_free));
      assert (f_open_reads == 3'(!ar_free) + 3'(s_axil_rvalid));
      if (!aw_free) assert (write_word == f_write_word);
      if (!w_free) assert ({strobes, write_data} == {f_strobes, f_write_data});
      if (!ar_free) assert (read_word == f_read_word);
    end
`endif
