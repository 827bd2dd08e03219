// Takes the running mean away from each sample. Samples come at least ADC_CLOCKS clocks apart, and
// the output holds from one to the next. Latency 3, or for a long memory 7, and 8 if rails share.
// A short memory's mean is a total over 2**MEMORY. The total starts at zero, and takes each output.
// A stuck input gives zeros, and is not counted. After reset the input counts as stuck.
`default_nettype none

module fxmodel_dc_block #(
    parameter int IN  = fxmodel_pkg::DC_BLOCK_SOURCE_BITS,  // bits of a rail; leave both as they are
    parameter int OUT = fxmodel_pkg::DC_BLOCK_OUTPUT_BITS   // the same range, in finer steps
) (
    input  wire              clk,         // rising edge
    input  wire              rst,         // forgets the mean
    input  wire              in_valid,    // a sample comes
    input  wire              in_real,     // otherwise it is taken as stuck
    input  wire  [ 2*IN-1:0] in_sample,   // {q, i}
    output wire              out_valid,   // a sample leaves
    output wire              out_real,    // its in_real
    output logic [2*OUT-1:0] out_sample,  // {q, i}
    output logic             saturated    // only with out_valid
);
  localparam int MEMORY = fxmodel_pkg::DC_MEMORY_BITS;
  localparam int STUCK = fxmodel_pkg::DC_STUCK_BITS;
  localparam int TOTAL = fxmodel_pkg::DC_TOTAL_BITS;
  localparam int WIDE = OUT + 1;  // holds a sample less a mean
  localparam bit IS_LONG = fxmodel_pkg::DC_IS_LONG;
  localparam bit HAS_TIME = fxmodel_pkg::ADC_CLOCKS > 1;
  localparam int TURNS = IS_LONG && HAS_TIME ? 2 : 1;
  localparam int PATHS = 2 / TURNS;
  localparam int CENTRING = IS_LONG ? 4 + TURNS : 1;  // from `sample` to the last rail of `centred`

  logic [2*IN-1:0] sample;  // it holds until the next
  logic [STUCK-1:0] repeats;
  logic begun, is_real, repeated;
  wire [PATHS*WIDE-1:0] centred;
  wire [PATHS*OUT-1:0] narrowed;
  wire [PATHS-1:0] too_far;
  wire [2*OUT-1:0] both;
  wire due, due_counted, either_too_far;

  wire counted = is_real && !(repeated && &repeats);

  fxmodel_delay #(.CYCLES(1 + CENTRING)) u_due (.clk, .rst, .value(in_valid), .delayed(due));
  fxmodel_delay #(.CYCLES(CENTRING)) u_counted (.clk, .rst, .value(counted), .delayed(due_counted));
  fxmodel_delay #(.CYCLES(1 + CENTRING)) u_real (.clk, .rst, .value(is_real), .delayed(out_real));
  fxmodel_delay u_valid (.clk, .rst, .value(due), .delayed(out_valid));

  always_ff @(posedge clk) begin
    is_real  <= in_valid && in_real;
    repeated <= !begun || in_sample == sample;
    if (in_valid) {begun, sample} <= {1'b1, in_sample};
    if (is_real) repeats <= repeated ? repeats + STUCK'(!(&repeats)) : '0;
    if (due) out_sample <= due_counted ? both : '0;
    saturated <= due_counted && either_too_far;
    if (rst) {begun, is_real, saturated, repeats} <= {3'b000, {STUCK{1'b1}}};
  end

  genvar n;
  generate
    if (IS_LONG) begin : g_long
      fxmodel_long_mean #(.TURNS(TURNS)) u_mean (
          .clk, .rst, .in_valid(counted), .sample, .centred
      );
    end else begin : g_short
      for (n = 0; n < 2; n = n + 1) begin : g_rail
        logic signed [TOTAL-1:0] total;
        logic signed [WIDE-1:0] difference_q;
        wire signed [WIDE-1:0] value = WIDE'($signed(sample[n*IN+:IN])) <<< (OUT - IN);
        wire signed [WIDE-1:0] difference = value - $signed(total[TOTAL-1:MEMORY]);
        // With a second clock, the loop's two adders have a register between them.
        wire signed [WIDE-1:0] addend = HAS_TIME ? difference_q : difference;

        assign centred[n*WIDE+:WIDE] = difference_q;

        always_ff @(posedge clk) begin
          difference_q <= difference;
          if (HAS_TIME ? due_counted : counted) total <= total + TOTAL'(addend);
          if (rst) total <= '0;
        end
      end
    end

    for (n = 0; n < PATHS; n = n + 1) begin : g_path
      wire [WIDE-1:0] value = centred[n*WIDE+:WIDE];

      assign too_far[n] = value[OUT] != value[OUT-1];
      assign narrowed[n*OUT+:OUT] =
          too_far[n] ? {value[OUT], {(OUT - 1) {!value[OUT]}}} : value[OUT-1:0];
    end

    if (TURNS == 1) begin : g_side_by_side
      assign {both, either_too_far} = {narrowed, |too_far};
    end else begin : g_in_turn
      logic [OUT-1:0] i;
      logic i_too_far;

      always_ff @(posedge clk) {i, i_too_far} <= {narrowed, too_far};

      assign {both, either_too_far} = {narrowed, i, too_far[0] || i_too_far};
    end
  endgenerate
endmodule

`default_nettype wire
