// Cosine and sine of the IF, by linear interpolation in a table. Latency OSCILLATOR_LATENCY.
// Inputs come at least ADC_CLOCKS clocks apart, and the outputs hold from one to the next.
`default_nettype none

module fxmodel_oscillator #(
    parameter int TAG_BITS = 1
) (
    input  wire                                       clk,
    input  wire                                       rst,         // back to phase zero
    input  wire  [       fxmodel_pkg::PHASE_BITS-1:0] phase_step,  // read with in_valid
    input  wire                                       in_valid,    // takes the phase, and steps it
    input  wire  [                      TAG_BITS-1:0] in_tag,      // comes out with its carrier
    output logic                                      out_valid,
    output logic [                      TAG_BITS-1:0] out_tag,
    output logic [2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier      // {sine, cosine}
);
  localparam int BITS = fxmodel_pkg::OSCILLATOR_BITS;
  localparam int PHASE = fxmodel_pkg::PHASE_BITS;
  localparam int ADDRESS = fxmodel_pkg::SINE_ADDRESS_BITS;
  localparam int OFFSET = fxmodel_pkg::SINE_OFFSET_BITS;
  localparam int SLOPE = fxmodel_pkg::SINE_SLOPE_BITS;
  localparam int RISE = SLOPE + 1;
  localparam int CLOCKS = fxmodel_pkg::ADC_CLOCKS;
  // A word that holds for CLOCKS clocks needs that much less delay to meet the rises.
  localparam int TAG_WAIT = fxmodel_pkg::OSCILLATOR_LATENCY - 1 - CLOCKS;
  // A multiplexer must not follow a RAM in the same clock.
  localparam int STEADYING = CLOCKS > 1 ? 1 : 0;

  logic [PHASE-1:0] phase;
  logic [ADDRESS-1:0] address;
  logic [OFFSET-1:0] offset, offset_q;
  wire [ADDRESS+OFFSET-1:0] rounded;
  wire [2*SLOPE-1:0] slopes, steady_slopes;
  wire [OFFSET-1:0] steady_offset;
  wire [2*BITS-1:0] bases, due_bases, waves;
  wire [2*RISE-1:0] rises;
  logic [TAG_BITS-1:0] tag;
  wire [TAG_BITS-1:0] due_tag;
  wire looked_up, risen, unused_tag, unused_saturated;

  fxmodel_round #(
      .IN_BITS(PHASE), .SHIFT(PHASE - ADDRESS - OFFSET), .OUT_BITS(ADDRESS + OFFSET)
  ) u_round (.value(phase), .rounded(rounded));

  fxmodel_delay #(.CYCLES(2 + STEADYING)) u_valid (
      .clk, .rst, .value(in_valid), .delayed(looked_up)
  );
  fxmodel_delay #(.BITS(2 * SLOPE + OFFSET), .CYCLES(STEADYING)) u_steady (
      .clk, .rst(1'b0), .value({slopes, offset_q}), .delayed({steady_slopes, steady_offset})
  );
  fxmodel_products #(
      .CLOCKS(CLOCKS), .SUMS(2), .TERMS(1), .A_BITS(SLOPE), .B_BITS(OFFSET + 1),
      .SUM_BITS(SLOPE + OFFSET + 1), .SHIFT(OFFSET), .OUT_BITS(RISE)
  ) u_rises (
      .clk, .rst, .in_valid(looked_up), .in_first(1'b0), .in_tag(1'b0), .a(steady_slopes),
      .b({2{1'b0, steady_offset}}), .addends(1'b0), .out_valid(risen),
      .out_tag(unused_tag), .results(rises), .saturated(unused_saturated)
  );
  fxmodel_delay #(.BITS(2 * BITS), .CYCLES(TAG_WAIT > 1 ? TAG_WAIT - 1 : 1)) u_bases (
      .clk, .rst(1'b0), .value(bases), .delayed(due_bases)
  );
  fxmodel_delay #(.BITS(TAG_BITS), .CYCLES(TAG_WAIT > 0 ? TAG_WAIT : 0)) u_tag (
      .clk, .rst(1'b0), .value(tag), .delayed(due_tag)
  );

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_wave
      localparam logic [ADDRESS-1:0] LEAD = ADDRESS'(n == 0 ? 1 << (ADDRESS - 2) : 0);

      fxmodel_sine_table u_table (
          .clk, .address(address + LEAD), .entry({slopes[n*SLOPE+:SLOPE], bases[n*BITS+:BITS]})
      );

      assign waves[n*BITS+:BITS] = due_bases[n*BITS+:BITS] + BITS'($signed(rises[n*RISE+:RISE]));
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (in_valid) {phase, address, offset, tag} <= {phase + phase_step, rounded, in_tag};
    offset_q  <= offset;
    out_valid <= risen;
    if (risen) {carrier, out_tag} <= {waves, due_tag};
    if (rst) {phase, out_valid} <= '0;
  end
endmodule

`default_nettype wire
