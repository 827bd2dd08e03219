// A behavioural top level, which shares no line with hdl/. It does all of a sample's work in the
// clock that takes it. constants.svh says whether it has an ADC's input, and registers.
`include "arithmetic.svh"

module own_top (
    input clk, rst,
    input [(`HAS_ADC ? 2 * ADC_FIELD : 4 * IN_FIELD)-1:0] s_axis_tdata,
    input s_axis_tuser, s_axis_tlast, s_axis_tvalid,
    output logic s_axis_tready,
    output logic [2*OUT_FIELD-1:0] m_axis_tdata,
    output logic m_axis_tuser, m_axis_tlast, m_axis_tvalid,
`ifdef HAS_REGISTERS
    input [5+2*`HAS_ADC:0] s_axil_awaddr, s_axil_araddr,
    input [31:0] s_axil_wdata,
    input [3:0] s_axil_wstrb,
    input s_axil_awvalid, s_axil_wvalid, s_axil_bready, s_axil_arvalid, s_axil_rready,
    output s_axil_awready, s_axil_wready, s_axil_arready,
    output logic s_axil_bvalid, s_axil_rvalid,
    output [1:0] s_axil_bresp, s_axil_rresp,
    output logic [31:0] s_axil_rdata,
`else
    output logic [31:0] output_saturations,
`endif
    input m_axis_tready
);
  `include "estimate.svh"
  localparam int SPARE = 32 - COEFFICIENT;

  logic [31:0] word[0:63];  // the registers
  logic [4*IN+1:0] waiting[0:WINDOW-1];
  logic [2*OUT_FIELD+1:0] queue[0:255];
  logic [7:0] head, tail;
  logic [3:0] controls;  // load, clear, freeze, bypass
  longint gain, phase, used_gain, used_phase, load_gain, load_phase;
  int held, frames, saturated_samples, saturated_sums;

  task automatic give(input logic [4*IN+1:0] sample);
    longint d_i, d_q, g_i, g_q, s_i, s_q;
    d_i = $signed(sample[0+:IN]);
    d_q = $signed(sample[IN+:IN]);
    g_i = $signed(sample[2*IN+:IN]);
    g_q = $signed(sample[3*IN+:IN]);
    s_i = corrected(d_i, d_i - g_i, d_q - g_q, used_gain, used_phase);
    s_q = corrected(d_q, d_q + g_q, -d_i - g_i, used_gain, used_phase);
    saturated_samples += s_i != limited(s_i, OUT) || s_q != limited(s_q, OUT);
    queue[tail] = {sample[4*IN+:2], OUT_FIELD'(limited(s_q, OUT)), OUT_FIELD'(limited(s_i, OUT))};
    tail++;
  endtask

  task automatic end_training;
    logic [WINDOW*4*IN-1:0] samples;
    if (controls[2]) begin
      forget_all;
      {gain, phase} = 0;
    end
    if (held < WINDOW) word[3] = word[3] | 4;
    else if (!controls[1]) begin
      for (int n = 0; n < WINDOW; n++) samples[n*4*IN+:4*IN] = waiting[n];
      learn(samples);
      word[3] = word[3] | {too_far, too_quiet};
      if (!too_quiet && !too_far) {gain, phase} = {new_gain, new_phase};
    end
    if (controls[3]) {gain, phase} = {load_gain, load_phase};
    {used_gain, used_phase} = controls[0] ? 0 : {gain, phase};
    for (int n = 0; n < held; n++) give(waiting[n]);
    held = 0;
    frames++;
  endtask

  task automatic take(input logic last, marker, input logic [4*IN-1:0] sample);
    logic [31:0] control, command;
    if (marker) begin
      if (held) end_training;
      {control, command} = {word[1], word[2]};
      controls = {command[1:0], control[1:0]};
      load_gain = $signed(word[4]) >>> SPARE;
      load_phase = $signed(word[5]) >>> SPARE;
      word[2] = 0;
    end
    if (marker || held) begin
      waiting[held] = {last, marker, sample};
      held++;
      if (held == WINDOW || last) end_training;
    end else give({last, marker, sample});
  endtask

  // The down-converter

  longint line[0:4*TAP_COUNT-1];
  logic [31:0] angle;
  logic [255:0] marked;  // by the number of the output
  int count;

  function automatic longint sine(input longint place);
    longint left, right;
    real peak;
    peak = 2.0 ** (OSCILLATOR - 1) - 1;
    left = peak * $sin(6.283185307179586 * (place >>> 12) / 512);
    right = peak * $sin(6.283185307179586 * ((place >>> 12) + 1) / 512);
    sine = left + rounded((right - left) * (place & 4095), 12);
  endfunction

  task automatic restart;
    for (int n = 0; n < 4 * TAP_COUNT; n++) line[n] = 0;
    {angle, marked, count} = 0;
  endtask

  task automatic convert(input longint i, q, input int length);  // 0 until the stream has ended
    longint c, s, sum;
    logic [4*IN-1:0] sample;
    logic saturated;
    int centre;
    s = sine(rounded(angle, 11));
    c = sine(rounded(angle, 11) + 2 ** 19);
    angle += word[17];
    for (int n = 4 * TAP_COUNT - 1; n >= 4; n--) line[n] = line[n-4];
    line[0] = rounded(i * c + q * s, MIXER_SHIFT);
    line[1] = rounded(q * c - i * s, MIXER_SHIFT);
    line[2] = rounded(i * c - q * s, MIXER_SHIFT);
    line[3] = rounded(q * c + i * s, MIXER_SHIFT);
    centre = count - TAP_COUNT / 2;
    count++;
    if (centre >= 0 && centre % DECIMATE == 0) begin
      saturated = 0;
      for (int part = 0; part < 4; part++) begin
        sum = 0;
        for (int n = 0; n < TAP_COUNT; n++) sum += line[4*n+part] * $signed(TAPS[32*n+:32]);
        sum = rounded(sum, FILTER_SHIFT);
        saturated |= sum != limited(sum, IN);
        sample[part*IN+:IN] = limited(sum, IN);
      end
      saturated_sums += saturated;
      take(length && centre + DECIMATE >= length, marked[centre/DECIMATE%256], sample);
      marked[centre/DECIMATE%256] = 0;
    end
  endtask

  task automatic take_from_the_port;
    logic [4*IN_FIELD+2*ADC_FIELD-1:0] data;
    int length;
    data = s_axis_tdata;
    if (`HAS_ADC) begin
      length = s_axis_tlast ? count + 1 : 0;
      if (s_axis_tuser) marked[(count+DECIMATE/2)/DECIMATE%256] = 1;
      convert($signed(data[0+:ADC]), $signed(data[ADC_FIELD+:ADC]), length);
      if (s_axis_tlast) begin
        repeat (TAP_COUNT / 2) convert(0, 0, length);
        restart;
      end
    end else
      take(s_axis_tlast, s_axis_tuser,
           {data[3*IN_FIELD+:IN], data[2*IN_FIELD+:IN], data[IN_FIELD+:IN], data[0+:IN]});
  endtask

