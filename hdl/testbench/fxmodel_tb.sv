// Plays the golden vectors through the top level with random stalls, and checks every output.
// It prints one line that starts with PASS, or stops with $fatal.
//   +vectors=FOLDER  where the vectors are (default: vectors/ here, or else beside this file)
//   +stalls=N        each side stalls N clocks in 256 (default: 48)
// The files are read as the run goes, so they may be pipes of any length.
// The macro TOP names another top level or a wrapper. TOP_IS_CORE, TOP_HAS_REGISTERS and, for a
// wrapper, TOP_HAS_ADC say what it is.
`default_nettype none

module fxmodel_tb;
`ifdef TOP_IS_CORE
  localparam bit CHAINED = 1'b0;
`else
  localparam bit CHAINED = fxmodel_pkg::HAS_DOWNCONVERTER;
`endif
  localparam int IN = CHAINED ? 2 * fxmodel_pkg::ADC_FIELD_BITS : 4 * fxmodel_pkg::INPUT_FIELD_BITS;
  localparam int OUT = 2 * fxmodel_pkg::OUTPUT_FIELD_BITS;
  localparam int COEFFICIENT = fxmodel_pkg::COEFFICIENT_BITS;
  localparam int WORD = 160;
  localparam int PATIENCE = 10000 + 64 * fxmodel_pkg::LATENCY;

  logic clk = 1'b0, rst = 1'b1;
  logic [IN-1:0] s_axis_tdata = '0;
  logic s_axis_tuser = 1'b0, s_axis_tlast = 1'b0, s_axis_tvalid = 1'b0, m_axis_tready = 1'b0;
  wire [OUT-1:0] m_axis_tdata;
  wire s_axis_tready, m_axis_tuser, m_axis_tlast, m_axis_tvalid;
  wire estimate_valid, low_energy, out_of_range, cut_short;
  wire [COEFFICIENT-1:0] estimate_gain, estimate_phase;
  wire [31:0] projection_saturations, output_saturations, filter_saturations, restarts;
  wire aclk = clk, aresetn = !rst;

  string folder;
  integer cases, stimulus, outputs, statuses, counters, stalls;
  integer case_number = 0, to_send = 0, to_receive = 0, received = 0, frames = 0;
  integer idle = 0, quiet = 0, total = 0;
  logic [WORD-1:0] word;
  logic drained = 1'b0, checked = 1'b0;
  logic [31:0] noise = 32'h2545f491, source_noise = 32'h9e3779b9;

`ifdef TOP_HAS_REGISTERS
  localparam int ADDRESS = CHAINED ? 8 : 6;
  localparam int COMMAND = 'h08, SNAPSHOT = 4;
  localparam int FRAMES = 'h20, PROJECTION = 'h24, OUTPUT = 'h28, RESTARTS = 'h2c, FILTER = 'h40;

  wire [ADDRESS-1:0] s_axil_awaddr = ADDRESS'(COMMAND);
  wire [31:0] s_axil_wdata = SNAPSHOT;
  wire [3:0] s_axil_wstrb = '1;
  wire [2:0] s_axil_awprot = '0, s_axil_arprot = '0;
  wire s_axil_bready = 1'b1, s_axil_rready = 1'b1;
  logic [ADDRESS-1:0] s_axil_araddr = '0;
  logic s_axil_awvalid = 1'b0, s_axil_wvalid = 1'b0, s_axil_arvalid = 1'b0;
  wire s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid;
  wire [1:0] s_axil_bresp, s_axil_rresp;
  wire [31:0] s_axil_rdata;

  // An idle top level is ready on every channel, so each request takes one clock.
  task automatic read_register(input integer address, output logic [31:0] value);
    {s_axil_arvalid, s_axil_araddr} = {1'b1, address[ADDRESS-1:0]};
    @(negedge clk) s_axil_arvalid = 1'b0;
    while (!s_axil_rvalid) @(negedge clk);
    value = s_axil_rdata;
  endtask

  task automatic count(output logic [31:0] tracked, started, filter, clipped, projection);
    {s_axil_awvalid, s_axil_wvalid} = '1;
    @(negedge clk) {s_axil_awvalid, s_axil_wvalid} = '0;
    while (!s_axil_bvalid) @(negedge clk);
    read_register(RESTARTS, tracked);
    read_register(FRAMES, started);
    read_register(FILTER, filter);
    read_register(OUTPUT, clipped);
    read_register(PROJECTION, projection);
  endtask

  assign estimate_valid = 1'b0;
`else
  task automatic count(output logic [31:0] tracked, started, filter, clipped, projection);
    {tracked, started, filter} = {restarts, frames, filter_saturations};
    {clipped, projection} = {output_saturations, projection_saturations};
  endtask
