// Shifts COUNT words alike until the largest lies between 1/2 and 1, and rounds them.
// Latency CYCLES + 2 whatever the shift. The outputs hold until the next words arrive.
`default_nettype none

module fxmodel_normaliser #(
    parameter int COUNT  = 3,
    parameter int IN     = fxmodel_pkg::MOMENTS_BITS,
    parameter int OUT    = fxmodel_pkg::MANTISSA_BITS,  // two of them are above the point
    parameter int STRIDE = fxmodel_pkg::STRIDE,         // bits at a time, while there is room
    parameter int CYCLES = fxmodel_pkg::NORMALISER_CYCLES
) (
    input  wire                                 clk,
    input  wire                                 rst,
    input  wire                                 in_valid,
    input  wire  [                COUNT*IN-1:0] values,
    output logic                                out_valid,
    output logic [               COUNT*OUT-1:0] mantissas,
    output logic [fxmodel_pkg::OCTAVE_BITS-1:0] shift       // at least IN - 1 if all are zero
);
  localparam int OCTAVE = fxmodel_pkg::OCTAVE_BITS;

  wire [COUNT-1:0] has_headroom, has_a_stride;
  wire [COUNT*OUT-1:0] rounded;
  wire running, unused_last, done;
  wire shifting = running && &has_headroom;
  wire striding = &has_a_stride;

  fxmodel_timer #(.CYCLES(CYCLES)) u_timer (
      .clk, .rst, .start(in_valid), .running, .last(unused_last), .done
  );

  genvar n;
  generate
    for (n = 0; n < COUNT; n = n + 1) begin : g_word
      logic [IN-1:0] value;
      wire [STRIDE:0] top = value[IN-1-:STRIDE+1];

      assign has_headroom[n] = value[IN-1] == value[IN-2];
      assign has_a_stride[n] = top == '0 || top == '1;

      always_ff @(posedge clk) begin
        if (in_valid) value <= values[n*IN+:IN];
        else if (shifting) value <= striding ? value << STRIDE : value << 1;
      end

      fxmodel_round #(.IN_BITS(IN), .SHIFT(IN + 1 - OUT), .OUT_BITS(OUT)) u_round (
          .value(value), .rounded(rounded[n*OUT+:OUT])
      );
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (in_valid) shift <= '0;
    else if (shifting) shift <= shift + (striding ? OCTAVE'(STRIDE) : OCTAVE'(1));
    mantissas <= rounded;
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
