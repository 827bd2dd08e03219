// a * b / 2**SHIFT, rounded, at one bit of b a clock and without a DSP block.
// Latency B_BITS + 2, which is also the least time between operands. The result holds until the next.
`default_nettype none

module fxmodel_serial_multiply #(
    parameter int A_BITS   = 6,
    parameter int B_BITS   = 6,
    parameter int SHIFT    = 4,
    parameter int OUT_BITS = 8
) (
    input  wire                        clk,
    input  wire                        rst,
    input  wire                        in_valid,
    input  wire signed  [  A_BITS-1:0] a,
    input  wire signed  [  B_BITS-1:0] b,
    output logic                       out_valid,
    output logic signed [OUT_BITS-1:0] product
);
  logic signed [A_BITS-1:0] a_q, high;
  logic [B_BITS-1:0] low;  // b shifts out as the low half of the product shifts in
  wire [A_BITS:0] partial;
  wire signed [OUT_BITS-1:0] rounded;
  wire running, last, done;

  fxmodel_timer #(.CYCLES(B_BITS)) u_timer (.clk, .rst, .start(in_valid), .running, .last, .done);

  // The last bit of b is its sign, and weighs negative.
  fxmodel_add_sub #(.BITS(A_BITS + 1)) u_step (
      .a({high[A_BITS-1], high}),
      .b({a_q[A_BITS-1], a_q} & {(A_BITS + 1) {low[0]}}),
      .subtract(last),
      .result(partial)
  );

  fxmodel_round #(.IN_BITS(A_BITS + B_BITS), .SHIFT(SHIFT), .OUT_BITS(OUT_BITS)) u_round (
      .value({high, low}),
      .rounded
  );

  always_ff @(posedge clk) begin
    if (in_valid) begin
      a_q  <= a;
      high <= '0;
      low  <= b;
    end else if (running) begin
      {high, low} <= {partial, low[B_BITS-1:1]};
    end
    product   <= rounded;
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
