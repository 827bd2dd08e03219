// a * b / 2**SHIFT, rounded, at one or two bits of b a clock and without a DSP block.
// Latency 2 more than those clocks, which is also the least time between operands.
// The result holds until the next.
`default_nettype none

module fxmodel_serial_multiply #(
    parameter int A_BITS       = 6,
    parameter int B_BITS       = 6,
    parameter int SHIFT        = 4,
    parameter int OUT_BITS     = 8,
    parameter int BITS_A_CLOCK = 1
) (
    input  wire                        clk,
    input  wire                        rst,
    input  wire                        in_valid,
    input  wire signed  [  A_BITS-1:0] a,
    input  wire signed  [  B_BITS-1:0] b,
    output logic                       out_valid,
    output logic signed [OUT_BITS-1:0] product
);
  localparam int STEPS = (B_BITS + BITS_A_CLOCK - 1) / BITS_A_CLOCK;
  localparam int LOW = STEPS * BITS_A_CLOCK;
  localparam int WIDE = A_BITS + BITS_A_CLOCK;

  logic signed [A_BITS-1:0] a_q, high;
  logic [LOW-1:0] low;  // b shifts out as the low half of the product shifts in
  wire [WIDE-1:0] once = WIDE'(a_q);
  wire [WIDE-1:0] multiple, partial;
  wire signed [OUT_BITS-1:0] rounded;
  wire running, last, done, subtract;

  fxmodel_timer #(.CYCLES(STEPS)) u_timer (.clk, .rst, .start(in_valid), .running, .last, .done);

  generate
    if (BITS_A_CLOCK == 1) begin : g_binary
      // The last bit of b is its sign, and weighs negative.
      assign {subtract, multiple} = {last, once & {WIDE{low[0]}}};
    end else begin : g_booth
      // Two bits and the one below them make a digit from -2 to 2.
      logic below;
      wire unused_last = last;

      always_ff @(posedge clk) below <= running && low[1];

      assign subtract = low[1];
      assign multiple = low[0] != below ? once : low[1] != below ? once << 1 : '0;
    end
  endgenerate

  fxmodel_add_sub #(.BITS(WIDE)) u_step (
      .a(WIDE'(high)), .b(multiple), .subtract, .result(partial)
  );

  fxmodel_round #(.IN_BITS(A_BITS + LOW), .SHIFT(SHIFT), .OUT_BITS(OUT_BITS)) u_round (
      .value({high, low}),
      .rounded
  );

  always_ff @(posedge clk) begin
    if (in_valid) begin
      a_q  <= a;
      high <= '0;
      low  <= LOW'(b);
    end else if (running) begin
      {high, low} <= {partial, low[LOW-1:BITS_A_CLOCK]};
    end
    product   <= rounded;
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
