// Plain sums for the first 2**MEMORY frames; after that, each frame forgets 2**-MEMORY of them.
// Latency 4. The outputs hold until the next frame arrives.
`default_nettype none

module fxmodel_moments #(
    parameter int IN  = fxmodel_pkg::ADDEND_BITS,
    parameter int OUT = fxmodel_pkg::MOMENTS_BITS
) (
    input  wire              clk,
    input  wire              rst,
    input  wire              in_valid,
    input  wire              restart,    // with in_valid: drop all earlier frames
    input  wire  [ 3*IN-1:0] sums,       // {uv, vv, uu}, as are the moments
    output logic             out_valid,
    output wire  [3*OUT-1:0] moments,
    output logic             low_energy  // of this frame alone, so silence cannot move the estimate
);
  localparam int MEMORY = fxmodel_pkg::MEMORY;

  logic [3*IN-1:0] sums_q;
  logic [MEMORY:0] frames;  // stops at 2**MEMORY
  logic [IN:0] energy;  // never negative
  wire forgetting = frames[MEMORY];
  wire empty = rst || (in_valid && restart);
  wire add;

  fxmodel_delay #(.CYCLES(fxmodel_pkg::MOMENTS_LATENCY - 1)) u_add (.clk, .rst, .value(in_valid), .delayed(add));

  genvar n;
  generate
    for (n = 0; n < 3; n = n + 1) begin : g_moment
      // Neither needs more bits than the total, which cannot overflow.
      localparam int LEAK = MEMORY < 1 ? OUT : OUT - MEMORY + 1;
      localparam int CHANGE = MEMORY < 2 ? OUT : LEAK + 1;

      wire signed [IN-1:0] sum = sums_q[n*IN+:IN];
      wire signed [LEAK-1:0] share;
      logic signed [LEAK-1:0] leak;
      logic signed [CHANGE-1:0] change;
      logic signed [OUT-1:0] total;

      fxmodel_round #(.IN_BITS(OUT), .SHIFT(MEMORY), .OUT_BITS(LEAK)) u_share (
          .value(total), .rounded(share)
      );

      always_ff @(posedge clk) begin
        leak   <= forgetting ? share : '0;
        change <= CHANGE'(sum) - CHANGE'(leak);
        if (empty) total <= '0;
        else if (add) total <= total + OUT'(change);
      end

      assign moments[n*OUT+:OUT] = total;
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (in_valid) sums_q <= sums;
    energy     <= (IN + 1)'(g_moment[0].sum) + (IN + 1)'(g_moment[1].sum);
    low_energy <= energy < (IN + 1)'(fxmodel_pkg::ENERGY_FLOOR);
    out_valid  <= add && !rst;
    if (empty) frames <= '0;
    else if (add && !forgetting) frames <= frames + 1'b1;
  end
endmodule

`default_nettype wire
