// dc_block and then the equaliser, where they are configured. The equaliser's delay is taken out:
// the first output is the stream's first sample. Latency 1, plus theirs.
`default_nettype none

module fxmodel_conditioner (
    input  wire                                         clk,
    input  wire                                         rst,
    input  wire  [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] equaliser_taps,
    input  wire                                         in_valid,
    input  wire                                         in_real,     // otherwise a zero, to flush
    input  wire  [         2*fxmodel_pkg::ADC_BITS-1:0] in_sample,   // {q, i}
    output wire                                         out_valid,
    output wire  [ 2*fxmodel_pkg::CONDITIONED_BITS-1:0] out_sample,  // {q, i}
    output wire                                         dc_block_saturated,
    output wire                                         equaliser_saturated
);
  logic [2*fxmodel_pkg::ADC_BITS-1:0] adc;
  logic adc_valid, adc_real;
  wire [2*fxmodel_pkg::CENTRED_BITS-1:0] centred;
  wire centred_valid, centred_real;

  always_ff @(posedge clk) begin
    {adc_valid, adc_real} <= {in_valid && !rst, in_real};
    adc <= in_real ? in_sample : '0;
  end

  generate
    if (fxmodel_pkg::HAS_DC_BLOCK != 0) begin : g_dc_block
      fxmodel_dc_block u_dc_block (
          .clk, .rst, .in_valid(adc_valid), .in_real(adc_real), .in_sample(adc),
          .out_valid(centred_valid), .out_real(centred_real), .out_sample(centred),
          .saturated(dc_block_saturated)
      );
    end else begin : g_no_dc_block
      assign {centred_valid, centred_real, centred} = {adc_valid, adc_real, adc};
      assign dc_block_saturated = 1'b0;
    end

    if (fxmodel_pkg::EQUALISER_TAPS != 0) begin : g_equaliser
      wire [2*fxmodel_pkg::CONDITIONED_BITS-1:0] equalised;
      wire valid, is_real, saturated;
      logic begun;

      fxmodel_equaliser u_equaliser (
          .clk, .rst, .taps(equaliser_taps), .in_valid(centred_valid), .in_sample(centred),
          .in_tag(centred_real), .out_valid(valid), .out_sample(equalised), .out_tag(is_real),
          .saturated
      );

      always_ff @(posedge clk) begun <= !rst && (begun || out_valid);

      assign out_valid = valid && (begun || is_real);
      assign out_sample = is_real ? equalised : '0;
      assign equaliser_saturated = saturated && is_real;
    end else begin : g_no_equaliser
      wire unused_taps = ^{equaliser_taps, centred_real};

      assign {out_valid, out_sample} = {centred_valid, centred};
      assign equaliser_saturated = 1'b0;
    end
  endgenerate
endmodule

`default_nettype wire
