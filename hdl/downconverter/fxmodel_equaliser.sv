// A real FIR on Q, with I delayed to its centre tap. Each input gives one output, which is centred
// on the input TAPS / 2 earlier and carries that one's tag. Reset fills the line with zeros.
`default_nettype none

module fxmodel_equaliser #(
    parameter int TAG_BITS = 1,
    parameter int CLOCKS   = fxmodel_pkg::EQUALISER_CLOCKS  // the fewest between two inputs
) (
    input  wire clk,
    input  wire rst,
    // Read with in_valid. The lowest multiplies the newest sample.
    input  wire [fxmodel_pkg::EQUALISER_TAPS*fxmodel_pkg::EQUALISER_BITS-1:0] taps,
    input  wire                                            in_valid,
    input  wire [2*fxmodel_pkg::EQUALISER_SOURCE_BITS-1:0] in_sample,   // {q, i}
    input  wire [                            TAG_BITS-1:0] in_tag,
    output wire                                            out_valid,
    output wire [2*fxmodel_pkg::EQUALISER_OUTPUT_BITS-1:0] out_sample,  // {q, i}
    output wire [                            TAG_BITS-1:0] out_tag,
    output wire                                            saturated    // only with out_valid
);
  localparam int TAPS = fxmodel_pkg::EQUALISER_TAPS;
  localparam int TAP = fxmodel_pkg::EQUALISER_BITS;
  localparam int IN = fxmodel_pkg::EQUALISER_SOURCE_BITS;
  localparam int OUT = fxmodel_pkg::EQUALISER_OUTPUT_BITS;
  localparam int SHIFT =
      fxmodel_pkg::EQUALISER_SUM_FRACTION - fxmodel_pkg::EQUALISER_OUTPUT_FRACTION;
  localparam int TAGGED = TAG_BITS + IN;
  localparam int TO_CENTRE = (TAPS >> 1) + 1;

  // Both lines have the newest sample lowest.
  logic [TAPS*IN-1:0] q_line;
  logic [TO_CENTRE*TAGGED-1:0] i_line;
  logic [TAPS*TAP-1:0] held_taps;  // so that a load cannot fall between one sample's products
  logic line_valid;
  wire [IN-1:0] in_i, in_q, centre_i;
  wire [OUT-1:0] out_q;

  assign {in_q, in_i} = in_sample;

  always_ff @(posedge clk) begin
    line_valid <= in_valid;
    if (in_valid) begin
      q_line    <= {q_line[(TAPS-1)*IN-1:0], in_q};
      i_line    <= {i_line[(TO_CENTRE-1)*TAGGED-1:0], in_tag, in_i};
      held_taps <= taps;
    end
    if (rst) {line_valid, q_line, i_line} <= '0;
  end

  fxmodel_products #(
      .CLOCKS(CLOCKS), .SUMS(1), .TERMS(TAPS), .A_BITS(IN), .B_BITS(TAP),
      .SUM_BITS(fxmodel_pkg::EQUALISER_SUM_BITS), .SHIFT(SHIFT), .OUT_BITS(OUT),
      .TAG_BITS(TAGGED), .SATURATES(1'b1)
  ) u_products (
      .clk, .rst, .in_valid(line_valid), .in_first(1'b0),
      .in_tag(i_line[(TO_CENTRE-1)*TAGGED+:TAGGED]), .a(q_line), .b(held_taps),
      .addends(1'b0), .out_valid, .out_tag({out_tag, centre_i}), .results(out_q), .saturated
  );

  assign out_sample = {out_q, OUT'(centre_i) << (OUT - IN)};
endmodule

`default_nettype wire
