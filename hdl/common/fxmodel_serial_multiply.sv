// COUNT products a * b / 2**SHIFT, rounded, at one or two bits of b a clock and without a DSP block.
// They are made side by side, or in turn on one adder. A turn takes a clock more than b's digits.
// The operands hold until the last turn ends, and the products come two clocks after that.
`default_nettype none

module fxmodel_serial_multiply #(
    parameter int COUNT    = 2,     // products
    parameter bit SHARED   = 1'b0,  // they take turns
    parameter bit IN_TURN  = 1'b0,  // each is valid by itself, as the highest of `products`
    parameter int A_BITS   = 6,     // signed
    parameter int B_BITS   = 6,     // signed, if B_SIGNED
    parameter bit B_SIGNED = 1'b1,  // it must be, for two bits a clock
    parameter int NEGATED  = 0,     // bit n is set if product n is to be -a * b
    parameter int DIGIT    = 1,     // bits of b a clock
    parameter int SHIFT    = 4,     // bits to round away
    parameter int OUT_BITS = 8      // must hold every product
) (
    input  wire                       clk,        // rising edge
    input  wire                       rst,        // synchronous
    input  wire                       in_valid,   // starts the first turn
    input  wire  [  COUNT*A_BITS-1:0] a,          // read after `in_valid`; in 3 turns or more, with it
    input  wire  [  COUNT*B_BITS-1:0] b,          // read from `in_valid`, lowest digit first
    output wire                       out_valid,  // one clock, the second of the products
    output wire  [COUNT*OUT_BITS-1:0] products    // hold until the next first turn ends
);
  localparam int TURNS = SHARED ? COUNT : 1;
  localparam int STEPS = (B_BITS + DIGIT - 1) / DIGIT;
  localparam int STEP_BITS = $clog2(STEPS + 1);
  localparam int TURN_BITS = TURNS > 1 ? $clog2(TURNS) : 1;
  localparam int WIDE = A_BITS + DIGIT;
  // Of the bits that leave the adder, rounding needs the last few, and whether any other was set.
  localparam int LOW = STEPS * DIGIT;
  localparam int TAIL = SHIFT < 1 ? LOW : SHIFT > LOW ? 1 : LOW - SHIFT + 1;

  logic [STEP_BITS-1:0] step;
  logic [TURN_BITS-1:0] turn;
  logic busy, at_sign, adding, summed;
  wire running = in_valid || busy;
  wire ends_turn = step == STEP_BITS'(STEPS);
  wire ends_all = ends_turn && turn == TURN_BITS'(TURNS - 1);

  fxmodel_delay #(.CYCLES(3)) u_valid (
      .clk, .rst, .value(IN_TURN ? ends_turn : ends_all), .delayed(out_valid)
  );

  always_ff @(posedge clk) begin
    step <= running && !ends_turn ? step + 1'b1 : '0;
    if (ends_turn) turn <= ends_all || TURNS == 1 ? '0 : turn + 1'b1;
    {busy, adding, summed} <= {running && !ends_all, running && !ends_turn, ends_turn};
    at_sign <= B_SIGNED && step == STEP_BITS'(STEPS - 1);
    if (rst) {step, turn, busy, adding, summed} <= '0;
  end

  wire [COUNT*DIGIT-1:0] digits;

  genvar n;
  generate
    for (n = 0; n < COUNT; n = n + 1) begin : g_digit
      fxmodel_choose #(.BITS(DIGIT), .SLOTS(STEPS), .SLOT_BITS($clog2(STEPS))) u_digit (
          .clk, .slot(step[$clog2(STEPS)-1:0]), .choices(LOW'($signed(b[n*B_BITS+:B_BITS]))),
          .chosen(digits[n*DIGIT+:DIGIT])
      );
    end

    for (n = 0; n < COUNT / TURNS; n = n + 1) begin : g_adder
      wire signed [A_BITS-1:0] a_now;
      wire [DIGIT-1:0] digit;
      logic below;  // the bit under the digit

      // A choice of two still fits in the adder's own LUTs.
      fxmodel_choose #(
          .BITS(A_BITS), .SLOTS(TURNS), .SLOT_BITS(TURN_BITS), .CYCLES(TURNS > 2 ? 1 : 0)
      ) u_a (
          .clk, .slot(turn), .choices(a[n*A_BITS+:TURNS*A_BITS]), .chosen(a_now)
      );
      fxmodel_choose #(.BITS(DIGIT), .SLOTS(TURNS), .SLOT_BITS(TURN_BITS), .CYCLES(0)) u_b (
          .clk, .slot(turn), .choices(digits[n*DIGIT+:TURNS*DIGIT]), .chosen(digit)
      );

      // One bit weighs 1, or -1 as the sign. Two and the one below make Booth's digit, -2 to 2.
      wire once = DIGIT == 1 ? digit[0] : digit[0] != below;
      wire twice = DIGIT == 2 && digit[DIGIT-1] != below;
      wire negative = (DIGIT == 1 ? at_sign : digit[DIGIT-1]) ^ NEGATED[n+32'(turn)];
      wire [WIDE-1:0] magnitude = DIGIT == 1 || once ? WIDE'(a_now) : WIDE'(a_now) << 1;

      logic signed [A_BITS-1:0] high;
      logic [TAIL-1:0] tail;
      logic sticky;
      logic [TURNS*OUT_BITS-1:0] results;
      wire [WIDE-1:0] partial;
      wire [TAIL+DIGIT-1:0] leaving = {partial[DIGIT-1:0], tail};
      wire signed [OUT_BITS-1:0] rounded;

      fxmodel_add_sub #(.BITS(WIDE)) u_step (
          .a(WIDE'(high)), .b(once || twice ? magnitude : '0), .subtract(negative), .result(partial)
      );
      fxmodel_round #(
          .IN_BITS(A_BITS + TAIL + 1), .SHIFT(SHIFT - LOW + TAIL + 1), .OUT_BITS(OUT_BITS)
      ) u_round (.value({high, tail, sticky}), .rounded);

      always_ff @(posedge clk) begin
        below <= step != '0 && digit[DIGIT-1];
        {high, tail, sticky} <= adding
            ? {partial[WIDE-1:DIGIT], leaving[TAIL+DIGIT-1:DIGIT], sticky || leaving[DIGIT-1:0] != '0}
            : '0;
        if (summed) results <= (TURNS * OUT_BITS)'({rounded, results} >> OUT_BITS);
      end

      assign products[n*OUT_BITS+:TURNS*OUT_BITS] = results;
    end
  endgenerate
endmodule

`default_nettype wire
