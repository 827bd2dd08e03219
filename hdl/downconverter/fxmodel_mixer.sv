// r exp(-jwn) and r exp(+jwn), from four real products. Latency 4.
`default_nettype none

module fxmodel_mixer #(
    localparam int IN      = fxmodel_pkg::ADC_BITS,
    localparam int CARRIER = fxmodel_pkg::OSCILLATOR_BITS,
    localparam int OUT     = fxmodel_pkg::MIXER_BITS
) (
    input  wire                  clk,
    input  wire  [     2*IN-1:0] adc,      // {q, i}
    input  wire  [2*CARRIER-1:0] carrier,  // {sine, cosine}
    output logic [    4*OUT-1:0] mixed     // {g_im, g_re, d_im, d_re}
);
  // Neither part of a unit-circle rotation passes sqrt(2), so sums need no extra bit.
  localparam int WIDE = IN + CARRIER;
  localparam int SHIFT =
      fxmodel_pkg::ADC_FRACTION + fxmodel_pkg::OSCILLATOR_FRACTION - fxmodel_pkg::MIXER_FRACTION;

  wire [WIDE-1:0] i_cos, i_sin, q_cos, q_sin;
  wire [4*WIDE-1:0] products;
  logic [4*WIDE-1:0] exact;
  wire [4*OUT-1:0] rounded;

  for (genvar n = 0; n < 4; n++) begin : g_part
    fxmodel_multiply #(.A_BITS(IN), .B_BITS(CARRIER)) u_multiply (
        .clk, .a(adc[(n>>1)*IN+:IN]), .b(carrier[(n&1)*CARRIER+:CARRIER]),
        .product(products[n*WIDE+:WIDE])
    );
    fxmodel_round #(.IN_BITS(WIDE), .SHIFT(SHIFT), .OUT_BITS(OUT)) u_round (
        .value(exact[n*WIDE+:WIDE]), .rounded(rounded[n*OUT+:OUT])
    );
  end

  assign {q_sin, q_cos, i_sin, i_cos} = products;

  always_ff @(posedge clk) begin
    exact <= {q_cos + i_sin, i_cos - q_sin, q_cos - i_sin, i_cos + q_sin};
    mixed <= rounded;
  end
endmodule

`default_nettype wire