`ifdef HAS_REGISTERS
  // It takes an address and its data together.
  assign s_axil_awready = s_axil_awvalid && s_axil_wvalid && !s_axil_bvalid && !rst;
  assign s_axil_wready = s_axil_awready;
  assign s_axil_arready = !s_axil_rvalid && !rst;
  assign {s_axil_bresp, s_axil_rresp} = 0;

  task automatic write(input int place);
    logic [31:0] mask, ones;
    for (int n = 0; n < 32; n++) mask[n] = s_axil_wstrb[n/8];
    ones = s_axil_wdata & mask;
    case (place)
      1: word[1] = (word[1] & ~mask | ones) & 3;
      2: word[2] = word[2] | (ones & 3);
      3: word[3] = word[3] & ~ones;
      4, 5, 17: word[place] = word[place] & ~mask | ones;
    endcase
    if (place == 2 && ones[2]) begin
      {word[6], word[7]} = {32'(gain <<< SPARE), 32'(phase <<< SPARE)};
      {word[8], word[9], word[10], word[16]} = {frames, saturated_rows, saturated_samples, saturated_sums};
    end
  endtask
`endif

  always @(posedge clk) begin : step
    int saturations;
    saturations = saturated_rows + saturated_samples;
    if (m_axis_tvalid && m_axis_tready) head++;
    if (s_axis_tvalid && s_axis_tready) take_from_the_port;
    if (saturations != saturated_rows + saturated_samples) word[3] = word[3] | 8;
`ifdef HAS_REGISTERS
    if (s_axil_arready) s_axil_rdata <= word[s_axil_araddr/4];
    if (s_axil_awready) write(s_axil_awaddr / 4);
    s_axil_bvalid <= !rst && (s_axil_awready || (s_axil_bvalid && !s_axil_bready));
    s_axil_rvalid <= !rst && (s_axil_rvalid ? !s_axil_rready : s_axil_arvalid);
`else
    output_saturations <= rst ? 0 : saturated_samples;
`endif
    if (rst) begin
      forget_all;
      restart;
      {head, tail, held, gain, phase, used_gain, used_phase} = 0;
      {frames, saturated_rows, saturated_samples, saturated_sums} = 0;
      for (int n = 0; n < 64; n++) word[n] = n == 0 ? IDENTIFIER : n == 17 ? PHASE_STEP : 0;
    end
    s_axis_tready <= 8'(tail - head) < 64;
    m_axis_tvalid <= head != tail;
    {m_axis_tlast, m_axis_tuser, m_axis_tdata} <= queue[head];
  end
endmodule
