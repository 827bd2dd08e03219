// Takes the running mean away from each sample. Latency 7.
// Samples come at least ADC_CLOCKS clocks apart.
// Sample n, counted from 1, is added to a total. Up to n = 2**MEMORY the mean is that total over n,
// renewed at each power of two. From then on it is the total over 2**MEMORY, and each sample also
// takes the mean of 2**LAG samples ago out of the total. So its adder is the only short loop.
// A stuck input gives zeros, and is not counted. After reset the input counts as stuck.
`default_nettype none

module fxmodel_dc_block (
    input  wire                                    clk,
    input  wire                                    rst,
    input  wire                                    in_valid,
    input  wire                                    in_real,     // otherwise it is taken as stuck
    input  wire  [    2*fxmodel_pkg::ADC_BITS-1:0] in_sample,   // {q, i}
    output wire                                    out_valid,
    output wire                                    out_real,
    output wire  [2*fxmodel_pkg::CENTRED_BITS-1:0] out_sample,  // {q, i}
    output logic                                   saturated    // only with out_valid
);
  localparam int IN = fxmodel_pkg::ADC_BITS;
  localparam int OUT = fxmodel_pkg::CENTRED_BITS;
  localparam int MEMORY = fxmodel_pkg::DC_MEMORY_BITS;
  localparam int LAG = fxmodel_pkg::DC_LAG_BITS;
  localparam int STUCK = fxmodel_pkg::DC_STUCK_BITS;
  localparam int TOTAL = fxmodel_pkg::DC_TOTAL_BITS;
  localparam int MEAN = TOTAL - MEMORY;
  localparam int CLOCKS = fxmodel_pkg::ADC_CLOCKS;
  localparam int GEAR = $clog2(MEMORY + 1);

  // A number at the end of a name is the clocks since in_valid.
  logic [2*IN-1:0] sample_1;  // it holds until the next
  logic [STUCK:0] repeats;
  logic [MEMORY:0] count;  // its top bit stays set
  logic [GEAR-1:0] gear, gear_4;
  logic [2*MEAN-1:0] leaks;
  wire [2*MEAN-1:0] means;
  logic begun, real_1, real_2, repeated_1, counted_3, forgets_3, renews_4, counted_6;
  wire [2*IN-1:0] sample_2, sample_5;
  wire [1:0] fits_6;
  wire counted_5;

  wire counted_2 = real_2 && !repeats[STUCK];
  wire renews_3 = counted_3 && count[gear];
  wire [MEMORY:0] next_count = count + (MEMORY + 1)'(counted_2);
  wire forgets = count[MEMORY] || next_count[MEMORY];

  fxmodel_delay #(.BITS(2), .CYCLES(7)) u_tags (
      .clk, .rst, .value({in_valid, in_real}), .delayed({out_valid, out_real})
  );
  fxmodel_delay #(.CYCLES(2)) u_counted (.clk, .rst, .value(counted_3), .delayed(counted_5));
  fxmodel_delay #(.BITS(2 * IN), .CYCLES(CLOCKS < 2 ? 1 : 0)) u_sample_2 (
      .clk, .rst(1'b0), .value(sample_1), .delayed(sample_2)
  );
  fxmodel_delay #(.BITS(2 * IN), .CYCLES(CLOCKS < 5 ? 5 - CLOCKS : 0)) u_sample_5 (
      .clk, .rst(1'b0), .value(sample_1), .delayed(sample_5)
  );

  always_ff @(posedge clk) begin
    real_1     <= in_valid && in_real;
    repeated_1 <= !begun || in_sample == sample_1;
    if (in_valid) {begun, sample_1} <= {1'b1, in_sample};

    real_2 <= real_1;
    if (real_1) repeats <= repeated_1 ? repeats + (STUCK + 1)'(!repeats[STUCK]) : '0;

    counted_3 <= counted_2;
    forgets_3 <= count[MEMORY];
    count     <= {forgets, next_count[MEMORY-1:0]};

    {renews_4, gear_4} <= {renews_3, gear};
    if (renews_3 && gear != GEAR'(MEMORY)) gear <= gear + 1'b1;

    counted_6 <= counted_5;

    saturated <= counted_6 && fits_6 != '1;

    if (rst) {begun, real_1, real_2, counted_3, counted_6, saturated} <= '0;
    if (rst) {count, gear} <= '0;
    if (rst) repeats <= {1'b1, STUCK'(0)};
  end

  genvar n;
  generate
    if (LAG != 0) begin : g_lag
      logic [LAG-1:0] newest_mean;
      // A mean is read long after it was written.
      (* no_rw_check *) logic [2*MEAN-1:0] past_means[0:(1<<LAG)-1];

      always_ff @(posedge clk) begin
        if (counted_5) past_means[newest_mean] <= means;
        leaks       <= past_means[next_count[LAG-1:0]];
        newest_mean <= rst ? '0 : newest_mean + LAG'(counted_5);
      end
    end else begin : g_no_lag
      assign leaks = '0;
    end

    for (n = 0; n < 2; n = n + 1) begin : g_rail
      wire signed [MEAN-1:0] value_2 = MEAN'($signed(sample_2[n*IN+:IN])) <<< (OUT - IN);
      wire signed [MEAN-1:0] value_5 = MEAN'($signed(sample_5[n*IN+:IN])) <<< (OUT - IN);
      wire signed [MEAN-1:0] leak = count[MEMORY] ? leaks[n*MEAN+:MEAN] : '0;
      logic signed [MEAN-1:0] mean;
      logic signed [MEAN:0] addend_3, centred_6;
      logic signed [TOTAL-1:0] total;
      wire signed [TOTAL-1:0] prompt_leak = LAG == 0 && forgets_3 ? total >>> MEMORY : TOTAL'(0);
      logic [OUT-1:0] centred_7;
      wire negative_6 = centred_6[MEAN];

      assign means[n*MEAN+:MEAN] = mean;
      assign fits_6[n] = centred_6[MEAN:OUT-1] == '0 || centred_6[MEAN:OUT-1] == '1;
      assign out_sample[n*OUT+:OUT] = centred_7;

      always_ff @(posedge clk) begin
        addend_3 <= (MEAN + 1)'(value_2) - (MEAN + 1)'(leak);
        if (counted_3) total <= total + TOTAL'(addend_3) - prompt_leak;
        if (renews_4) mean <= MEAN'(total >>> gear_4);
        centred_6 <= (MEAN + 1)'(value_5) - (MEAN + 1)'(mean);
        centred_7 <= fits_6[n] ? centred_6[OUT-1:0] : {negative_6, {(OUT - 1) {!negative_6}}};
        if (!counted_6) centred_7 <= '0;
        if (rst) total <= '0;
      end
    end
  endgenerate
endmodule

`default_nettype wire
