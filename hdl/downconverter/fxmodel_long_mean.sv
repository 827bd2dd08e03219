// Each sample less a mean with a long memory, which includes it. Latency 5.
// Sample n, counted from 1, is added to a total. Up to n = 2**MEMORY the mean is that total over n,
// renewed at each power of two. From then on it is the total over 2**MEMORY, and each sample also
// takes the mean of 2**LAG samples ago out of the total. So its adder is the only short loop.
`default_nettype none

module fxmodel_long_mean #(
    parameter int TURNS = 1,          // 2 if Q follows I, a clock later, through the same adders
    parameter int PATHS = 2 / TURNS,  // leave this as it is
    parameter int MEAN  = fxmodel_pkg::DC_BLOCK_OUTPUT_BITS + 1  // and this
) (
    input  wire                               clk,       // rising edge
    input  wire                               rst,       // forgets the mean
    input  wire                               in_valid,  // a sample that counts
    input  wire [2*fxmodel_pkg::ADC_BITS-1:0] sample,    // {q, i}; it holds for TURNS clocks
    output wire [             PATHS*MEAN-1:0] centred    // {q, i}, or i and then q
);
  localparam int IN = fxmodel_pkg::ADC_BITS;
  localparam int FINER = fxmodel_pkg::DC_BLOCK_OUTPUT_BITS - IN;
  localparam int MEMORY = fxmodel_pkg::DC_MEMORY_BITS;
  localparam int TOTAL = fxmodel_pkg::DC_TOTAL_BITS;
  localparam int TURN = TURNS - 1;  // the bits that count turns
  localparam int PLACE = fxmodel_pkg::DC_LAG_BITS + TURN;
  localparam int GEAR = $clog2(MEMORY + 1);

  // A number at the end of a name is the clocks since the rail's turn.
  logic [MEMORY:0] number;  // n
  logic [GEAR-1:0] gear, gear_1, gear_2;
  logic [1:0] gear_3;
  logic [PLACE-1:0] newest;
  logic forgets, on_q;
  logic [4:1] turn;
  logic [3:1] renews;
  // A mean is read long after it was written.
  (* no_rw_check *) logic [PATHS*MEAN-1:0] past_means[0:(1<<PLACE)-1];
  logic [PATHS*MEAN-1:0] leaks;
  wire [PATHS*MEAN-1:0] means;
  wire [PATHS*IN-1:0] rails = on_q ? (PATHS * IN)'(sample >> IN) : sample[PATHS*IN-1:0];
  wire [PATHS*IN-1:0] rails_4;

  wire takes = in_valid || on_q;
  wire last_turn = TURNS == 1 ? in_valid : on_q;
  wire shifts_gear = last_turn && number[gear];
  wire [MEMORY:0] next_number = number + (MEMORY + 1)'(last_turn);
  // Where the rails take turns, in_valid is the next turn, and passes no adder on its way here.
  wire [PLACE-1:0] next_place = PLACE'({next_number, in_valid} >> (1 - TURN));

  // With a reset it is made of flip-flops, which are spare, and not of LUTs.
  fxmodel_delay #(.BITS(PATHS * IN), .CYCLES(4)) u_rails (
      .clk, .rst, .value(rails), .delayed(rails_4)
  );

  always_ff @(posedge clk) begin
    on_q   <= TURNS > 1 && in_valid;
    number <= next_number;
    turn   <= {turn[3:1], takes};
    renews <= {renews[2:1], forgets || number[gear]};
    {gear_1, gear_2, gear_3} <= {gear, gear_1, gear_2[1:0]};
    if (shifts_gear && gear != GEAR'(MEMORY)) gear <= gear + 1'b1;
    if (shifts_gear && gear == GEAR'(MEMORY)) forgets <= 1'b1;
    if (turn[4]) newest <= newest + 1'b1;
    if (rst) {on_q, turn, gear, forgets} <= '0;
    if (rst) {number, newest} <= {(MEMORY + 1)'(1), PLACE'(TURNS)};
  end

  always_ff @(posedge clk) begin
    if (turn[4]) past_means[newest] <= means;
    leaks <= past_means[next_place];
  end

  genvar n;
  generate
    for (n = 0; n < PATHS; n = n + 1) begin : g_path
      wire signed [MEAN-1:0] value = MEAN'($signed(rails[n*IN+:IN])) <<< FINER;
      wire signed [MEAN-1:0] value_4 = MEAN'($signed(rails_4[n*IN+:IN])) <<< FINER;
      wire signed [MEAN-1:0] leak = forgets ? leaks[n*MEAN+:MEAN] : '0;
      // The rails that take turns circle in these two, with the latest on top.
      logic [TURNS*TOTAL-1:0] totals;
      logic [TURNS*MEAN-1:0] held;
      logic signed [MEAN-1:0] addend_1, centred_5;
      logic [MEAN+2:0] coarse_3;
      wire signed [TOTAL-1:0] total_2 = totals[TURN*TOTAL+:TOTAL];
      wire [TOTAL-1:0] grown = totals[TOTAL-1:0] + TOTAL'(addend_1);
      wire [MEAN-1:0] mean_3 = renews[3] ? MEAN'(coarse_3 >> gear_3) : held[MEAN-1:0];

      assign means[n*MEAN+:MEAN]   = held[TURN*MEAN+:MEAN];
      assign centred[n*MEAN+:MEAN] = centred_5;

      always_ff @(posedge clk) begin
        addend_1 <= value - leak;
        if (turn[1]) totals <= (TURNS * TOTAL)'({grown, totals} >> TOTAL);
        // Two shifts of four choices each take half the logic of one with them all.
        coarse_3 <= (MEAN + 3)'(total_2 >>> {gear_2[GEAR-1:2], 2'b00});
        if (turn[3]) held <= (TURNS * MEAN)'({mean_3, held} >> MEAN);
        centred_5 <= value_4 - $signed(means[n*MEAN+:MEAN]);
        if (rst) totals <= '0;
      end
    end
  endgenerate
endmodule

`default_nettype wire