`endif

`ifdef TOP_HAS_ADC
  // The vectors have a tlast or a marker wherever they like, so this ADC does what a real one
  // cannot: it looks into the queue, and waits.
  logic adc_clk = 1'b0;
  wire [IN-1:0] adc_data = s_axis_tdata;
  wire adc_marker = s_axis_tuser, adc_last = s_axis_tlast, adc_valid = s_axis_tvalid && s_axis_tready;
  wire overrun, restarted;
  wire [31:0] lost_samples;
  wire source_clk = adc_clk, clear_flags = 1'b0;
  wire queued = u_top.u_top.u_adc_input.level != 0;

  assign s_axis_tready = !u_top.u_top.u_adc_input.adc_rst && u_top.u_top.u_adc_input.level < 16;

  initial forever #7 adc_clk = !adc_clk;
  always @(posedge clk) if (!rst && {overrun, lost_samples} !== '0) $fatal(1, "FAIL: an overrun");
  always @(posedge clk) if (!rst && restarted !== (restarts != 0)) $fatal(1, "FAIL: restarted");
`else
  wire source_clk = clk, queued = 1'b0;

  assign restarts = word[159:128];  // no port shows them
`endif

`ifdef TOP
  `TOP u_top (.*);
`else
  if (CHAINED) begin : g_receiver
    fxmodel_receiver u_top (.*);
  end else begin : g_core
    fxmodel_core u_top (.*);
  end
`endif

  function automatic integer open(input string name);
    open = $fopen({folder, "/", name, ".hex"}, "r");
    if (open == 0) $fatal(1, "FAIL: cannot open %0s/%0s.hex; pass +vectors=FOLDER", folder, name);
  endfunction

  function automatic string default_folder();
    string source;
    integer length, here;
    source = `__FILE__;
    length = source.len();
    while (length > 0 && source[length-1] != "/") length = length - 1;
    here = $fopen("vectors/cases.hex", "r");
    if (here != 0 || length == 0) default_folder = "vectors";
    else default_folder = {source.substr(0, length - 1), "vectors"};
  endfunction

  task automatic read(input integer file);
    if ($fscanf(file, "%h", word) != 1) $fatal(1, "FAIL: a vector file ends early");
  endtask

  task automatic compare(input string name, input logic [WORD-1:0] got);
    if (got !== word)
      $fatal(1, "FAIL: %0s, case %0d, after %0d samples and %0d frames: expected %0h, got %0h",
             name, case_number, received, frames, word, got);
  endtask

  task automatic finish;
    if (total == 0) $fatal(1, "FAIL: the vectors hold no samples");
    $display("PASS: %0d samples in %0d cases", total, case_number);
    $finish;
  endtask

  // A case is {samples that stay inside, the core's samples, the ADC's}. A receiver plays those
  // with ADC samples, and a core the others.
  task automatic start_case;
    integer found;
    found = $fscanf(cases, "%h", word);
    while (found == 1 && (word[31:0] != 0) != CHAINED) begin
      {to_send, to_receive} = {CHAINED ? 32'd0 : word[63:32], word[63:32] - word[95:64]};
      repeat (to_send) read(stimulus);
      repeat (to_receive) read(outputs);
      read(counters);
      frames = word[127:96];
      repeat (frames) read(statuses);
      found = $fscanf(cases, "%h", word);
    end
    if (found != 1) finish();
    to_send = CHAINED ? word[31:0] : word[63:32];
    to_receive = word[63:32] - word[95:64];
    {received, frames, quiet} = '0;
  endtask

  initial begin
    if (!$value$plusargs("vectors=%s", folder)) folder = default_folder();
    if (!$value$plusargs("stalls=%d", stalls)) stalls = 48;
    cases = open("cases");
    if (CHAINED) stimulus = open("adc");
    else stimulus = open("input");
    outputs  = open("output");
    statuses = open("status");
    counters = open("counters");
    forever #5 clk = !clk;
  end

  // Because $random differs between simulators.
  function automatic logic [31:0] xorshift(input logic [31:0] state);
    xorshift = state ^ (state << 13);
    xorshift = xorshift ^ (xorshift >> 17);
    xorshift = xorshift ^ (xorshift << 5);
  endfunction

  always @(posedge source_clk) begin
    source_noise <= xorshift(source_noise);
    if (!rst && (!s_axis_tvalid || s_axis_tready)) begin
      s_axis_tvalid <= 1'b0;
      if (to_send > 0 && 32'(source_noise[7:0]) >= stalls) begin
        read(stimulus);
        {s_axis_tvalid, s_axis_tlast, s_axis_tuser, s_axis_tdata} <= {1'b1, word[IN+1:0]};
        to_send = to_send - 1;
      end
    end
  end

  always @(posedge clk) begin
    noise <= xorshift(noise);
    m_axis_tready <= 32'(noise[15:8]) >= stalls;

    if (rst) begin
      start_case();
      {rst, drained} <= '0;
    end else begin
      if (^{s_axis_tready, m_axis_tvalid, estimate_valid} === 1'bx) $fatal(1, "FAIL: X on a handshake");

      if (estimate_valid) begin
        read(statuses);
        word[2*COEFFICIENT+3] = 1'b0;  // a restart, which only the counters show
        compare("status", WORD'({cut_short, out_of_range, low_energy, estimate_phase, estimate_gain}));
        frames = frames + 1;
      end

      idle  = idle + 1;
      quiet = to_send > 0 || s_axis_tvalid || queued ? 0 : quiet + 1;
      if (idle > PATIENCE)
        $fatal(1, "FAIL: case %0d stops after %0d of %0d samples", case_number, received, to_receive);
      if (m_axis_tvalid && m_axis_tready) begin
        read(outputs);
        compare("output", WORD'({m_axis_tlast, m_axis_tuser, m_axis_tdata}));
        received = received + 1;
        total = total + 1;
        {idle, quiet} = '0;
      end

      // A blind estimate or a late sample would show within this wait.
      if (received == to_receive && quiet == fxmodel_pkg::LATENCY) drained <= 1'b1;
      rst <= checked;
    end
  end

  always @(posedge drained) begin : end_case
    logic [31:0] tracked, started, filter, clipped, projection;
    read(counters);
    @(negedge clk) count(tracked, started, filter, clipped, projection);
    compare("counters", {tracked, started, CHAINED ? filter : 32'd0, clipped, projection});
    case_number = case_number + 1;
    checked = 1'b1;
    @(negedge clk) checked = 1'b0;
  end
endmodule

`default_nettype wire
