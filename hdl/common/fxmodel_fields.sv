// Resizes each of COUNT signed words, to put them in fields of whole bytes or take them out.
`default_nettype none

module fxmodel_fields #(
    parameter int COUNT    = 2,   // words
    parameter int IN_BITS  = 12,  // of each, before
    parameter int OUT_BITS = 16   // and after
) (
    input  wire [ COUNT*IN_BITS-1:0] words,   // the first is lowest
    output wire [COUNT*OUT_BITS-1:0] resized  // sign-extended, or cut
);
  wire unused_padding = ^words;

  genvar n;
  generate
    for (n = 0; n < COUNT; n = n + 1) begin : g_word
      assign resized[n*OUT_BITS+:OUT_BITS] = OUT_BITS'($signed(words[n*IN_BITS+:IN_BITS]));
    end
  endgenerate
endmodule

`default_nettype wire
