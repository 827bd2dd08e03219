// Sums q * x over a row, then rounds and saturates. Latency 6 from the row's last term.
`default_nettype none

module fxmodel_complex_mac #(
    localparam int Q   = fxmodel_pkg::ROM_BITS,
    localparam int X   = fxmodel_pkg::PAIR_BITS,
    localparam int OUT = fxmodel_pkg::PROJECTED_BITS
) (
    input  wire              clk,
    input  wire              continues,  // low on a row's first term
    input  wire [   2*Q-1:0] q,          // each is {imaginary, real}
    input  wire [   2*X-1:0] x,
    output wire [ 2*OUT-1:0] sum,
    output wire              saturated
);
  localparam int MAC = fxmodel_pkg::MAC_BITS;
  localparam int SHIFT = fxmodel_pkg::MAC_FRACTION - fxmodel_pkg::PROJECTED_FRACTION;

  wire accumulate;
  wire [1:0] part_saturated;

  fxmodel_delay #(.CYCLES(3)) u_align (.clk, .rst(1'b0), .value(continues), .delayed(accumulate));

  for (genvar part = 0; part < 2; part++) begin : g_part
    wire signed [Q+X-1:0] straight, crossed;
    logic signed [MAC-1:0] term, total;

    fxmodel_multiply #(.A_BITS(Q), .B_BITS(X)) u_straight (
        .clk, .a(q[0+:Q]), .b(x[part*X+:X]), .product(straight)
    );
    fxmodel_multiply #(.A_BITS(Q), .B_BITS(X)) u_crossed (
        .clk, .a(q[Q+:Q]), .b(x[(1-part)*X+:X]), .product(crossed)
    );

    always_ff @(posedge clk) begin
      term  <= part == 0 ? MAC'(straight) - MAC'(crossed) : MAC'(straight) + MAC'(crossed);
      total <= term + (total & {MAC{accumulate}});
    end

    fxmodel_narrow #(.IN_BITS(MAC), .SHIFT(SHIFT), .OUT_BITS(OUT)) u_narrow (
        .clk, .value(total), .narrowed(sum[part*OUT+:OUT]), .saturated(part_saturated[part])
    );
  end

  assign saturated = |part_saturated;
endmodule

`default_nettype wire
