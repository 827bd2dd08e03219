// The optional stages ahead of the mixer, in a row. The output holds from one sample to the next,
// and the first is the stream's first. The latency is theirs, or 1 if there are none.
`default_nettype none

module fxmodel_conditioner (
    input  wire                                        clk,         // rising edge
    input  wire                                        rst,         // starts a new stream
    input  wire [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] taps,        // the equaliser's
    input  wire                                        in_valid,    // a sample comes
    input  wire                                        in_real,     // otherwise a zero, to flush
    input  wire [         2*fxmodel_pkg::ADC_BITS-1:0] in_sample,   // {q, i}
    output wire                                        out_valid,   // a sample leaves
    output wire [ 2*fxmodel_pkg::CONDITIONED_BITS-1:0] out_sample,  // {q, i}
    output wire [                                 1:0] saturations  // the stages that saturate now
);
  wire [2*fxmodel_pkg::DC_BLOCK_OUTPUT_BITS-1:0] centred;
  wire [2*fxmodel_pkg::EQUALISER_OUTPUT_BITS-1:0] equalised;
  wire centred_valid, centred_real, equalised_valid;
  wire [1:0] saturated;

  assign saturations = 2'(saturated[0]) + 2'(saturated[1]);

  generate
    if (fxmodel_pkg::HAS_DC_BLOCK) begin : g_dc_block
      fxmodel_dc_block u_dc_block (
          .clk, .rst, .in_valid, .in_real, .in_sample, .out_valid(centred_valid),
          .out_real(centred_real), .out_sample(centred), .saturated(saturated[0])
      );
    end else begin : g_no_dc_block
      assign {centred_valid, centred_real, saturated[0]} = {in_valid, in_real, 1'b0};
      assign centred = in_real ? in_sample : '0;
    end

    if (fxmodel_pkg::HAS_EQUALISER) begin : g_equaliser
      fxmodel_equaliser u_equaliser (
          .clk, .rst, .taps, .in_valid(centred_valid), .in_real(centred_real), .in_sample(centred),
          .out_valid(equalised_valid), .out_sample(equalised), .saturated(saturated[1])
      );
    end else begin : g_no_equaliser
      wire unused_here = ^{taps, centred_real};

      assign {equalised_valid, equalised, saturated[1]} = {centred_valid, centred, 1'b0};
    end

    if (fxmodel_pkg::CONDITIONERS != 0) begin : g_held
      assign {out_valid, out_sample} = {equalised_valid, equalised};
    end else begin : g_hold
      logic [2*fxmodel_pkg::CONDITIONED_BITS-1:0] held;

      fxmodel_delay u_valid (.clk, .rst, .value(equalised_valid), .delayed(out_valid));

      always_ff @(posedge clk) if (equalised_valid) held <= equalised;

      assign out_sample = held;
    end
  endgenerate
endmodule

`default_nettype wire
