// Finishes TURNS sums that come in turn, on one adder and one rounder, and lays them side by side.
// Latency from the last: 1 to accumulate, and 2 to saturate or 1 only to round.
`default_nettype none

module fxmodel_gather #(
    parameter int TURNS       = 2,     // sums
    parameter int SUM_BITS    = 8,     // of a sum
    parameter int SHIFT       = 3,     // bits to round away, ties to even
    parameter int OUT_BITS    = 4,     // of a result
    parameter bit SATURATES   = 1'b1,  // otherwise OUT_BITS must hold every result
    parameter bit ACCUMULATES = 1'b1,  // each sum is added to its own total
    parameter bit OF_PRODUCTS = 1'b0   // the one sum comes straight from a multiplier
) (
    input  wire                      clk,       // rising edge
    input  wire                      in_valid,  // a sum comes
    input  wire                      in_first,  // the sum starts its total afresh
    input  wire [      SUM_BITS-1:0] sum,       // signed
    output wire [TURNS*OUT_BITS-1:0] results,   // the first is lowest
    output wire                      saturated  // any of them
);
  localparam bit RESIZES = SATURATES || SHIFT != 0 || OUT_BITS != SUM_BITS;
  localparam int ROUNDING = SATURATES ? 2 : SHIFT != 0 ? 1 : 0;

  wire [TURNS*SUM_BITS-1:0] totals;
  wire signed [SUM_BITS-1:0] newest = totals[(TURNS-1)*SUM_BITS+:SUM_BITS];
  wire [OUT_BITS-1:0] result;
  wire result_saturated;
  wire unused_by_some_modes = ^{clk, in_valid, in_first, totals, result, result_saturated};

  generate
    if (ACCUMULATES) begin : g_accumulate
      // The totals circle past one adder, and are back in place after the last turn.
      logic [TURNS*SUM_BITS-1:0] ring;
      wire [SUM_BITS-1:0] so_far = ring[SUM_BITS-1:0] & {SUM_BITS{!in_first}};
      wire [SUM_BITS-1:0] grown;
      wire unused_low;

      if (OF_PRODUCTS) begin : g_in_multiplier
        // In this form a DSP block's own adder does it.
        wire signed [SUM_BITS-1:0] kept = in_first ? '0 : ring;

        assign {grown, unused_low} = {kept + $signed(sum), ^so_far};
      end else begin : g_in_logic
        // sum + so_far. As a subtraction it keeps `sum` on the carry chain's direct input, and so
        // takes one LUT a bit, not two.
        assign {grown, unused_low} = {sum, 1'b0} - {~so_far, 1'b1};
      end

      always_ff @(posedge clk) if (in_valid) ring <= (TURNS * SUM_BITS)'({grown, ring} >> SUM_BITS);

      assign totals = ring;
    end else begin : g_pass
      assign totals = {TURNS{sum}};
    end

    if (SATURATES) begin : g_saturate
      fxmodel_narrow #(.IN_BITS(SUM_BITS), .SHIFT(SHIFT), .OUT_BITS(OUT_BITS)) u_narrow (
          .clk, .value(newest), .narrowed(result), .saturated(result_saturated)
      );
    end else if (SHIFT != 0) begin : g_round
      wire signed [OUT_BITS-1:0] rounded;
      logic [OUT_BITS-1:0] rounded_q;

      fxmodel_round #(.IN_BITS(SUM_BITS), .SHIFT(SHIFT), .OUT_BITS(OUT_BITS)) u_round (
          .value(newest), .rounded
      );

      always_ff @(posedge clk) rounded_q <= rounded;

      assign {result, result_saturated} = {rounded_q, 1'b0};
    end else begin : g_exact
      assign {result, result_saturated} = {OUT_BITS'(newest), 1'b0};
    end

    if (TURNS == 1) begin : g_alone
      assign {results, saturated} = {result, result_saturated};
    end else if (ACCUMULATES && !RESIZES) begin : g_in_place
      assign {results, saturated} = {totals, 1'b0};
    end else begin : g_in_turn
      logic [(TURNS-1)*OUT_BITS-1:0] earlier;
      logic [TURNS-2:0] earlier_saturated;
      wire [TURNS-1:0] flags = {result_saturated, earlier_saturated};
      wire result_valid;

      fxmodel_delay #(.CYCLES(ROUNDING + (ACCUMULATES ? 1 : 0))) u_valid (
          .clk, .rst(1'b0), .value(in_valid), .delayed(result_valid)
      );

      always_ff @(posedge clk) begin
        if (result_valid) begin
          earlier           <= results[TURNS*OUT_BITS-1:OUT_BITS];
          earlier_saturated <= flags[TURNS-1:1];
        end
      end

      assign results   = {result, earlier};
      assign saturated = SATURATES && |flags;
    end
  endgenerate
endmodule

`default_nettype wire
