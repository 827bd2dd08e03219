// SUMS sums of TERMS products each, on the fewest multipliers that make them in CLOCKS clocks:
//   results[s] = addends[s] + the sum over t of a[s][t] * b[s][t]
// Word [s][t] is number s * TERMS + t, and all are signed. The operands come with `in_valid`, at
// least CLOCKS clocks apart, and hold for CLOCKS clocks. The results last for one clock.
// To subtract a product, negate a factor; or invert its bits, and add the other factor.
//
// Each of PATHS paths makes TURNS sums in turn, and rounds them on one rounder. A sum passes along
// the path's LINKS multipliers, and takes a term a clock for STEPS clocks at each.
`default_nettype none

module fxmodel_products #(
    parameter int CLOCKS       = 1,  // the fewest between two sets of operands
    parameter int SUMS         = 2,                                 // results
    parameter int TERMS        = 2,                                 // products in each
    parameter int A_BITS       = 18,                                // of a word of `a`
    parameter int B_BITS       = 18,                                // of a word of `b`
    parameter int SUM_BITS     = 37,  // holds a finished sum; partial sums may wrap
    parameter int SHIFT        = 0,                                 // bits to round away, ties to even
    parameter int OUT_BITS     = SUM_BITS,                          // of a result
    parameter int TAG_BITS     = 1,                                 // of what passes beside them
    parameter bit SATURATES    = 1'b0,  // otherwise OUT_BITS must hold every result
    parameter bit ACCUMULATES  = 1'b0,  // each sum runs on from the last `in_first`
    parameter bit HAS_ADDENDS  = 1'b0,                              // otherwise `addends` is ignored
    parameter int ADDENDS_BITS = HAS_ADDENDS ? SUMS * SUM_BITS : 1  // leave this as it is
) (
    input  wire                         clk,        // rising edge
    input  wire                         rst,        // synchronous
    input  wire                         in_valid,   // the operands are new
    input  wire                         in_first,   // read with in_valid
    input  wire [         TAG_BITS-1:0] in_tag,     // comes out as many clocks later as in_valid
    input  wire [SUMS*TERMS*A_BITS-1:0] a,          // the first factors
    input  wire [SUMS*TERMS*B_BITS-1:0] b,          // the second factors
    input  wire [     ADDENDS_BITS-1:0] addends,    // one for each sum
    output wire                         out_valid,  // the results are new
    output wire [         TAG_BITS-1:0] out_tag,    // their in_tag
    output wire [    SUMS*OUT_BITS-1:0] results,    // the first is lowest
    output wire                         saturated   // any of them
);
  function automatic integer shares(input integer work, input integer each);
    shares = (work + each - 1) / each;
  endfunction

  // Of the schedules with the fewest multipliers, the one with the fewest paths.
  function automatic integer best_turns(input integer sums, input integer terms);
    integer paths, turns, multipliers, fewest;
    fewest = sums * terms;
    best_turns = 1;
    for (paths = sums; paths > 0; paths = paths - 1) begin
      turns = (sums + paths - 1) / paths;
      if (turns <= CLOCKS) begin
        multipliers = paths * ((terms + CLOCKS / turns - 1) / (CLOCKS / turns));
        if (multipliers <= fewest) begin
          fewest = multipliers;
          best_turns = turns;
        end
      end
    end
  endfunction

  localparam int TURNS = best_turns(SUMS, TERMS);
  localparam int PATHS = shares(SUMS, TURNS);
  localparam int LINKS = shares(TERMS, CLOCKS / TURNS);
  localparam int STEPS = shares(TERMS, LINKS);
  localparam int SLOTS = TURNS * STEPS;
  localparam int SLOT_BITS = SLOTS > 1 ? $clog2(SLOTS) : 1;

  // With nothing to add to its product, the first link is a clock shorter.
  localparam int BARE = STEPS == 1 && !HAS_ADDENDS ? 1 : 0;
  localparam int CHOOSING = SLOTS > 1 ? 1 : 0;
  localparam int TO_SUM = CHOOSING + 2 + LINKS * STEPS - BARE;
  localparam int FINISHING = (ACCUMULATES ? 1 : 0) + (SATURATES ? 2 : SHIFT != 0 ? 1 : 0);
  localparam int LATENCY = TO_SUM + SLOTS - STEPS + FINISHING;

  wire [SLOT_BITS-1:0] slot;
  wire starts_turn, first_step, first, sum_valid, sum_first;
  wire [PATHS*TURNS*OUT_BITS-1:0] path_results;
  wire [PATHS-1:0] path_saturated;
  wire unused_words = ^{addends, path_results, first_step};

  fxmodel_slots #(.TURNS(TURNS), .STEPS(STEPS), .SLOT_BITS(SLOT_BITS)) u_slots (
      .clk, .rst, .in_valid, .in_first, .slot, .first_step, .starts_turn, .first
  );
  fxmodel_delay #(.BITS(2), .CYCLES(TO_SUM)) u_turns (
      .clk, .rst, .value({starts_turn, first}), .delayed({sum_valid, sum_first})
  );
  fxmodel_delay #(.BITS(TAG_BITS + 1), .CYCLES(LATENCY)) u_tags (
      .clk, .rst, .value({in_valid, in_tag}), .delayed({out_valid, out_tag})
  );

  genvar path, link, n;
  generate
    for (path = 0; path < PATHS; path = path + 1) begin : g_path
      wire [SUM_BITS-1:0] partial[0:LINKS];

      if (HAS_ADDENDS) begin : g_addends
        // They are chosen as late as they hold, so that fewer registers must carry them.
        localparam int SPARE = CLOCKS - SLOTS + STEPS - 1;
        localparam int LATER = SPARE < CHOOSING + 1 ? SPARE : CHOOSING + 1;

        wire [SLOTS*SUM_BITS-1:0] choices;
        wire [SLOT_BITS-1:0] later_slot;

        for (n = 0; n < SLOTS; n = n + 1) begin : g_slot
          assign choices[n*SUM_BITS+:SUM_BITS] =
              addends[(path*TURNS+n/STEPS)%SUMS*SUM_BITS+:SUM_BITS];
        end
        fxmodel_delay #(.BITS(SLOT_BITS), .CYCLES(LATER)) u_slot (
            .clk, .rst(1'b0), .value(slot), .delayed(later_slot)
        );
        fxmodel_choose #(
            .BITS(SUM_BITS), .SLOTS(SLOTS), .SLOT_BITS(SLOT_BITS), .CYCLES(CHOOSING + 2 - LATER)
        ) u_addend (.clk, .slot(later_slot), .choices, .chosen(partial[0]));
      end else begin : g_no_addends
        assign partial[0] = '0;
      end

      for (link = 0; link < LINKS; link = link + 1) begin : g_link
        localparam int WAIT = CHOOSING + (link > 0 ? link * STEPS - BARE : 0);
        localparam int FACTORS = A_BITS + B_BITS;

        wire [SLOTS*FACTORS-1:0] choices;
        wire [A_BITS-1:0] a_now;
        wire [B_BITS-1:0] b_now;
        wire signed [A_BITS+B_BITS-1:0] product;

        // A slot past the last sum repeats an earlier one; a slot past the last term adds zero.
        for (n = 0; n < SLOTS; n = n + 1) begin : g_slot
          localparam int TERM = link * STEPS + n % STEPS;
          localparam int SUM = (path * TURNS + n / STEPS) % SUMS;
          localparam int WORD = SUM * TERMS + (TERM < TERMS ? TERM : TERMS - 1);

          assign choices[n*FACTORS+:FACTORS] = {
            a[WORD*A_BITS+:A_BITS], TERM < TERMS ? b[WORD*B_BITS+:B_BITS] : B_BITS'(0)
          };
        end
        fxmodel_choose #(
            .BITS(FACTORS), .SLOTS(SLOTS), .SLOT_BITS(SLOT_BITS), .CYCLES(WAIT)
        ) u_factors (.clk, .slot, .choices, .chosen({a_now, b_now}));

        fxmodel_multiply #(.A_BITS(A_BITS), .B_BITS(B_BITS)) u_multiply (
            .clk, .a(a_now), .b(b_now), .product
        );

        if (link < BARE) begin : g_bare
          wire unused_start = ^{partial[link], product};

          assign partial[link+1] = SUM_BITS'(product);
        end else begin : g_add
`ifdef YOSYS
          (* keep *)  // as in fxmodel_multiply
