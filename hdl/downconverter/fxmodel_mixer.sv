// d = r exp(-jwn) and g = r exp(+jwn), as the channels d_re, g_re, d_im and g_im. They leave on
// PATHS paths in TURNS beats, one a clock: path p carries the channels from p * TURNS on.
// The last beat comes 5 + TURNS clocks after `in_valid`, or 4 if there is only one.
`default_nettype none

module fxmodel_mixer #(
    parameter int TURNS = fxmodel_pkg::MIXER_TURNS,  // 1, 2 or 4; the operands hold for as long
    parameter int PATHS = 4 / TURNS                  // leave this as it is
) (
    input  wire                                       clk,        // rising edge
    input  wire                                       rst,        // synchronous
    input  wire                                       in_valid,   // the next two are new
    input  wire [2*fxmodel_pkg::CONDITIONED_BITS-1:0] sample,     // {q, i}
    input  wire [ 2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier,    // {sine, cosine}
    output wire                                       out_valid,  // with each beat
    output wire [  PATHS*fxmodel_pkg::MIXER_BITS-1:0] mixed       // the first path is lowest
);
  localparam int IN = fxmodel_pkg::CONDITIONED_BITS;
  localparam int CARRIER = fxmodel_pkg::OSCILLATOR_BITS;
  localparam int OUT = fxmodel_pkg::MIXER_BITS;
  // Neither part of a unit-circle rotation passes sqrt(2), so sums need no extra bit.
  localparam int WIDE = IN + CARRIER;
  localparam int SLOT_BITS = TURNS > 2 ? 2 : 1;
  localparam int TO_SUM = TURNS > 1 ? 4 : 2;

  wire [IN-1:0] i, q;
  wire [CARRIER-1:0] cosine, sine;
  wire [SLOT_BITS-1:0] slot, summed_slot;
  wire [PATHS*WIDE-1:0] products;
  wire beat, unused_step, unused_first;

  assign {q, i} = sample;
  assign {sine, cosine} = carrier;

  // Each band's part is the sum or the difference of two neighbours among these.
  wire [4*WIDE-1:0] factors = {i, sine, q, cosine, q, sine, i, cosine};

  fxmodel_slots #(.TURNS(TURNS), .STEPS(1), .SLOT_BITS(SLOT_BITS)) u_slots (
      .clk, .rst, .in_valid, .in_first(1'b0), .slot, .first_step(unused_step), .starts_turn(beat),
      .first(unused_first)
  );
  fxmodel_delay #(.BITS(SLOT_BITS), .CYCLES(TO_SUM)) u_slot (
      .clk, .rst(1'b0), .value(slot), .delayed(summed_slot)
  );
  fxmodel_delay #(.CYCLES(TO_SUM + 2)) u_valid (.clk, .rst, .value(beat), .delayed(out_valid));

  genvar n;
  generate
    for (n = 0; n < PATHS; n = n + 1) begin : g_path
      wire [1:0] channel = 2'(n * TURNS) + (TURNS > 1 ? 2'(summed_slot) : 2'd0);
      wire [IN-1:0] part;
      wire [CARRIER-1:0] wave;
      wire [WIDE-1:0] first, second, sum;
      wire [OUT-1:0] rounded;
      logic [WIDE-1:0] exact;
      logic [OUT-1:0] result;

      fxmodel_choose #(
          .BITS(WIDE), .SLOTS(TURNS), .SLOT_BITS(SLOT_BITS), .CYCLES(TURNS > 1 ? 1 : 0)
      ) u_factors (.clk, .slot, .choices(factors[n*TURNS*WIDE+:TURNS*WIDE]), .chosen({part, wave}));

      fxmodel_multiply #(.A_BITS(IN), .B_BITS(CARRIER)) u_multiply (
          .clk, .a(part), .b(wave), .product(products[n*WIDE+:WIDE])
      );

      if (TURNS == 1) begin : g_side_by_side
        assign {second, first} = products[n/2*2*WIDE+:2*WIDE];
      end else begin : g_in_turn
        // The second of two products is added as it comes, and again a clock later.
        logic [WIDE-1:0] earlier, previous;
        wire ends_pair;

        always_ff @(posedge clk) begin
          previous <= products[n*WIDE+:WIDE];
          if (!ends_pair) earlier <= products[n*WIDE+:WIDE];
        end

        fxmodel_delay #(.CYCLES(TO_SUM - 1)) u_pair (
            .clk, .rst(1'b0), .value(slot[0]), .delayed(ends_pair)
        );

        assign {second, first} = {ends_pair ? products[n*WIDE+:WIDE] : previous, earlier};
      end

      fxmodel_add_sub #(.BITS(WIDE)) u_sum (
          .a(first), .b(second), .subtract(^channel), .result(sum)
      );
      fxmodel_round #(.IN_BITS(WIDE), .SHIFT(fxmodel_pkg::MIXER_SHIFT), .OUT_BITS(OUT)) u_round (
          .value(exact), .rounded(rounded)
      );

      always_ff @(posedge clk) {exact, result} <= {sum, rounded};

      assign mixed[n*OUT+:OUT] = result;
    end
  endgenerate
endmodule

`default_nettype wire
