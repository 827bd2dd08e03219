// ADC samples at the IF to d and g. It takes a sample at most every ADC_CLOCKS clocks.
// Unless it passes, tlast ends the stream: the filters are flushed, and the next sample starts as it
// would after reset.
`default_nettype none

module fxmodel_downconverter #(
    parameter bit TUNABLE = 1'b1  // otherwise `phase_step` is PHASE_STEP, and less may be built
) (
    input  wire                                         clk,             // rising edge
    input  wire                                         rst,             // synchronous
    input  wire  [         fxmodel_pkg::PHASE_BITS-1:0] phase_step,      // IF / rate, in turns
    input  wire  [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] equaliser_taps,  // the first is lowest
    input  wire  [   2*fxmodel_pkg::ADC_FIELD_BITS-1:0] s_axis_tdata,    // {q, i}
    input  wire                                         s_axis_tuser,    // marker
    input  wire                                         s_axis_tlast,    // a stream's or packet's last
    input  wire                                         s_axis_tvalid,   // a sample is offered
    output wire                                         s_axis_tready,   // it is taken
    output wire  [ 4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] m_axis_tdata,    // {g_q, g_i, d_q, d_i}
    output wire                                         m_axis_tuser,    // the nearest markers
    output wire                                         m_axis_clipped,  // the ADC was near a rail
    output wire                                         m_axis_tlast,    // the input's tlast
    output wire                                         m_axis_tvalid,   // a sample is offered
    input  wire                                         m_axis_tready,   // it is taken
    output logic [                                31:0] filter_saturations  // of all stages; wraps
);
  localparam int ADC = fxmodel_pkg::ADC_BITS;
  localparam int SAMPLE = 2 * fxmodel_pkg::CONDITIONED_BITS;
  localparam int OUT = fxmodel_pkg::INPUT_BITS;
  localparam int RAIL = 6;  // with this many top bits set, a code is in the outer 1/64
  localparam bit ONE_BAND = TUNABLE ? fxmodel_pkg::TUNABLE_ONE_BAND : fxmodel_pkg::FIXED_ONE_BAND;
  localparam bit INTERPOLATES = TUNABLE || fxmodel_pkg::CARRIER_PERIOD == 0;
  localparam int CHANNELS = ONE_BAND ? 2 : 4;
  localparam int TURNS = ONE_BAND ? 1 : fxmodel_pkg::MIXER_TURNS;

  wire [ADC-1:0] i, q;
  wire [SAMPLE-1:0] conditioned;
  wire [CHANNELS/TURNS*fxmodel_pkg::MIXER_BITS-1:0] mixed;
  wire [CHANNELS*OUT-1:0] filtered, queued;
  wire [2*OUT-1:0] d, g;
  wire has_room, feed, flushing, restart, keep, marker, clipped, last;
  wire conditioned_valid, carrier_valid, mixed_valid, filtered_valid, filter_saturated;
  wire [1:0] conditioner_saturations;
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
      .clk, .rst(restart), .taps(equaliser_taps), .in_valid(feed), .in_real(!flushing),
      .in_sample({q, i}), .out_valid(conditioned_valid), .out_sample(conditioned),
      .saturations(conditioner_saturations)
  );

  generate
    if (ONE_BAND) begin : g_one_band
      wire unused_here = ^{phase_step, carrier_valid};

      fxmodel_zero_if u_zero_if (
          .clk, .rst(restart), .in_valid(conditioned_valid), .sample(conditioned),
          .out_valid(mixed_valid), .mixed
      );

      assign {carrier_valid, g, d} = {1'b0, queued, queued};
    end else begin : g_two_bands
      wire [2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier;
      wire [SAMPLE-1:0] waited;

      if (INTERPOLATES) begin : g_any_if
        fxmodel_oscillator #(.TAG_BITS(SAMPLE)) u_oscillator (
            .clk, .rst(restart), .phase_step, .in_valid(conditioned_valid), .in_tag(conditioned),
            .out_valid(carrier_valid), .out_tag(waited), .carrier
        );
      end else begin : g_short_period
        wire unused_step = ^phase_step;

        fxmodel_carrier u_carrier (.clk, .rst(restart), .in_valid(conditioned_valid), .carrier);

        assign {carrier_valid, waited} = {conditioned_valid, conditioned};
      end

      fxmodel_mixer u_mixer (
          .clk, .rst(restart), .in_valid(carrier_valid), .sample(waited), .carrier,
          .out_valid(mixed_valid), .mixed
      );

      assign {g[OUT+:OUT], d[OUT+:OUT], g[OUT-1:0], d[OUT-1:0]} = queued;
    end
  endgenerate

  // Without the table of sines, its block RAM is the filters'.
  fxmodel_cascade #(.CHANNELS(CHANNELS), .IN_TURNS(TURNS), .SPARE_RAM(!INTERPOLATES)) u_cascade (
      .clk, .rst(restart), .in_valid(mixed_valid), .in_sample(mixed), .out_valid(filtered_valid),
      .out_sample(filtered), .saturated(filter_saturated)
  );

  always_ff @(posedge clk) begin
    saturations <= conditioner_saturations + 2'(keep && filter_saturated);
    filter_saturations <= filter_saturations + 32'(saturations);
    if (rst || restart) saturations <= '0;
    if (rst) filter_saturations <= '0;
  end

  fxmodel_fifo #(
      .BITS(CHANNELS * OUT + 3), .DEPTH(fxmodel_pkg::BASEBAND_QUEUE_DEPTH),
      .PUSH_LATENCY(fxmodel_pkg::OUTPUTS_IN_FLIGHT)
  ) u_output (
      .clk, .rst, .push(keep), .push_data({clipped, marker, last, filtered}), .has_room,
      .out_valid(m_axis_tvalid), .out_ready(m_axis_tready),
      .out_data({m_axis_clipped, m_axis_tuser, m_axis_tlast, queued})
  );
  fxmodel_fields #(.COUNT(4), .IN_BITS(OUT), .OUT_BITS(fxmodel_pkg::INPUT_FIELD_BITS)) u_pack (
      .words({g, d}), .resized(m_axis_tdata)
  );
endmodule

`default_nettype wire
