// A signed product with registers on both sides, as a DSP block wants them. Latency 2.
`default_nettype none

module fxmodel_multiply #(
    parameter int A_BITS = 18,  // of the first factor
    parameter int B_BITS = 18   // of the second
) (
    input  wire                            clk,     // rising edge
    input  wire signed [       A_BITS-1:0] a,       // taken in every clock
    input  wire signed [       B_BITS-1:0] b,       // likewise
    output wire signed [A_BITS+B_BITS-1:0] product  // exact
);
  logic signed [A_BITS-1:0] a_q;
  logic signed [B_BITS-1:0] b_q;
  // Where one iCE40 multiplier feeds another, Yosys would move this into both, and lose the first.
`ifdef YOSYS
  (* keep *)
`endif
  logic signed [A_BITS+B_BITS-1:0] product_q;

  assign product = product_q;

  always_ff @(posedge clk) begin
    a_q       <= a;
    b_q       <= b;
    product_q <= a_q * b_q;
  end
endmodule

`default_nettype wire
