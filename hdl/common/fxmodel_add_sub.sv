// a + b or a - b on one carry chain. Combinational.
`default_nettype none

module fxmodel_add_sub #(
    parameter int BITS = 8  // of all three words
) (
    input  wire [BITS-1:0] a,         // the first term
    input  wire [BITS-1:0] b,         // the second
    input  wire            subtract,  // rather than add it
    output wire [BITS-1:0] result     // wraps
);
  // The extra low bit carries `subtract` into the chain.
  wire unused_low;
  assign {result, unused_low} = {a, 1'b1} + {b ^ {BITS{subtract}}, subtract};
endmodule

`default_nettype wire
