// ADC samples at the IF to d and g. It takes a sample at most every ADC_CLOCKS clocks.
// tlast ends the stream: the filter is flushed, and the next sample starts as it would after reset.
`default_nettype none

module fxmodel_downconverter (
    input  wire                                         clk,
    input  wire                                         rst,
    input  wire  [         fxmodel_pkg::PHASE_BITS-1:0] phase_step,      // IF / rate, in turns
    input  wire  [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] equaliser_taps,  // the first is lowest
    input  wire  [    2*fxmodel_pkg::ADC_FIELD_BITS-1:0] s_axis_tdata,    // {q, i}
    input  wire                                         s_axis_tuser,
    input  wire                                         s_axis_tlast,
    input  wire                                         s_axis_tvalid,
    output wire                                         s_axis_tready,
    output wire  [  4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] m_axis_tdata,    // {g_q, g_i, d_q, d_i}
    output wire                                         m_axis_tuser,
    output wire                                         m_axis_clipped,  // the ADC was near a rail
    output wire                                         m_axis_tlast,
    output wire                                         m_axis_tvalid,
    input  wire                                         m_axis_tready,
    output logic [                                31:0] filter_saturations
);
  localparam int ADC = fxmodel_pkg::ADC_BITS;
  localparam int SAMPLE = 2 * fxmodel_pkg::CONDITIONED_BITS;
  localparam int OUT = fxmodel_pkg::INPUT_BITS;
  localparam int RAIL = 6;  // with this many top bits set, a code is in the outer 1/64

  wire [ADC-1:0] i, q;
  wire [SAMPLE-1:0] conditioned, waited;
  wire [2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier;
  wire [4*fxmodel_pkg::MIXER_BITS-1:0] mixed;
  wire [4*OUT-1:0] filtered, queued;
  wire has_room, feed, flushing, restart, keep, marker, clipped, last;
  wire conditioned_valid, carrier_valid, mixed_valid, filtered_valid;
  wire dc_block_saturated, equaliser_saturated, filter_saturated;
  logic [1:0] saturations;

  wire at_rail = i[ADC-2-:RAIL] == {RAIL{!i[ADC-1]}} || q[ADC-2-:RAIL] == {RAIL{!q[ADC-1]}};

  fxmodel_fields #(.COUNT(2), .IN_BITS(fxmodel_pkg::ADC_FIELD_BITS), .OUT_BITS(ADC)) u_unpack (
      .words(s_axis_tdata), .resized({q, i})
  );
  fxmodel_decimator u_decimator (
      .clk, .rst, .has_room, .in_valid(s_axis_tvalid), .in_ready(s_axis_tready),
      .in_marker(s_axis_tuser), .in_clipped(at_rail), .in_last(s_axis_tlast), .feed, .flushing,
      .restart, .filtered(filtered_valid), .keep, .out_marker(marker), .out_clipped(clipped),
      .out_last(last)
  );
  fxmodel_conditioner u_conditioner (
      .clk, .rst(restart), .equaliser_taps, .in_valid(feed), .in_real(!flushing),
      .in_sample({q, i}), .out_valid(conditioned_valid), .out_sample(conditioned),
      .dc_block_saturated, .equaliser_saturated
  );
  fxmodel_oscillator #(.TAG_BITS(SAMPLE)) u_oscillator (
      .clk, .rst(restart), .phase_step, .in_valid(conditioned_valid), .in_tag(conditioned),
      .out_valid(carrier_valid), .out_tag(waited), .carrier
  );
  fxmodel_mixer u_mixer (
      .clk, .rst(restart), .in_valid(carrier_valid), .sample(waited), .carrier,
      .out_valid(mixed_valid), .mixed
  );
  fxmodel_cascade u_cascade (
      .clk, .rst(restart), .in_valid(mixed_valid), .in_sample(mixed), .out_valid(filtered_valid),
      .out_sample(filtered), .saturated(filter_saturated)
  );

  always_ff @(posedge clk) begin
    saturations <= 2'(dc_block_saturated) + 2'(equaliser_saturated) + 2'(keep && filter_saturated);
    filter_saturations <= filter_saturations + 32'(saturations);
    if (rst || restart) saturations <= '0;
    if (rst) filter_saturations <= '0;
  end

  fxmodel_fifo #(
      .BITS(4 * OUT + 3), .DEPTH(fxmodel_pkg::BASEBAND_QUEUE_DEPTH),
      .PUSH_LATENCY(fxmodel_pkg::OUTPUTS_IN_FLIGHT)
  ) u_output (
      .clk, .rst, .push(keep), .push_data({clipped, marker, last, filtered}), .has_room,
      .out_valid(m_axis_tvalid), .out_ready(m_axis_tready),
      .out_data({m_axis_clipped, m_axis_tuser, m_axis_tlast, queued})
  );
  fxmodel_fields #(.COUNT(4), .IN_BITS(OUT), .OUT_BITS(fxmodel_pkg::INPUT_FIELD_BITS)) u_pack (
      .words(queued), .resized(m_axis_tdata)
  );
endmodule

`default_nettype wire
