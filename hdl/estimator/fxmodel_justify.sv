// Shifts COUNT words alike until the largest lies between 1/2 and 1, and rounds them.
// Whatever the shift, the latency is two clocks more than a shift of up to REACH may take.
`default_nettype none

module fxmodel_justify #(
    parameter int COUNT  = 3,                        // words
    parameter int IN     = 8,                        // bits of each, signed
    parameter int OUT    = 6,                        // two of them are above the point
    parameter int REACH  = IN - 1,                   // the longest shift that is needed
    parameter int STRIDE = 1,                        // bits at a time, while there is room
    parameter int OCTAVE = fxmodel_pkg::OCTAVE_BITS  // bits of a shift
) (
    input  wire                  clk,          // rising edge
    input  wire                  rst,          // synchronous
    input  wire                  load,         // takes the next two
    input  wire  [ COUNT*IN-1:0] values,       // the first is lowest
    input  wire  [   OCTAVE-1:0] first_shift,  // what `shift` counts on from
    input  wire                  start,        // with the last `load`, or after it
    input  wire                  enough,       // shift no further
    output logic                 out_valid,    // one clock
    output logic [COUNT*OUT-1:0] mantissas,    // hold until `out_valid`, or `load` with no REACH
    output logic [   OCTAVE-1:0] shift         // holds until `load`; zeros take REACH or more
);
  localparam int SINGLES = REACH % STRIDE > STRIDE - 2 ? REACH % STRIDE : STRIDE - 2;

  wire [COUNT-1:0] has_headroom, has_a_stride;
  wire [COUNT*OUT-1:0] rounded;
  wire running, unused_last, done;
  wire shifting = running && &has_headroom && !enough;
  wire striding = STRIDE > 1 && &has_a_stride;

  fxmodel_timer #(.CYCLES(REACH / STRIDE + SINGLES)) u_timer (
      .clk, .rst, .start, .running, .last(unused_last), .done
  );

  genvar n;
  generate
    for (n = 0; n < COUNT; n = n + 1) begin : g_word
      logic [IN-1:0] value;
      wire [STRIDE:0] top = value[IN-1-:STRIDE+1];

      assign has_headroom[n] = value[IN-1] == value[IN-2];
      assign has_a_stride[n] = top == '0 || top == '1;

      always_ff @(posedge clk) begin
        if (load) value <= values[n*IN+:IN];
        else if (shifting) value <= striding ? value << STRIDE : value << 1;
      end

      fxmodel_round #(.IN_BITS(IN), .SHIFT(IN + 1 - OUT), .OUT_BITS(OUT)) u_round (
          .value(REACH == 0 ? values[n*IN+:IN] : value), .rounded(rounded[n*OUT+:OUT])
      );
    end
  endgenerate

  always_ff @(posedge clk) begin
    if (load) shift <= first_shift;
    else if (shifting) shift <= shift + (striding ? OCTAVE'(STRIDE) : OCTAVE'(1));
    if (REACH == 0 ? load : done) mantissas <= rounded;
    out_valid <= done && !rst;
  end
endmodule

`default_nettype wire
