// Says whether a set of moments shows another mismatch than the set before it did. Each gives the
// ratios uu / energy and uv / energy, a bit a clock from the highest. The more weight both sets
// have, the more bits are compared. Latency BITS + 3, which inputs must be further apart than.
`default_nettype none

module fxmodel_contrast #(
    parameter int IN     = fxmodel_pkg::MANTISSA_BITS,  // of a mantissa
    parameter int BITS   = fxmodel_pkg::RATIO_BITS,     // of a ratio's fraction
    parameter int OCTAVE = fxmodel_pkg::OCTAVE_BITS     // of a shift
) (
    input  wire               clk,        // rising edge
    input  wire               rst,        // synchronous
    input  wire               in_valid,   // one clock, with the other inputs
    input  wire  [  3*IN-1:0] mantissas,  // {uv, vv, uu}
    input  wire  [OCTAVE-1:0] shift,      // that normalised them
    input  wire  [OCTAVE-1:0] keenness,   // half bits to compare, plus the larger shift
    output logic              out_valid,  // one clock
    output logic              differs     // holds until the next `out_valid`
);
  localparam int GAP = 4;  // bits that hold any distance within the limits

  // Bit {y, x} is set where x^2 + y^2 is over the limit.
  function automatic logic [(1<<(2*GAP))-1:0] outside(input integer limit);
    integer place, x, y;
    for (place = 0; place < 1 << (2 * GAP); place = place + 1) begin
      x = (place % (1 << GAP) ^ 1 << (GAP - 1)) - (1 << (GAP - 1));
      y = (place / (1 << GAP) ^ 1 << (GAP - 1)) - (1 << (GAP - 1));
      outside[place] = x * x + y * y > limit;
    end
  endfunction

  localparam logic [(1<<(2*GAP))-1:0] OUTSIDE_WIDE = outside(fxmodel_pkg::DISTANCE);
  localparam logic [(1<<(2*GAP))-1:0] OUTSIDE_NARROW = outside(fxmodel_pkg::DISTANCE / 2);

  logic [IN-1:0] energy;
  logic [OCTAVE-1:0] last_shift;
  logic [OCTAVE-1:0] halves;  // of a bit, to compare after the next one; signed
  logic far;
  wire [2*IN-1:0] dividends = {mantissas[2*IN+:IN], mantissas[0+:IN]};
  wire [2*GAP-1:0] gaps;
  wire [1:0] overflows;
  wire running, unused_last, done;
  wire comparing = running && !halves[OCTAVE-1];
  wire half_more = !halves[OCTAVE-1] || halves[0];

  fxmodel_timer #(.CYCLES(BITS + 1)) u_timer (
      .clk, .rst, .start(in_valid), .running, .last(unused_last), .done
  );

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_ratio
      // Non-restoring. The remainder rests at zero, so the dividend can come in through the adder.
      logic [IN-1:0] remainder;
      logic [BITS:0] earlier;
      logic [GAP-1:0] gap;
      wire digit = !remainder[IN-1];
      wire [IN-1:0] operand = running ? energy ^ {IN{digit}} : dividends[n*IN+:IN];
      wire [GAP:0] wider = {gap, digit} - (GAP + 1)'(earlier[BITS]);

      always_ff @(posedge clk) begin
        remainder <= in_valid || running ? {remainder[IN-2:0], running && digit} + operand : '0;
        if (running) earlier <= {earlier[BITS-1:0], digit};
        if (in_valid) gap <= '0;
        else if (comparing) gap <= wider[GAP-1:0];
      end

      assign gaps[n*GAP+:GAP] = gap;
      assign overflows[n] = wider[GAP] != wider[GAP-1];
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (in_valid) begin
      energy     <= mantissas[0+:IN] + mantissas[IN+:IN];
      last_shift <= shift;
      halves     <= keenness - (shift > last_shift ? shift : last_shift);
      far        <= 1'b0;
    end else if (comparing) begin
      halves <= halves - OCTAVE'(2);
      far    <= far || overflows != '0;
    end
    if (done) differs <= far || (half_more ? OUTSIDE_NARROW[gaps] : OUTSIDE_WIDE[gaps]);
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
