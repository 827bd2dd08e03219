// The low-pass filters in a row. Their first EARLY_OUTPUTS are centred before the stream.
// Channels pass from one to the next in turn, and lie side by side only where the turns differ.
`default_nettype none

module fxmodel_cascade #(
    parameter int CHANNELS  = fxmodel_pkg::TUNABLE_ONE_BAND ? 2 : 4,         // two for each band
    parameter int IN_TURNS  = CHANNELS == 2 ? 1 : fxmodel_pkg::MIXER_TURNS,  // beats in a sample
    parameter bit SPARE_RAM = 1'b0,                                          // prefer block RAM to LUTs
    parameter int IN        = fxmodel_pkg::MIXER_BITS,  // bits of a channel; leave both as they are
    parameter int OUT       = fxmodel_pkg::INPUT_BITS                        // as the core takes it
) (
    input  wire                            clk,         // rising edge
    input  wire                            rst,         // all samples before it are zero
    input  wire                            in_valid,    // with each beat
    input  wire [CHANNELS/IN_TURNS*IN-1:0] in_sample,   // as the mixer gives it
    output wire                            out_valid,   // a sample leaves
    output wire [        CHANNELS*OUT-1:0] out_sample,  // side by side, the first channel lowest
    output wire                            saturated    // only with out_valid
);
  localparam int STAGES = fxmodel_pkg::STAGES;

  // The beats in which the filter before `stage`, or else the mixer, gives a sample.
  function automatic integer turns_before(input integer stage);
    turns_before = stage == 0 ? IN_TURNS : 32'(fxmodel_pkg::STAGE_TURNS >> 32 * (stage - 1));
    if (turns_before > CHANNELS) turns_before = CHANNELS;
  endfunction

  genvar n;
  generate
    if (STAGES == 0) begin : g_unfiltered
      localparam int SHIFT = fxmodel_pkg::MIXER_FRACTION - fxmodel_pkg::INPUT_FRACTION;

      wire [CHANNELS-1:0] too_far;
      wire unused_ram = SPARE_RAM;

      for (n = 0; n < CHANNELS; n = n + 1) begin : g_channel
        fxmodel_narrow #(.IN_BITS(IN), .SHIFT(SHIFT), .OUT_BITS(OUT)) u_narrow (
            .clk, .value(in_sample[n*IN+:IN]), .narrowed(out_sample[n*OUT+:OUT]),
            .saturated(too_far[n])
        );
      end

      fxmodel_delay #(.CYCLES(2)) u_valid (.clk, .rst, .value(in_valid), .delayed(out_valid));

      assign saturated = out_valid && |too_far;
    end else begin : g_filtered
      localparam int LAST_TURNS = turns_before(STAGES);
      localparam int WIDEST = CHANNELS * (IN > OUT ? IN : OUT);

      wire [WIDEST-1:0] beats[0:STAGES];
      wire [STAGES:0] valid;
      wire [STAGES-1:0] too_far;
      wire unused_bits = ^{beats[STAGES], too_far};

      assign {valid[0], beats[0]} = {in_valid, WIDEST'(in_sample)};

      for (n = 0; n < STAGES; n = n + 1) begin : g_stage
        localparam int GIVEN = turns_before(n);
        localparam int TURNS = turns_before(n + 1);
        localparam int TAKEN = GIVEN == TURNS ? TURNS : 1;

        wire [CHANNELS/TAKEN*IN-1:0] taken;
        wire [CHANNELS/TURNS*(n == STAGES - 1 ? OUT : IN)-1:0] filtered;
        wire taken_valid, unused_flag;
        wire unused_words = ^beats[n];

        fxmodel_collect #(.BITS(IN), .PATHS(CHANNELS / GIVEN), .TURNS(GIVEN / TAKEN)) u_collect (
            .clk, .rst, .in_valid(valid[n]), .in_words(beats[n][CHANNELS/GIVEN*IN-1:0]),
            .in_flag(1'b0), .out_valid(taken_valid), .out_words(taken), .out_flag(unused_flag)
        );
        fxmodel_fir #(
            .STAGE(n), .CHANNELS(CHANNELS), .TURNS(TURNS), .IN_TURNS(TAKEN), .SPARE_RAM(SPARE_RAM)
        ) u_fir (
            .clk, .rst, .in_valid(taken_valid), .in_sample(taken), .out_valid(valid[n+1]),
            .out_sample(filtered), .saturated(too_far[n])
        );

        assign beats[n+1] = WIDEST'(filtered);
      end

      fxmodel_collect #(.BITS(OUT), .PATHS(CHANNELS / LAST_TURNS), .TURNS(LAST_TURNS)) u_collect (
          .clk, .rst, .in_valid(valid[STAGES]),
          .in_words(beats[STAGES][CHANNELS/LAST_TURNS*OUT-1:0]), .in_flag(too_far[STAGES-1]),
          .out_valid, .out_words(out_sample), .out_flag(saturated)
      );
    end
  endgenerate
endmodule

`default_nettype wire
