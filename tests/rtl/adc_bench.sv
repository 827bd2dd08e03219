// An ADC that never waits plays adc.hex, and the sink stalls twice. Before that the receiver is
// made to overrun, and gets one clock of reset while the ADC's clock stands still.
// It prints each sample that is kept, each output, and the flag and the count before and after
// `clear_flags`.
module adc_bench;
  localparam int IN = 2 * fxmodel_pkg::ADC_FIELD_BITS;

  logic clk = 0, rst = 1, adc_clk = 0, ticking = 1, playing = 0;
  logic adc_valid = 1, adc_marker = 0, adc_last = 0, m_axis_tready = 0, clear_flags = 0;
  logic [IN-1:0] adc_data = 1;
  logic [IN+1:0] word;
  wire [2*fxmodel_pkg::OUTPUT_FIELD_BITS-1:0] m_axis_tdata;
  wire m_axis_tuser, m_axis_tlast, m_axis_tvalid, overrun, restarted;
  wire [31:0] lost_samples, restarts;
  integer half, adc_half, every, start, stall, file, sent = -1, tick = 0;

  fxmodel_receiver_adc u_top (
      .clk, .rst, .adc_clk, .adc_data, .adc_marker, .adc_last, .adc_valid, .m_axis_tdata,
      .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready, .overrun, .lost_samples,
      .restarted, .restarts, .clear_flags
  );

  always @(posedge adc_clk)
    if (playing) begin
      if (u_top.u_adc_input.keep) $display("kept %0d", sent);
      {adc_valid, adc_last, adc_marker, adc_data} <= {1'b0, (IN + 2)'($random)};
      if (tick % every == 0) begin
        if ($fscanf(file, "%h", word) == 1) {adc_valid, adc_last, adc_marker, adc_data} <= {1'b1, word};
        else playing <= 0;
        sent = sent + 1;
      end
      tick = tick + 1;
    end

  always @(posedge clk)
    if (m_axis_tvalid && m_axis_tready) $display("out %0d", {m_axis_tlast, m_axis_tuser, m_axis_tdata});

  initial begin
    if (!($value$plusargs("half=%d", half) && $value$plusargs("adc_half=%d", adc_half)
        && $value$plusargs("every=%d", every) && $value$plusargs("start=%d", start)
        && $value$plusargs("stall=%d", stall)))
      $fatal(1, "a setting is missing");
    file = $fopen("adc.hex", "r");
    fork
      forever #half clk = !clk;
      forever #adc_half adc_clk = ticking && !adc_clk;
      begin
        @(posedge clk) rst <= 0;
        wait (lost_samples > 2) {ticking, adc_valid} <= 0;
        @(posedge clk) rst <= 1;
        @(posedge clk) {rst, m_axis_tready} <= 1;
        repeat (3) @(posedge clk);
        ticking <= 1;
        @(posedge adc_clk) playing <= 1;
        repeat (2) begin
          repeat (start) @(posedge clk);
          m_axis_tready <= 0;
          repeat (stall) @(posedge clk);
          m_axis_tready <= 1;
          start = start + 7;
        end
        wait (!playing);
        repeat (fxmodel_pkg::LATENCY * 2 + stall) @(posedge clk);
        $display("flag %0d\nlost %0d\nrestarts %0d\nrestarted %0d", overrun, lost_samples, restarts, restarted);
        clear_flags <= 1;
        repeat (2) @(posedge clk);
        $display("flag %0d\nlost %0d\nrestarts %0d\nrestarted %0d", overrun, lost_samples, restarts, restarted);
        $finish;
      end
    join
  end
endmodule