`endif
          logic signed [SUM_BITS-1:0] total;
          wire unused_headroom = ^product;
          wire takes_over;

          fxmodel_delay #(.CYCLES(WAIT + 2)) u_align (
              .clk, .rst(1'b0), .value(first_step), .delayed(takes_over)
          );

          // In this form a DSP block's own adder does it.
          wire signed [SUM_BITS-1:0] so_far = STEPS == 1 || takes_over ? partial[link] : total;

          always_ff @(posedge clk) total <= so_far + SUM_BITS'(product);

          assign partial[link+1] = total;
        end
      end

      fxmodel_gather #(
          .TURNS(TURNS), .SUM_BITS(SUM_BITS), .SHIFT(SHIFT), .OUT_BITS(OUT_BITS),
          .SATURATES(SATURATES), .ACCUMULATES(ACCUMULATES), .OF_PRODUCTS(SLOTS == 1 && BARE == LINKS)
      ) u_gather (
          .clk, .in_valid(sum_valid), .in_first(sum_first), .sum(partial[LINKS]),
          .results(path_results[path*TURNS*OUT_BITS+:TURNS*OUT_BITS]),
          .saturated(path_saturated[path])
      );
    end
  endgenerate

  assign results   = path_results[SUMS*OUT_BITS-1:0];
  assign saturated = out_valid && |path_saturated;
endmodule

`default_nettype wire
