// s_hat = (u + v) / 2 + gain v - j phase u, rounded and saturated. Latency 6.
`default_nettype none

module fxmodel_compensator #(
    localparam int IN          = fxmodel_pkg::PAIR_BITS,
    localparam int COEFFICIENT = fxmodel_pkg::COEFFICIENT_BITS,
    localparam int OUT         = fxmodel_pkg::OUTPUT_BITS
) (
    input  wire                     clk,
    input  wire                     rst,
    input  wire                     in_valid,
    input  wire [              1:0] in_tag,        // comes out with the sample
    input  wire [         4*IN-1:0] pair,          // {v_im, v_re, u_im, u_re}
    input  wire [2*COEFFICIENT-1:0] coefficients,  // {phase, gain}
    output wire                     out_valid,
    output wire [              1:0] out_tag,
    output wire [        2*OUT-1:0] corrected,     // {imaginary, real}
    output wire                     saturated
);
  localparam int WIDE = fxmodel_pkg::CORRECTION_BITS;
  localparam int SHIFT = fxmodel_pkg::CORRECTION_FRACTION - fxmodel_pkg::OUTPUT_FRACTION;

  wire [COEFFICIENT-1:0] gain, phase;
  wire [1:0] part_saturated;

  assign {phase, gain} = coefficients;

  for (genvar part = 0; part < 2; part++) begin : g_part
    wire signed [IN-1:0] u = pair[part*IN+:IN];
    wire signed [IN-1:0] v = pair[(2+part)*IN+:IN];
    wire signed [IN+COEFFICIENT-1:0] by_gain, by_phase;
    logic signed [IN-1:0] twice_d, twice_d_q;
    logic signed [WIDE-1:0] partial, by_phase_q, correction;

    fxmodel_multiply #(.A_BITS(COEFFICIENT), .B_BITS(IN)) u_gain (
        .clk, .a(gain), .b(v), .product(by_gain)
    );
    fxmodel_multiply #(.A_BITS(COEFFICIENT), .B_BITS(IN)) u_phase (
        .clk, .a(phase), .b(pair[(1-part)*IN+:IN]), .product(by_phase)
    );

    always_ff @(posedge clk) begin
      twice_d    <= u + v;
      twice_d_q  <= twice_d;
      partial    <= (WIDE'(twice_d_q) <<< (COEFFICIENT - 1)) + WIDE'(by_gain);
      by_phase_q <= WIDE'(by_phase);
      correction <= part == 0 ? partial + by_phase_q : partial - by_phase_q;
    end

    fxmodel_narrow #(.IN_BITS(WIDE), .SHIFT(SHIFT), .OUT_BITS(OUT)) u_narrow (
        .clk,
        .value(correction),
        .narrowed(corrected[part*OUT+:OUT]),
        .saturated(part_saturated[part])
    );
  end

  fxmodel_delay #(.BITS(3), .CYCLES(6)) u_tags (
      .clk, .rst, .value({in_valid, in_tag}), .delayed({out_valid, out_tag})
  );

  assign saturated = out_valid && |part_saturated;
endmodule

`default_nettype wire
