// ADC samples at the IF to d and g, at one ADC sample a clock.
// tlast ends the stream: the filter is flushed, and the next sample starts a new one.
`default_nettype none

module fxmodel_downconverter (
    input  wire                                      clk,
    input  wire                                      rst,
    input  wire [       fxmodel_pkg::PHASE_BITS-1:0] phase_step,     // the IF, in turns a sample
    input  wire [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] equaliser_taps, // the first is lowest
    input  wire [  2*fxmodel_pkg::ADC_LANE_BITS-1:0] s_axis_tdata,   // {q, i}
    input  wire                                      s_axis_tuser,
    input  wire                                      s_axis_tlast,
    input  wire                                      s_axis_tvalid,
    output wire                                      s_axis_tready,
    output wire [4*fxmodel_pkg::INPUT_LANE_BITS-1:0] m_axis_tdata,   // {g_q, g_i, d_q, d_i}
    output wire                                      m_axis_tuser,
    output wire                                      m_axis_clipped, // the ADC was near its rail
    output wire                                      m_axis_tlast,
    output wire                                      m_axis_tvalid,
    input  wire                                      m_axis_tready,
    output wire [                              31:0] filter_saturations
);
  localparam int ADC = fxmodel_pkg::ADC_BITS;
  localparam int MIXER = fxmodel_pkg::MIXER_BITS;
  localparam int OUT = fxmodel_pkg::INPUT_BITS;
  localparam int PLACE = fxmodel_pkg::PLACE_BITS;
  localparam int TO_MIXER = 6;
  localparam int TO_FILTER = TO_MIXER + 4;
  localparam int TO_QUEUE = TO_FILTER + 5;

  wire has_room, feed, flushing, mixed_valid, filtered_valid;
  wire [3:0] tag;
  wire [2:0] filtered_tag;
  wire [PLACE-1:0] place, tap_address;
  wire [2*ADC-1:0] unpacked, adc;
  wire [2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier;
  wire [4*MIXER-1:0] mixed;
  wire [fxmodel_pkg::FIR_BRANCHES*fxmodel_pkg::FIR_BITS-1:0] taps;
  wire [4*OUT-1:0] filtered, queued;
  wire [3:0] saturated;
  logic starts_block;
  wire unused_taps = ^equaliser_taps;
  wire [ADC-1:0] i = unpacked[ADC-1:0], q = unpacked[2*ADC-1:ADC];
  wire clipped = i[ADC-2-:6] == {6{!i[ADC-1]}} || q[ADC-2-:6] == {6{!q[ADC-1]}};

  fxmodel_decimator u_decimator (
      .clk, .rst, .has_room, .in_valid(s_axis_tvalid), .in_ready(s_axis_tready),
      .marker({clipped, s_axis_tuser}), .last(s_axis_tlast), .feed, .flushing, .place,
      .keep(tag[3]), .out_marker(tag[2:1]), .out_last(tag[0])
  );

  fxmodel_lanes #(.COUNT(2), .IN_BITS(fxmodel_pkg::ADC_LANE_BITS), .OUT_BITS(ADC)) u_unpack (
      .words(s_axis_tdata), .resized(unpacked)
  );
  fxmodel_delay #(.BITS(2 * ADC), .CYCLES(TO_MIXER)) u_adc (
      .clk, .rst(1'b0), .value(flushing ? '0 : unpacked), .delayed(adc)
  );
  fxmodel_oscillator u_oscillator (.clk, .rst(rst || flushing), .advance(feed), .phase_step, .carrier);
  fxmodel_mixer u_mixer (.clk, .adc, .carrier, .mixed);

  fxmodel_delay #(.CYCLES(TO_FILTER)) u_valid (.clk, .rst, .value(feed), .delayed(mixed_valid));
  fxmodel_delay #(.BITS(PLACE), .CYCLES(TO_FILTER - 1)) u_place (
      .clk, .rst(1'b0), .value(place), .delayed(tap_address)
  );
  fxmodel_tap_table u_taps (.clk, .address(tap_address), .entry(taps));

  always_ff @(posedge clk) starts_block <= tap_address == '0;

  for (genvar n = 0; n < 4; n++) begin : g_channel
    fxmodel_fir u_fir (
        .clk, .rst, .in_valid(mixed_valid), .starts_block, .sample(mixed[n*MIXER+:MIXER]), .taps,
        .filtered(filtered[n*OUT+:OUT]), .saturated(saturated[n])
    );
  end

  fxmodel_delay #(.BITS(4), .CYCLES(TO_QUEUE)) u_tags (
      .clk, .rst, .value(tag), .delayed({filtered_valid, filtered_tag})
  );
  fxmodel_counter u_count (
      .clk, .rst, .happened(filtered_valid && |saturated), .count(filter_saturations)
  );

  fxmodel_fifo #(.BITS(4 * OUT + 3), .DEPTH(32), .PUSH_LATENCY(TO_QUEUE)) u_output (
      .clk, .rst, .push(filtered_valid), .push_data({filtered_tag, filtered}), .has_room,
      .out_valid(m_axis_tvalid), .out_ready(m_axis_tready),
      .out_data({m_axis_clipped, m_axis_tuser, m_axis_tlast, queued})
  );

  fxmodel_lanes #(.COUNT(4), .IN_BITS(OUT), .OUT_BITS(fxmodel_pkg::INPUT_LANE_BITS)) u_pack (
      .words(queued), .resized(m_axis_tdata)
  );
endmodule

`default_nettype wire
