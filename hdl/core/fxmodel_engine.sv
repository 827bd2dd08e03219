// The whole corrector, with the control inputs that the register wrapper drives.
// The arithmetic never stalls: queues take up back-pressure, and their room admits new work.
`default_nettype none

module fxmodel_engine #(
    parameter bit HAS_CONTROLS     = 1'b1,  // otherwise the six controls must be constant
    parameter bit BEHIND_DECIMATOR = 1'b0,  // samples come DECIMATE times more slowly
    parameter bit ONE_BAND         = 1'b0   // g is d, as at an IF of 0, and less is built
) (
    input  wire                                       clk,                   // rising edge
    input  wire                                       rst,                   // synchronous
    input  wire [ 4*fxmodel_pkg::INPUT_FIELD_BITS-1:0] s_axis_tdata,         // {g_q, g_i, d_q, d_i}
    input  wire                                       s_axis_tuser,  // marker: a frame's first sample
    input  wire                                       s_axis_tlast,          // a stream's or packet's last
    input  wire                                       s_axis_clipped,        // the ADC was at its rails
    input  wire                                       s_axis_tvalid,         // a sample is offered
    output wire                                       s_axis_tready,         // it is taken
    output wire [2*fxmodel_pkg::OUTPUT_FIELD_BITS-1:0] m_axis_tdata,         // {q, i}, corrected
    output wire                                       m_axis_tuser,          // the input's marker
    output wire                                       m_axis_tlast,          // the input's tlast
    output wire                                       m_axis_tvalid,         // a sample is offered
    input  wire                                       m_axis_tready,         // it is taken
    input  wire                                       bypass,                // pass d uncorrected
    input  wire                                       freeze,                // keep the estimate
    input  wire                                       clear,                 // forget it
    input  wire                                       load,                  // replace it by the next two
    input  wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] load_gain,             // the gain coefficient
    input  wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] load_phase,            // the phase coefficient
    output wire                                       controls_taken,        // the six above, this clock
    output wire                                       estimate_valid,        // the next six are new
    output wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_gain,         // the gain coefficient in use
    output wire [  fxmodel_pkg::COEFFICIENT_BITS-1:0] estimate_phase,        // the phase coefficient in use
    output wire                                       low_energy,            // too little to measure on
    output wire                                       out_of_range,          // the estimate was refused
    output wire                                       cut_short,             // the training was cut short
    output wire                                       restarted,             // tracking began afresh
    output wire                                       projection_saturated,  // a projected row did
    output wire                                       output_saturated       // an output sample did
);
  localparam int IN = fxmodel_pkg::INPUT_BITS;
  localparam int OUT = fxmodel_pkg::OUTPUT_BITS;
  localparam int PAIRS = 4 * fxmodel_pkg::PAIR_BITS;
  localparam int STORED = ONE_BAND ? 2 * IN : PAIRS;
  localparam int COEFFICIENTS = 2 * fxmodel_pkg::COEFFICIENT_BITS;
  localparam int CLOCKS = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_CLOCKS : fxmodel_pkg::CORE_CLOCKS;
  localparam int NOMINAL = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_NOMINAL_CLOCKS : fxmodel_pkg::CORE_NOMINAL_CLOCKS;
  localparam int USUAL = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_USUAL_WAITING : fxmodel_pkg::CORE_USUAL_WAITING;
  localparam int ENTRY_CLOCKS = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_ENTRY_CLOCKS : fxmodel_pkg::CORE_ENTRY_CLOCKS;
  localparam int PERIOD = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_PERIOD : fxmodel_pkg::CORE_PERIOD;
  localparam int SAMPLES = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_BUFFER_DEPTH : fxmodel_pkg::CORE_BUFFER_DEPTH;
  localparam int UPDATES = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_UPDATE_QUEUE_DEPTH : fxmodel_pkg::CORE_UPDATE_QUEUE_DEPTH;
  localparam int BLOCKS = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_BLOCK_QUEUE_DEPTH : fxmodel_pkg::CORE_BLOCK_QUEUE_DEPTH;
  localparam int TO_OUTPUT = BEHIND_DECIMATOR ? fxmodel_pkg::RECEIVER_IN_COMPENSATOR : fxmodel_pkg::CORE_IN_COMPENSATOR;

  // Input

  wire [4*IN-1:0] sample;
  wire [PAIRS-1:0] pair;
  wire rested, estimates_ready, buffer_has_room, controls_have_room, updates;
  wire accept = s_axis_tvalid && s_axis_tready;
  wire ends_stream = s_axis_tlast && !fxmodel_pkg::PASSES_TLAST;
  logic accepted, updated, marker, last;

  assign s_axis_tready  = rested && estimates_ready && buffer_has_room && controls_have_room;
  assign controls_taken = accept && updates;

  always_ff @(posedge clk) begin
    {accepted, updated, marker, last} <= {accept && !rst, updates, s_axis_tuser, s_axis_tlast};
  end

  fxmodel_pace #(.CLOCKS(CLOCKS)) u_input_pace (.clk, .rst, .happened(accept), .ready(rested));

  fxmodel_fields #(.COUNT(4), .IN_BITS(fxmodel_pkg::INPUT_FIELD_BITS), .OUT_BITS(IN)) u_unpack (
      .words(s_axis_tdata), .resized(sample)
  );

  fxmodel_pair #(.ONE_BAND(ONE_BAND)) u_pair (.clk, .take(rested), .sample, .pair);

  // Estimates

  wire result_valid, result_ready, result_good;
  wire result_low_energy, result_out_of_range, result_cut_short, result_restarted;
  wire [COEFFICIENTS-1:0] result;

  genvar n;
  generate
    if (fxmodel_pkg::IN_BLOCKS) begin : g_blocks
      wire [3:0] at_rail, is_zero;
      wire muted = &is_zero;

      for (n = 0; n < 4; n = n + 1) begin : g_part
        wire [IN-1:0] part = sample[n*IN+:IN];
        wire all_alike = part[IN-2:1] == part[IN-3:0];  // but for the sign

        assign at_rail[n] = all_alike && part[IN-1] != part[0];
        assign is_zero[n] = all_alike && !part[IN-1] && !part[0];
      end

      fxmodel_by_blocks #(
          .BEHIND_DECIMATOR(BEHIND_DECIMATOR), .ONE_BAND(ONE_BAND),
          .CLOCKS(CLOCKS), .ENTRY_CLOCKS(ENTRY_CLOCKS), .PERIOD(PERIOD), .UPDATES(UPDATES), .BLOCKS(BLOCKS)
      ) u_estimates (
          .clk, .rst, .ready(estimates_ready), .accept, .marker(s_axis_tuser), .last(ends_stream),
          .clipped(s_axis_clipped || |at_rail || muted), .freeze, .clear, .updates, .pair,
          .result_valid, .result_ready, .good(result_good), .low_energy(result_low_energy),
          .out_of_range(result_out_of_range), .cut_short(result_cut_short), .coefficients(result),
          .restarted(result_restarted), .saturated(projection_saturated)
      );
    end else begin : g_frames
      wire unused_here = s_axis_clipped ^ BLOCKS[0];

      assign {updates, result_restarted} = {s_axis_tuser, 1'b0};

      fxmodel_by_frames #(
          .BEHIND_DECIMATOR(BEHIND_DECIMATOR), .ONE_BAND(ONE_BAND),
          .CLOCKS(CLOCKS), .ENTRY_CLOCKS(ENTRY_CLOCKS), .PERIOD(PERIOD), .UPDATES(UPDATES)
      ) u_estimates (
          .clk, .rst, .ready(estimates_ready), .accept, .marker(s_axis_tuser), .last(ends_stream),
          .freeze, .clear, .pair,
          .result_valid, .result_ready, .good(result_good), .low_energy(result_low_energy),
          .out_of_range(result_out_of_range), .cut_short(result_cut_short), .coefficients(result),
          .saturated(projection_saturated)
      );
    end
  endgenerate

  // The delay buffer, and the controls that wait beside it

  wire head_valid, head_ready, head_edge, head_marker, head_last;
  wire head_updates = fxmodel_pkg::IN_BLOCKS ? head_edge : head_marker;
  wire leaves = head_valid && head_ready;
  wire [PAIRS-1:0] head_pair;
  wire [STORED-1:0] stored, head_stored;
  wire due_bypass, due_freeze, due_clear, due_load;
  wire [COEFFICIENTS-1:0] due_loaded;
  wire [COEFFICIENTS+3:0] controls = {load_phase, load_gain, load, clear, freeze, bypass};

  fxmodel_fifo #(.BITS(STORED + 3), .DEPTH(SAMPLES), .PUSH_LATENCY(1)) u_buffer (
      .clk, .rst, .push(accepted), .push_data({updated, marker, last, stored}),
      .has_room(buffer_has_room), .out_valid(head_valid), .out_ready(head_ready),
      .out_data({head_edge, head_marker, head_last, head_stored})
  );

  generate
    if (ONE_BAND) begin : g_store_d
      assign stored    = {pair[PAIRS-1-:IN], pair[IN:1]};
      assign head_pair = {head_stored[IN+:IN], (2 * IN + 3)'(0), head_stored[IN-1:0], 1'b0};
    end else begin : g_store_pair
      assign {stored, head_pair} = {pair, head_stored};
    end

    if (HAS_CONTROLS) begin : g_controls
      wire unused_valid;  // the controls reach the head before their sample does

      fxmodel_fifo #(.BITS(COEFFICIENTS + 4), .DEPTH(UPDATES), .PUSH_LATENCY(0)) u_controls (
          .clk, .rst, .push(controls_taken), .push_data(controls), .has_room(controls_have_room),
          .out_valid(unused_valid), .out_ready(leaves && head_updates),
          .out_data({due_loaded, due_load, due_clear, due_freeze, due_bypass})
      );
    end else begin : g_no_controls
      assign controls_have_room = 1'b1;
      assign {due_loaded, due_load, due_clear, due_freeze, due_bypass} = controls;
    end
  endgenerate

  // Output

  wire output_has_room, compensator_rested, corrected_valid;
  wire [COEFFICIENTS-1:0] applied;
  wire [1:0] corrected_tag;
  wire [2*OUT-1:0] corrected, queued;
  logic released;
  logic [PAIRS-1:0] released_pair;
  logic [1:0] released_tag;

  fxmodel_catch_up #(.CLOCKS(CLOCKS), .NOMINAL(NOMINAL), .USUAL(USUAL), .DEPTH(SAMPLES)) u_output_pace (
      .clk, .rst, .enters(accept), .leaves, .ready(compensator_rested)
  );

  fxmodel_sequencer u_sequencer (
      .clk, .rst, .output_has_room(output_has_room && compensator_rested),
      .sample_valid(head_valid), .updates(head_updates), .sample_ready(head_ready),
      .trained(fxmodel_pkg::HAS_Q && (head_marker || !fxmodel_pkg::IN_BLOCKS)),
      .result_valid, .result_good, .result_low_energy, .result_out_of_range, .result_cut_short,
      .result_restarted, .result, .result_ready,
      .bypass(due_bypass), .freeze(due_freeze), .clear(due_clear), .load(due_load), .loaded(due_loaded),
      .updated(estimate_valid), .held({estimate_phase, estimate_gain}), .applied,
      .low_energy, .out_of_range, .cut_short, .restarted
  );

  always_ff @(posedge clk) begin
    released <= leaves && !rst;
    if (compensator_rested) {released_tag, released_pair} <= {head_marker, head_last, head_pair};
  end

  fxmodel_compensator #(.ONE_BAND(ONE_BAND), .CLOCKS(CLOCKS)) u_compensator (
      .clk, .rst, .in_valid(released), .in_tag(released_tag), .pair(released_pair),
      .coefficients(applied), .out_valid(corrected_valid), .out_tag(corrected_tag), .corrected,
      .saturated(output_saturated)
  );

  fxmodel_fifo #(.BITS(2 * OUT + 2), .DEPTH(16), .PUSH_LATENCY(TO_OUTPUT)) u_output (
      .clk, .rst, .push(corrected_valid), .push_data({corrected_tag, corrected}),
      .has_room(output_has_room), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready),
      .out_data({m_axis_tuser, m_axis_tlast, queued})
  );

  fxmodel_fields #(.COUNT(2), .IN_BITS(OUT), .OUT_BITS(fxmodel_pkg::OUTPUT_FIELD_BITS)) u_pack (
      .words(queued), .resized(m_axis_tdata)
  );
endmodule

`default_nettype wire
