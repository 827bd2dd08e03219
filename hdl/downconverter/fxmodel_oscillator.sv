// Cosine and sine of the IF, by linear interpolation in a table. Latency OSCILLATOR_LATENCY.
// Inputs come at least ADC_CLOCKS clocks apart, and the outputs hold from one to the next.
`default_nettype none

module fxmodel_oscillator #(
    parameter int TAG_BITS = 1  // of what waits here for its carrier
) (
    input  wire                                       clk,         // rising edge
    input  wire                                       rst,         // back to phase zero
    input  wire  [       fxmodel_pkg::PHASE_BITS-1:0] phase_step,  // read with in_valid
    input  wire                                       in_valid,    // takes the phase, and steps it
    input  wire  [                      TAG_BITS-1:0] in_tag,      // read with in_valid
    output logic                                      out_valid,   // the next two are new
    output logic [                      TAG_BITS-1:0] out_tag,     // its in_tag
    output logic [2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier      // {sine, cosine}
);
  localparam int BITS = fxmodel_pkg::OSCILLATOR_BITS;
  localparam int PHASE = fxmodel_pkg::PHASE_BITS;
  localparam int ADDRESS = fxmodel_pkg::SINE_ADDRESS_BITS;
  localparam int OFFSET = fxmodel_pkg::SINE_OFFSET_BITS;
  localparam int SLOPE = fxmodel_pkg::SINE_SLOPE_BITS;
  localparam int RISE = SLOPE + 1;
  localparam int ENTRY = SLOPE + BITS;
  localparam int CLOCKS = fxmodel_pkg::ADC_CLOCKS;
  localparam int TURNS = CLOCKS > 1 ? 2 : 1;  // with two, the sine follows the cosine in one table
  localparam logic [ADDRESS-1:0] QUARTER = ADDRESS'(1 << (ADDRESS - 2));
  // A word that holds for CLOCKS clocks needs that much less delay to meet the rises.
  localparam int TAG_WAIT = fxmodel_pkg::OSCILLATOR_LATENCY - 1 - CLOCKS;

  logic [PHASE-1:0] phase;
  logic [ADDRESS-1:0] address;
  logic [OFFSET-1:0] offset;
  logic [TURNS+1:1] since;  // in_valid, by the clocks since
  logic [TAG_BITS-1:0] tag;
  wire [ADDRESS+OFFSET-1:0] rounded;
  wire [2*ENTRY-1:0] entries;
  wire [2*SLOPE-1:0] slopes = {entries[ENTRY+BITS+:SLOPE], entries[BITS+:SLOPE]};
  wire [OFFSET-1:0] due_offset;
  wire [2*BITS-1:0] bases, waves;
  wire [2*RISE-1:0] rises;
  wire [TAG_BITS-1:0] due_tag;
  wire risen;

  fxmodel_round #(
      .IN_BITS(PHASE), .SHIFT(PHASE - ADDRESS - OFFSET), .OUT_BITS(ADDRESS + OFFSET)
  ) u_round (.value(phase), .rounded(rounded));

  fxmodel_delay #(.BITS(OFFSET), .CYCLES(TURNS)) u_offset (
      .clk, .rst(1'b0), .value(offset), .delayed(due_offset)
  );
  fxmodel_delay #(.BITS(2 * BITS), .CYCLES(TAG_WAIT > TURNS ? TAG_WAIT - TURNS : 0)) u_bases (
      .clk, .rst(1'b0), .value({entries[ENTRY+:BITS], entries[BITS-1:0]}), .delayed(bases)
  );
  fxmodel_delay #(.BITS(TAG_BITS), .CYCLES(TAG_WAIT > 0 ? TAG_WAIT : 0)) u_tag (
      .clk, .rst(1'b0), .value(tag), .delayed(due_tag)
  );

  genvar n;
  generate
    if (TURNS == 1) begin : g_two_tables
      fxmodel_sine_table u_cosine (.clk, .address(address + QUARTER), .entry(entries[ENTRY-1:0]));
      fxmodel_sine_table u_sine (.clk, .address, .entry(entries[ENTRY+:ENTRY]));
    end else begin : g_one_table
      logic [ENTRY-1:0] cosine, sine;
      wire [ENTRY-1:0] entry;

      fxmodel_sine_table u_table (.clk, .address(address + (since[1] ? QUARTER : '0)), .entry);

      always_ff @(posedge clk) begin
        if (since[2]) cosine <= entry;
        if (since[3]) sine <= entry;
      end

      assign entries = {sine, cosine};
    end

    if (fxmodel_pkg::OSCILLATOR_IS_SERIAL) begin : g_serial
      fxmodel_serial_multiply #(
          .COUNT(2), .A_BITS(SLOPE), .B_BITS(OFFSET + 1), .DIGIT(2), .SHIFT(OFFSET), .OUT_BITS(RISE)
      ) u_rises (
          .clk, .rst, .in_valid(since[TURNS+1]), .a(slopes), .b({2{1'b0, due_offset}}),
          .out_valid(risen), .products(rises)
      );
    end else begin : g_multipliers
      wire unused_tag, unused_saturated;

      fxmodel_products #(
          .CLOCKS(CLOCKS), .SUMS(2), .TERMS(1), .A_BITS(SLOPE), .B_BITS(OFFSET + 1),
          .SUM_BITS(SLOPE + OFFSET + 1), .SHIFT(OFFSET), .OUT_BITS(RISE)
      ) u_rises (
          .clk, .rst, .in_valid(since[TURNS+1]), .in_first(1'b0), .in_tag(1'b0), .a(slopes),
          .b({2{1'b0, due_offset}}), .addends(1'b0), .out_valid(risen), .out_tag(unused_tag),
          .results(rises), .saturated(unused_saturated)
      );
    end

    for (n = 0; n < 2; n = n + 1) begin : g_wave
      assign waves[n*BITS+:BITS] = bases[n*BITS+:BITS] + BITS'($signed(rises[n*RISE+:RISE]));
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (in_valid) {phase, address, offset, tag} <= {phase + phase_step, rounded, in_tag};
    since     <= {since[TURNS:1], in_valid};
    out_valid <= risen;
    if (risen) {carrier, out_tag} <= {waves, due_tag};
    if (rst) {phase, since, out_valid} <= '0;
  end
endmodule

`default_nettype wire
