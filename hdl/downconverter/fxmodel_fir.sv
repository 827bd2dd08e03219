// One channel of the decimating low-pass filter, in transposed polyphase form: each branch sums
// a block of DECIMATE samples, then hands its sum down. Latency 5 from a block's last sample.
`default_nettype none

module fxmodel_fir #(
    localparam int IN       = fxmodel_pkg::MIXER_BITS,
    localparam int TAP      = fxmodel_pkg::FIR_BITS,
    localparam int BRANCHES = fxmodel_pkg::FIR_BRANCHES,
    localparam int OUT      = fxmodel_pkg::INPUT_BITS
) (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    in_valid,
    input  wire                    starts_block,
    input  wire [          IN-1:0] sample,
    input  wire [BRANCHES*TAP-1:0] taps,          // each branch's tap for this sample
    output wire [         OUT-1:0] filtered,
    output wire                    saturated
);
  localparam int SUM = fxmodel_pkg::FIR_SUM_BITS;
  localparam int SHIFT = fxmodel_pkg::FIR_SUM_FRACTION - fxmodel_pkg::INPUT_FRACTION;

  wire [SUM-1:0] sums[0:BRANCHES];
  wire add, hand_down;

  fxmodel_delay #(.BITS(2), .CYCLES(2)) u_align (
      .clk, .rst, .value({in_valid, starts_block}), .delayed({add, hand_down})
  );

  assign sums[BRANCHES] = '0;

  for (genvar n = 0; n < BRANCHES; n++) begin : g_branch
    wire signed [IN+TAP-1:0] product;
    logic [SUM-1:0] total;

    fxmodel_multiply #(.A_BITS(IN), .B_BITS(TAP)) u_multiply (
        .clk, .a(sample), .b(taps[n*TAP+:TAP]), .product
    );

    always_ff @(posedge clk) begin
      if (rst) total <= '0;
      else if (add) total <= SUM'(product) + (hand_down ? sums[n+1] : total);
    end

    assign sums[n] = total;
  end

  fxmodel_narrow #(.IN_BITS(SUM), .SHIFT(SHIFT), .OUT_BITS(OUT)) u_narrow (
      .clk, .value(sums[0]), .narrowed(filtered), .saturated
  );
endmodule

`default_nettype wire
