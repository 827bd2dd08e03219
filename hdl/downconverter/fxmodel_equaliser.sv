// A real FIR on Q, with I delayed to its centre tap. An output is centred on the input TAPS / 2
// earlier, so the first TAPS / 2 inputs give none. It holds until the next.
`default_nettype none

module fxmodel_equaliser #(
    parameter int IN  = fxmodel_pkg::EQUALISER_SOURCE_BITS,  // bits of a rail; leave all as they are
    parameter int OUT = fxmodel_pkg::EQUALISER_OUTPUT_BITS,  // the same range, in finer steps
    parameter int ALL = fxmodel_pkg::EQUALISER_PORT_BITS     // of all the taps
) (
    input  wire              clk,         // rising edge
    input  wire              rst,         // fills the line with zeros
    input  wire  [  ALL-1:0] taps,        // read with in_valid; the lowest is the newest sample's
    input  wire              in_valid,    // at least ADC_CLOCKS clocks apart
    input  wire              in_real,     // otherwise the output that is centred on it is zero
    input  wire  [ 2*IN-1:0] in_sample,   // {q, i}
    output logic             out_valid,   // a sample leaves
    output logic [2*OUT-1:0] out_sample,  // {q, i}
    output logic             saturated    // only with out_valid
);
  localparam int TAPS = fxmodel_pkg::EQUALISER_TAPS;
  localparam int TAP = fxmodel_pkg::EQUALISER_BITS;
  localparam int SHIFT =
      fxmodel_pkg::EQUALISER_SUM_FRACTION - fxmodel_pkg::EQUALISER_OUTPUT_FRACTION;
  localparam int TAGGED = 1 + IN;
  localparam int TO_CENTRE = (TAPS >> 1) + 1;

  // Both lines have the newest sample lowest.
  logic [TAPS*IN-1:0] q_line;
  logic [TO_CENTRE*TAGGED-1:0] i_line;
  logic [TAPS*TAP-1:0] held_taps;  // so that a load cannot fall between one sample's products
  logic line_valid, begun;
  wire [IN-1:0] in_i, in_q, centre_i;
  wire [OUT-1:0] out_q;
  wire summed, is_real, too_far;

  assign {in_q, in_i} = in_sample;

  fxmodel_products #(
      .CLOCKS(fxmodel_pkg::ADC_CLOCKS), .SUMS(1), .TERMS(TAPS), .A_BITS(IN), .B_BITS(TAP),
      .SUM_BITS(fxmodel_pkg::EQUALISER_SUM_BITS), .SHIFT(SHIFT), .OUT_BITS(OUT),
      .TAG_BITS(TAGGED), .SATURATES(1'b1)
  ) u_products (
      .clk, .rst, .in_valid(line_valid), .in_first(1'b0),
      .in_tag(i_line[(TO_CENTRE-1)*TAGGED+:TAGGED]), .a(q_line), .b(held_taps), .addends(1'b0),
      .out_valid(summed), .out_tag({is_real, centre_i}), .results(out_q), .saturated(too_far)
  );

  always_ff @(posedge clk) begin
    line_valid <= in_valid;
    if (in_valid) begin
      q_line    <= {q_line[(TAPS-1)*IN-1:0], in_q};
      i_line    <= {i_line[(TO_CENTRE-1)*TAGGED-1:0], in_real, in_i};
      held_taps <= taps;
    end
    if (summed) out_sample <= is_real ? {out_q, OUT'(centre_i) << (OUT - IN)} : '0;
    if (summed && is_real) begun <= 1'b1;
    out_valid <= summed && (begun || is_real);
    saturated <= too_far && is_real;
    if (rst) {line_valid, q_line, i_line, begun, out_valid, saturated} <= '0;
  end
endmodule

`default_nettype wire
