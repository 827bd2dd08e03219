// Rounds by SHIFT bits, then saturates to OUT_BITS. Latency 2.
`default_nettype none

module fxmodel_narrow #(
    parameter int IN_BITS  = 8,  // of the value
    parameter int SHIFT    = 3,  // bits to round away
    parameter int OUT_BITS = 4   // of the result
) (
    input  wire                        clk,       // rising edge
    input  wire signed  [ IN_BITS-1:0] value,     // one a clock
    output logic signed [OUT_BITS-1:0] narrowed,  // the nearest code
    output logic                       saturated  // the rounded value did not fit
);
  localparam int WIDE = (IN_BITS - SHIFT > OUT_BITS ? IN_BITS - SHIFT : OUT_BITS) + 1;

  wire signed [WIDE-1:0] rounded;
  logic [WIDE-1:0] rounded_q;
  wire [WIDE-OUT_BITS:0] signs = rounded_q[WIDE-1:OUT_BITS-1];
  wire negative = rounded_q[WIDE-1];
  wire fits = signs == '0 || signs == '1;

  fxmodel_round #(.IN_BITS(IN_BITS), .SHIFT(SHIFT), .OUT_BITS(WIDE)) u_round (.value, .rounded);

  always_ff @(posedge clk) begin
    rounded_q <= rounded;
    narrowed  <= fits ? rounded_q[OUT_BITS-1:0] : {negative, {(OUT_BITS - 1) {!negative}}};
    saturated <= !fits;
  end
endmodule

`default_nettype wire
