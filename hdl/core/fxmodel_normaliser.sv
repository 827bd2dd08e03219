// Shifts the three moments alike until the largest lies between 1/2 and 1, and rounds them.
// Latency MAX_SHIFT + 2 whatever the shift. The mantissas hold until the next moments arrive.
`default_nettype none

module fxmodel_normaliser #(
    localparam int IN  = fxmodel_pkg::MOMENTS_BITS,
    localparam int OUT = fxmodel_pkg::MANTISSA_BITS
) (
    input  wire              clk,
    input  wire              rst,
    input  wire              in_valid,
    input  wire  [ 3*IN-1:0] moments,
    output logic             out_valid,
    output logic [3*OUT-1:0] mantissas
);
  localparam int SHIFT = IN - 1 - fxmodel_pkg::MANTISSA_FRACTION;

  wire [2:0] has_headroom;
  wire [3*OUT-1:0] rounded;
  wire running, unused_last, done;
  wire shifting = running && &has_headroom;

  fxmodel_timer #(.CYCLES(fxmodel_pkg::MAX_SHIFT)) u_timer (
      .clk, .rst, .start(in_valid), .running, .last(unused_last), .done
  );

  for (genvar n = 0; n < 3; n++) begin : g_moment
    logic [IN-1:0] value;

    assign has_headroom[n] = value[IN-1] == value[IN-2];

    always_ff @(posedge clk) begin
      if (in_valid) value <= moments[n*IN+:IN];
      else if (shifting) value <= value << 1;
    end

    fxmodel_round #(.IN_BITS(IN), .SHIFT(SHIFT), .OUT_BITS(OUT)) u_round (
        .value, .rounded(rounded[n*OUT+:OUT])
    );
  end

  always_ff @(posedge clk) begin
    mantissas <= rounded;
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
