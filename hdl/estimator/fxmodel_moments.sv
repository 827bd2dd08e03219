// Plain sums for the first 2**MEMORY addends; after that, each forgets 2**-MEMORY of them.
// They live in a RAM, and a pass takes them through narrow adders, DIGIT bits a clock.
// Tracking keeps a second, recent set beside them, which forgets 2**-RECENT_MEMORY from the start.
// A pass ends LEAD + STEPS + 4 clocks after `in_valid`, and the next may start in that clock.
`default_nettype none

module fxmodel_moments #(
    parameter int DIGIT = fxmodel_pkg::CORE_DIGIT,  // bits of each moment a clock
    parameter int IN    = fxmodel_pkg::TERM_BITS,   // of a term
    parameter int GAIN  = fxmodel_pkg::GAIN_BITS    // of a gain
) (
    input  wire                clk,        // rising edge
    input  wire                rst,        // synchronous
    input  wire                in_valid,   // starts a pass, and takes the next five
    input  wire                recent,     // the pass is over the recent set
    input  wire                alone,      // or over none: it only shows the addends
    input  wire                restart,    // the set starts from zero
    input  wire                adds,       // otherwise it neither takes nor forgets anything
    input  wire  [   GAIN-1:0] gain,       // an addend is its term * 2**(gain - TERM_SHIFT), rounded
    input  wire  [   3*IN-1:0] terms,      // {uv, vv, uu}; they hold for the rest of the pass
    output wire                out_valid,  // with each digit
    output wire                out_last,   // with the highest
    output wire  [3*DIGIT-1:0] digits,     // of the new moments, the lowest first
    output wire                low_energy  // of a frame's own addends; with `out_last`
);
  function automatic integer in_digits(input integer bits);
    in_digits = (bits + DIGIT - 1) / DIGIT;
  endfunction

  localparam int MEMORY = fxmodel_pkg::MEMORY;
  localparam int BRIEF = fxmodel_pkg::RECENT_MEMORY;
  localparam int SHIFT = fxmodel_pkg::TERM_SHIFT;
  localparam int STEPS = in_digits(fxmodel_pkg::MOMENTS_BITS);
  localparam int LEAD = in_digits(SHIFT > MEMORY ? SHIFT : MEMORY);  // digits below the point
  localparam int ADDRESS = STEPS > 1 ? $clog2(STEPS) : 1;
  localparam int STEP = $clog2(STEPS + LEAD + 1) + 1;
  localparam int PLACE = $clog2((STEPS + LEAD + 2) * DIGIT + (1 << GAIN)) + 1;
  localparam int SET = fxmodel_pkg::TRACKS ? 1 : 0;

  // The state of the pass, and of the long-lived set

  logic signed [STEP-1:0] step, to_read;
  logic [ADDRESS-1:0] to_read_old, to_write;
  logic [MEMORY:0] count;  // stops at 2**MEMORY
  logic running, of_recent, stores, from_zero, adding, forgets, never_passed;
  wire ends = running && step == STEP'(STEPS - 1);

  always_ff @(posedge clk) begin
    step     <= step + 1'b1;
    to_read  <= to_read + 1'b1;
    to_write <= out_valid ? to_write + 1'b1 : '0;
    to_read_old <= step[ADDRESS-1:0];
    running  <= in_valid || (running && !ends);
    if (in_valid) begin
      step    <= STEP'(-LEAD);
      to_read <= recent ? STEP'(in_digits(BRIEF) - LEAD) : STEP'(in_digits(MEMORY) - LEAD);
      {of_recent, stores, adding} <= {recent, !alone, adds};
      from_zero <= restart || alone || never_passed;
      forgets   <= adds && (recent || (count[MEMORY] && !restart));
    end
    if (ends && stores && !of_recent) never_passed <= 1'b0;
    if (rst || (in_valid && restart && !recent && !alone)) count <= '0;
    else if (ends && stores && !of_recent && adding && !forgets) count <= count + 1'b1;
    if (rst) {running, never_passed} <= 2'b01;
  end

  // The old moments and the addends, both two clocks after their step

  (* no_rw_check *) logic [3*DIGIT-1:0] sets[0:(1<<(ADDRESS+SET))-1];
  logic [3*DIGIT-1:0] stored, stored_old;
  logic reading, beyond;
  wire [4*DIGIT-1:0] addends;
  wire fraction, whole;
  logic was_whole;
  wire first = whole && !was_whole;

  always_ff @(posedge clk) begin
    if (out_valid && stores) sets[(ADDRESS+SET)'({of_recent, to_write})] <= digits;
    stored    <= sets[(ADDRESS+SET)'({of_recent, to_read[ADDRESS-1:0]})];
    stored_old <= sets[(ADDRESS+SET)'({of_recent, to_read_old})];
    reading   <= running && !from_zero && to_read >= 0;
    beyond    <= reading && (beyond || to_read == STEP'(STEPS));
    was_whole <= whole;
  end

  fxmodel_digits #(.COUNT(4), .IN(IN), .DIGIT(DIGIT), .PLACE(PLACE)) u_addends (
      .clk, .start(in_valid), .first(PLACE'(SHIFT - LEAD * DIGIT) - PLACE'(gain)), .mute(!adding),
      .words({IN'(fxmodel_pkg::ENERGY_FLOOR), terms}), .digits(addends)
  );
  fxmodel_delay #(.BITS(2), .CYCLES(2)) u_kind (
      .clk, .rst, .value({running && step < 0, running && step >= 0}), .delayed({fraction, whole})
  );
  fxmodel_delay #(.CYCLES(2)) u_valid (.clk, .rst, .value(whole), .delayed(out_valid));
  fxmodel_delay #(.CYCLES(4)) u_last (.clk, .rst, .value(ends), .delayed(out_last));

  genvar n;
  generate
    for (n = 0; n < 3; n = n + 1) begin : g_moment
      logic [DIGIT-1:0] ahead, old;

      always_ff @(posedge clk) begin
        ahead <= !reading ? '0 : beyond ? {DIGIT{ahead[DIGIT-1]}} : stored[n*DIGIT+:DIGIT];
        old   <= from_zero ? '0 : stored_old[n*DIGIT+:DIGIT];
      end

      fxmodel_moment #(.DIGIT(DIGIT), .MEMORY(MEMORY), .BRIEF(BRIEF)) u_moment (
          .clk, .fraction, .first, .forgets, .recent(of_recent), .ahead, .old,
          .addend(addends[n*DIGIT+:DIGIT]), .total(digits[n*DIGIT+:DIGIT])
      );
    end
  endgenerate

  // uu + vv is never negative. Judging the frame keeps the estimate still in silence.

  logic [DIGIT-1:0] energy, floor;
  logic carry, under;

  always_ff @(posedge clk) begin
    {carry, energy} <= whole ? {1'b0, addends[0+:DIGIT]} + {1'b0, addends[DIGIT+:DIGIT]} + (DIGIT + 1)'(carry) : '0;
    floor <= addends[3*DIGIT+:DIGIT];
    under <= was_whole && (energy == floor ? under : energy < floor);
  end

  assign low_energy = under;
endmodule

`default_nettype wire
