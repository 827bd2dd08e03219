// The whole corrector, with the control inputs that the register wrapper drives.
// The arithmetic never stalls: queues take up back-pressure, and their room admits new work.
`default_nettype none

module fxmodel_engine #(
    parameter bit HAS_CONTROLS     = 1'b1,
    parameter bit BEHIND_DECIMATOR = 1'b0   // samples come DECIMATE times more slowly
) (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire [ 4*fxmodel_pkg::INPUT_LANE_BITS-1:0] s_axis_tdata,
    input  wire                                       s_axis_tuser,
    input  wire                                       s_axis_tlast,
    input  wire                                       s_axis_clipped,  // the ADC was at its rails
    input  wire                                       s_axis_tvalid,
    output wire                                       s_axis_tready,
    output wire [2*fxmodel_pkg::OUTPUT_LANE_BITS-1:0] m_axis_tdata,
    output wire                                       m_axis_tuser,
    output wire                                       m_axis_tlast,
    output wire                                       m_axis_tvalid,
    input  wire                                       m_axis_tready,
    input  wire                                       bypass,
    input  wire                                       freeze,
    input  wire                                       clear,
    input  wire                                       load,
    input  wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] load_gain,
    input  wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] load_phase,
    output wire                                       controls_taken,  // the six above, this clock
    output wire                                       estimate_valid,
    output wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_gain,
    output wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_phase,
    output wire                                       low_energy,
    output wire                                       out_of_range,
    output wire                                       cut_short,
    output wire                                       projection_saturated,
    output wire                                       output_saturated
);
  localparam int IN = fxmodel_pkg::INPUT_BITS;
  localparam int OUT = fxmodel_pkg::OUTPUT_BITS;
  localparam int COEFFICIENTS = 2 * fxmodel_pkg::COEFFICIENT_BITS;
  localparam int CONTROLS = COEFFICIENTS + 4;
  localparam int PAIRS = 4 * fxmodel_pkg::PAIR_BITS;
  localparam int FRAMES = fxmodel_pkg::FRAME_QUEUE_DEPTH;

  // Input

  wire [4*IN-1:0] sample;
  wire [PAIRS-1:0] pair;
  wire [fxmodel_pkg::COLUMN_BITS-1:0] column;
  wire window_valid, counted, restart, outcome_valid, was_cut;
  wire paced, buffer_has_room, outcomes_have_room, controls_have_room;
  wire accept = s_axis_tvalid && s_axis_tready;
  wire [CONTROLS-1:0] controls = {load_phase, load_gain, load, clear, freeze, bypass};
  wire unused_inputs = s_axis_clipped ^ BEHIND_DECIMATOR;
  logic accepted, marker, last;

  assign controls_taken = accept && s_axis_tuser;
  assign s_axis_tready = paced && buffer_has_room && outcomes_have_room && controls_have_room;

  always_ff @(posedge clk) {accepted, marker, last} <= {accept && !rst, s_axis_tuser, s_axis_tlast};

  fxmodel_lanes #(.COUNT(4), .IN_BITS(fxmodel_pkg::INPUT_LANE_BITS), .OUT_BITS(IN)) u_unpack (
      .words(s_axis_tdata), .resized(sample)
  );

  fxmodel_pair u_pair (.clk, .sample, .pair);

  fxmodel_framer u_framer (
      .clk, .rst, .accept, .marker(s_axis_tuser), .last(s_axis_tlast),
      .freeze, .clear, .ready(paced),
      .window_valid, .column, .counted, .restart, .outcome_valid, .cut_short(was_cut)
  );

  wire result_valid;
  wire [COEFFICIENTS+1:0] result;

  fxmodel_estimator u_estimator (
      .clk, .rst, .in_valid(window_valid), .in_column(column), .pair,
      .in_done(counted), .in_restart(restart), .out_valid(result_valid),
      .low_energy(result[COEFFICIENTS]), .out_of_range(result[COEFFICIENTS+1]),
      .coefficients(result[COEFFICIENTS-1:0]), .saturated(projection_saturated)
  );

  // Queues

  wire head_valid, head_ready, head_marker, head_last;
  wire [PAIRS-1:0] head_pair;
  wire due_valid, due_ready, due_counted, due_cut_short, due_result_valid, due_result_ready;
  wire [COEFFICIENTS+1:0] due_result;
  wire [CONTROLS-1:0] due_controls;
  wire unused_room;  // there are never more results than outcomes

  fxmodel_fifo #(.BITS(PAIRS + 2), .DEPTH(fxmodel_pkg::BUFFER_DEPTH), .PUSH_LATENCY(1)) u_buffer (
      .clk, .rst, .push(accepted), .push_data({marker, last, pair}), .has_room(buffer_has_room),
      .out_valid(head_valid), .out_ready(head_ready), .out_data({head_marker, head_last, head_pair})
  );

  fxmodel_fifo #(.BITS(2), .DEPTH(FRAMES), .PUSH_LATENCY(2)) u_outcomes (
      .clk, .rst, .push(outcome_valid), .push_data({counted, was_cut}),
      .has_room(outcomes_have_room),
      .out_valid(due_valid), .out_ready(due_ready), .out_data({due_counted, due_cut_short})
  );

  fxmodel_fifo #(.BITS(COEFFICIENTS + 2), .DEPTH(FRAMES), .PUSH_LATENCY(0)) u_results (
      .clk, .rst, .push(result_valid), .push_data(result), .has_room(unused_room),
      .out_valid(due_result_valid), .out_ready(due_result_ready), .out_data(due_result)
  );

  if (HAS_CONTROLS) begin : g_controls
    wire unused_valid;  // the controls reach the head before their marker does

    fxmodel_fifo #(.BITS(CONTROLS), .DEPTH(FRAMES), .PUSH_LATENCY(0)) u_controls (
        .clk, .rst, .push(controls_taken), .push_data(controls),
        .has_room(controls_have_room), .out_valid(unused_valid),
        .out_ready(head_valid && head_ready && head_marker), .out_data(due_controls)
    );
  end else begin : g_no_controls
    assign {controls_have_room, due_controls} = {1'b1, controls};
  end

  // Output

  wire output_has_room, corrected_valid;
  wire [COEFFICIENTS-1:0] applied;
  wire [1:0] corrected_tag;
  wire [2*OUT-1:0] corrected, queued;
  logic released;
  logic [PAIRS-1:0] released_pair;
  logic [1:0] released_tag;

  fxmodel_sequencer u_sequencer (
      .clk, .rst, .output_has_room,
      .sample_valid(head_valid), .marker(head_marker), .sample_ready(head_ready),
      .outcome_valid(due_valid), .outcome_counted(due_counted),
      .outcome_cut_short(due_cut_short), .outcome_ready(due_ready),
      .result_valid(due_result_valid), .result_low_energy(due_result[COEFFICIENTS]),
      .result_out_of_range(due_result[COEFFICIENTS+1]), .result(due_result[COEFFICIENTS-1:0]),
      .result_ready(due_result_ready),
      .bypass(due_controls[0]), .freeze(due_controls[1]), .clear(due_controls[2]),
      .load(due_controls[3]), .loaded(due_controls[CONTROLS-1:4]),
      .frame_started(estimate_valid), .held({estimate_phase, estimate_gain}), .applied,
      .low_energy, .out_of_range, .cut_short
  );

  always_ff @(posedge clk) begin
    released <= head_valid && head_ready && !rst;
    {released_tag, released_pair} <= {head_marker, head_last, head_pair};
  end

  fxmodel_compensator u_compensator (
      .clk, .rst, .in_valid(released), .in_tag(released_tag), .pair(released_pair),
      .coefficients(applied), .out_valid(corrected_valid), .out_tag(corrected_tag), .corrected,
      .saturated(output_saturated)
  );

  fxmodel_fifo #(.BITS(2 * OUT + 2), .DEPTH(16), .PUSH_LATENCY(7)) u_output (
      .clk, .rst, .push(corrected_valid), .push_data({corrected_tag, corrected}),
      .has_room(output_has_room), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready),
      .out_data({m_axis_tuser, m_axis_tlast, queued})
  );

  fxmodel_lanes #(.COUNT(2), .IN_BITS(OUT), .OUT_BITS(fxmodel_pkg::OUTPUT_LANE_BITS)) u_pack (
      .words(queued), .resized(m_axis_tdata)
  );
endmodule

`default_nettype wire
