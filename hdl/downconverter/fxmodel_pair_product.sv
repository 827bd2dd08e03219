// (a + b) * tap. Latency 2, and one more if it SPLITS the sum.
`default_nettype none

module fxmodel_pair_product #(
    parameter int BITS     = 18,   // of a sample
    parameter int TAP_BITS = 18,   // of a tap
    parameter bit SPLITS   = 1'b1  // keeps the sum's lowest bit off a multiplier too narrow for it
) (
    input  wire                   clk,     // rising edge
    input  wire [       BITS-1:0] a,       // one sample, signed
    input  wire [       BITS-1:0] b,       // the other
    input  wire [   TAP_BITS-1:0] tap,     // signed
    output wire [BITS+TAP_BITS:0] product  // exact
);
  wire signed [BITS:0] sum = (BITS + 1)'($signed(a)) + (BITS + 1)'($signed(b));

  generate
    if (SPLITS) begin : g_split
      wire signed [BITS+TAP_BITS-1:0] upper;
      logic signed [BITS+TAP_BITS-1:0] halved;
      logic [TAP_BITS-1:0] tap_q, lower;
      logic odd_sum, odd_product;

      fxmodel_multiply #(.A_BITS(BITS), .B_BITS(TAP_BITS)) u_multiply (
          .clk, .a(sum[BITS:1]), .b(tap), .product(upper)
      );

      always_ff @(posedge clk) begin
        {odd_sum, tap_q} <= {sum[0], tap};
        lower            <= odd_sum ? tap_q : '0;
        halved           <= upper + (BITS + TAP_BITS)'($signed(lower[TAP_BITS-1:1]));
        odd_product      <= lower[0];
      end

      assign product = {halved, odd_product};
    end else begin : g_whole
      fxmodel_multiply #(.A_BITS(BITS + 1), .B_BITS(TAP_BITS)) u_multiply (
          .clk, .a(sum), .b(tap), .product(product)
      );
    end
  endgenerate
endmodule

`default_nettype wire
