// Cosine and sine of a fixed IF whose period is short enough for a table. Latency 0: each sample
// finds its carrier waiting, and may use it for the mixer's MIXER_TURNS clocks.
`default_nettype none

module fxmodel_carrier (
    input  wire                                      clk,       // rising edge
    input  wire                                      rst,       // back to phase zero
    input  wire                                      in_valid,  // a sample takes the carrier
    output wire [2*fxmodel_pkg::OSCILLATOR_BITS-1:0] carrier    // {sine, cosine}
);
  localparam int PLACE = $clog2(fxmodel_pkg::CARRIER_PERIOD);  // the period is a power of two

  logic [PLACE-1:0] place;
  wire used;
  wire [PLACE-1:0] next_place = rst ? '0 : place + PLACE'(used);

  fxmodel_delay #(.CYCLES(fxmodel_pkg::MIXER_TURNS - 1)) u_used (
      .clk, .rst, .value(in_valid), .delayed(used)
  );
  fxmodel_carrier_table u_table (.clk, .address(next_place), .entry(carrier));

  always_ff @(posedge clk) place <= next_place;
endmodule

`default_nettype wire
