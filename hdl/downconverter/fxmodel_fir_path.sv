// The multipliers of one path of a filter, and their sum. Latency 2 + SPLITS + $clog2(LINKS).
// Link 0 has the outermost pairs of samples. Its newer sample comes from the history, and so does
// the last link's older one. Every other sample is what a neighbour had LINE beats ago.
`default_nettype none

module fxmodel_fir_path #(
    parameter int BITS     = 8,    // of a sample
    parameter int TAP_BITS = 8,    // of a tap
    parameter int SUM_BITS = 18,   // holds every sum
    parameter int LINKS    = 3,    // multipliers
    parameter int LINE     = 2,    // beats from one link to the next
    parameter bit SPLITS   = 1'b0  // keeps a pair's lowest bit off the multiplier
) (
    input  wire                      clk,          // rising edge
    input  wire                      rst,          // empties the lines
    input  wire                      beat,         // the next four are new
    input  wire                      at_centre,    // the last link's two samples are one and the same
    input  wire [          BITS-1:0] first_newer,  // link 0's newer sample
    input  wire [          BITS-1:0] last_older,   // the last link's older sample
    input  wire [LINKS*TAP_BITS-1:0] taps,         // link 0's is lowest
    output wire [      SUM_BITS-1:0] sum           // of all the links' products
);
  localparam int LEAVES = 1 << $clog2(LINKS);

  wire [LINKS*BITS-1:0] newer, older;
  // Node n is the sum of nodes 2 n and 2 n + 1, a clock later.
  wire signed [SUM_BITS-1:0] tree[1:2*LEAVES-1];

  assign sum = tree[1];

  genvar n;
  generate
    if (LINKS == 1) begin : g_no_lines
      wire unused_line = ^{rst, beat, LINE};

      assign {newer, older} = {first_newer, last_older};
    end else begin : g_lines
      localparam int PASSED = (LINKS - 1) * BITS;

      wire [PASSED-1:0] inward, outward;

      fxmodel_line #(.BITS(2 * PASSED), .LENGTH(LINE)) u_line (
          .clk, .rst, .advance(beat), .value({newer[PASSED-1:0], older[BITS+:PASSED]}),
          .delayed({inward, outward})
      );

      assign newer = {inward, first_newer};
      assign older = {last_older, outward};
    end

    for (n = 0; n < LEAVES; n = n + 1) begin : g_leaf
      if (n < LINKS) begin : g_link
        wire [BITS+TAP_BITS:0] product;
        wire unused_headroom = ^product;

        fxmodel_pair_product #(.BITS(BITS), .TAP_BITS(TAP_BITS), .SPLITS(SPLITS)) u_product (
            .clk, .a(newer[n*BITS+:BITS]),
            .b(n == LINKS - 1 && at_centre ? '0 : older[n*BITS+:BITS]),
            .tap(taps[n*TAP_BITS+:TAP_BITS]), .product
        );

        assign tree[LEAVES+n] = SUM_BITS'($signed(product));
      end else begin : g_spare
        assign tree[LEAVES+n] = '0;
      end
    end

    for (n = 1; n < LEAVES; n = n + 1) begin : g_node
`ifdef YOSYS
      (* keep *)  // as in fxmodel_multiply
`endif
      logic signed [SUM_BITS-1:0] both;

      always_ff @(posedge clk) both <= tree[2*n] + tree[2*n+1];

      assign tree[n] = both;
    end
  endgenerate
endmodule

`default_nettype wire
