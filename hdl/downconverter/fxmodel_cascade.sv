// The low-pass filter's stages in a row. Their first EARLY_OUTPUTS are centred before the stream.
`default_nettype none

module fxmodel_cascade (
    input  wire                                 clk,
    input  wire                                 rst,
    input  wire                                 in_valid,
    input  wire [4*fxmodel_pkg::MIXER_BITS-1:0] in_sample,   // {g_im, g_re, d_im, d_re}
    output wire                                 out_valid,
    output wire [4*fxmodel_pkg::INPUT_BITS-1:0] out_sample,
    output wire                                 saturated    // only with out_valid
);
  localparam int LAST = fxmodel_pkg::STAGES - 1;

  wire [4*fxmodel_pkg::MIXER_BITS-1:0] samples[0:LAST];
  wire [LAST:0] valid;

  assign valid[0]   = in_valid;
  assign samples[0] = in_sample;

  genvar n;
  generate
    for (n = 0; n < LAST; n = n + 1) begin : g_stage
      wire unused_saturated;

      fxmodel_fir #(.STAGE(n)) u_fir (
          .clk, .rst, .in_valid(valid[n]), .in_sample(samples[n]), .out_valid(valid[n+1]),
          .out_sample(samples[n+1]), .saturated(unused_saturated)
      );
    end
  endgenerate

  fxmodel_fir #(.STAGE(LAST)) u_last (
      .clk, .rst, .in_valid(valid[LAST]), .in_sample(samples[LAST]), .out_valid, .out_sample,
      .saturated
  );
endmodule

`default_nettype wire
