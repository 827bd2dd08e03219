// A signed product with registers on both sides, as a DSP block wants them. Latency 2.
`default_nettype none

module fxmodel_multiply #(
    parameter int A_BITS = 18,
    parameter int B_BITS = 18
) (
    input  wire                             clk,
    input  wire signed  [       A_BITS-1:0] a,
    input  wire signed  [       B_BITS-1:0] b,
    output logic signed [A_BITS+B_BITS-1:0] product
);
  logic signed [A_BITS-1:0] a_q;
  logic signed [B_BITS-1:0] b_q;

  always_ff @(posedge clk) begin
    a_q     <= a;
    b_q     <= b;
    product <= a_q * b_q;
  end
endmodule

`default_nettype wire
