// Does as fxmodel_justify at one bit a clock, with the same latency, but the words lie still and
// are read from their lowest bit. That takes fewer six-input LUTs, and more flip-flops.
`default_nettype none

module fxmodel_scan #(
    parameter int COUNT  = 3,                        // words
    parameter int IN     = 8,                        // bits of each, signed
    parameter int OUT    = 6,                        // two of them are above the point
    parameter int OCTAVE = fxmodel_pkg::OCTAVE_BITS  // bits of a shift
) (
    input  wire                  clk,        // rising edge
    input  wire                  rst,        // synchronous
    input  wire                  start,      // takes the words
    input  wire  [ COUNT*IN-1:0] values,     // the first is lowest
    output logic                 out_valid,  // one clock
    output logic [COUNT*OUT-1:0] mantissas,  // hold until `start`
    output wire  [   OCTAVE-1:0] shift       // likewise; zeros take IN - 1
);
  localparam int PLACE = $clog2(IN);

  logic [PLACE-1:0] place, found;  // bits above the top of the windows
  logic running;
  wire [COUNT-1:0] turns;
  wire [COUNT*OUT-1:0] rounded;
  wire ends = running && place == '0;

  genvar n, k;
  generate
    for (n = 0; n < COUNT; n = n + 1) begin : g_word
      logic [IN-1:1] word;
      logic [OUT:0] window;  // its lowest bit says whether any below it was set
      wire [IN-1:0] from_top;
      wire next;

      for (k = 0; k < IN; k = k + 1) begin : g_bit
        assign from_top[k] = word[k == 0 ? IN - 1 : IN - k];
      end

      fxmodel_choose #(.BITS(1), .SLOTS(IN), .SLOT_BITS(PLACE), .CYCLES(0)) u_next (
          .clk, .slot(place), .choices(from_top), .chosen(next)
      );
      fxmodel_round #(.IN_BITS(OUT + 1), .SHIFT(2), .OUT_BITS(OUT)) u_round (
          .value(window), .rounded(rounded[n*OUT+:OUT])
      );

      always_ff @(posedge clk) begin
        if (start) word <= values[n*IN+1+:IN-1];
        window <= start ? {values[n*IN], OUT'(0)} : {next, window[OUT:2], window[1:0] != '0};
      end

      assign turns[n] = window[OUT] != window[OUT-1];
    end
  endgenerate

  // The last bit that differs from the one below it is the lowest of the sign.
  always_ff @(posedge clk) begin
    place <= start ? PLACE'(IN - 1) : place - 1'b1;
    if (start) {found, mantissas} <= {PLACE'(IN - 1), (COUNT * OUT)'(0)};
    else if (running && turns != '0) {found, mantissas} <= {place, rounded};
    {running, out_valid} <= rst ? '0 : {start || (running && !ends), ends};
  end

  assign shift = OCTAVE'(found);
endmodule

`default_nettype wire
