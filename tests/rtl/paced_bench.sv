// A source at a fixed rate, a sink that stalls once, and registers written at random.
// Each trial starts from reset and stalls a little later than the last, unless the first one has
// a `longer` stall, which the others then follow without a reset. A trial prints the clocks in which
// a sample was refused, and the samples that still wait at its end.
// `TOP has registers. Data does not matter.
module paced_bench;
  logic clk = 0, rst = 1, s_axis_tuser = 0, s_axis_tlast = 0, m_axis_tready = 1;
  logic [`ADDRESS-1:0] s_axil_awaddr = 0;
  logic [31:0] s_axil_wdata = 0;
  integer clocks, spacing, lasts, trials, start, step, stall, after, longer;
  integer waiting = 0, refused = 0, since_marker, now, tick, trial;
  wire s_axis_tvalid = waiting != 0;
  wire s_axis_tready, s_axil_awready;

  `TOP u_top (
      .clk, .rst, .s_axis_tdata('0), .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
      .m_axis_tready, .s_axil_awaddr, .s_axil_awprot('0), .s_axil_awvalid(1'b1), .s_axil_awready,
      .s_axil_wdata, .s_axil_wstrb('1), .s_axil_wvalid(1'b1), .s_axil_bready(1'b1),
      .s_axil_araddr('0), .s_axil_arprot('0), .s_axil_arvalid(1'b0), .s_axil_rready(1'b1)
  );

  always #1 clk = !clk;

  function automatic bit one_in(input integer n);
    one_in = n > 0 && $unsigned($random) % n == 0;
  endfunction

  initial begin
    if (!($value$plusargs("clocks=%d", clocks) && $value$plusargs("spacing=%d", spacing)
        && $value$plusargs("lasts=%d", lasts) && $value$plusargs("trials=%d", trials)
        && $value$plusargs("start=%d", start) && $value$plusargs("step=%d", step)
        && $value$plusargs("stall=%d", stall) && $value$plusargs("after=%d", after)
        && $value$plusargs("longer=%d", longer)))
      $fatal(1, "a setting is missing");
    stall = stall + longer;
    for (trial = 0; trial < trials; trial = trial + 1) begin
      if (trial == 0 || longer == 0) begin
        {rst, s_axis_tuser, s_axis_tlast, waiting} <= {3'b110, 32'd0};
        {tick, since_marker} = 0;
        @(posedge clk) rst <= 0;
        @(posedge clk);
      end
      refused = 0;
      for (now = 0; now < start + stall + after; now = now + 1) begin
        @(posedge clk);
        waiting <= waiting + (tick % clocks == 0) - (s_axis_tvalid && s_axis_tready);
        tick = tick + 1;
        m_axis_tready <= now < start || now >= start + stall;
        refused = refused + (s_axis_tvalid && !s_axis_tready);
        if (s_axis_tvalid && s_axis_tready) begin
          since_marker = s_axis_tuser ? 1 : since_marker + 1;
          s_axis_tuser <= since_marker >= spacing && !one_in(4);
          s_axis_tlast <= one_in(lasts);
        end
        if (s_axil_awready) {s_axil_awaddr, s_axil_wdata} <= {$random & 32'hcc, $random};
      end
      $display("%0d %0d", refused, waiting);
      start = start + step;
      if (trial == 0) stall = stall - longer;
    end
    $finish;
  end
endmodule
