// Reads out Q after `start`, row by row: every ENTRY_CLOCKS clocks a word, which holds one non-zero
// element for each lane. Latency 2.
`default_nettype none

module fxmodel_q_rom #(
    parameter int ENTRY_CLOCKS = fxmodel_pkg::CORE_ENTRY_CLOCKS,  // between two words
    parameter int LANES        = fxmodel_pkg::Q_LANES             // elements in a word
) (
    input  wire                                       clk,          // rising edge
    input  wire                                       rst,          // synchronous
    input  wire                                       start,        // from the first word
    output wire                                       out_valid,    // on a word's first clock
    output wire                                       ends_matrix,  // with out_valid
    output logic                                      ends_row,     // the word is its row's last
    output logic [LANES*fxmodel_pkg::COLUMN_BITS-1:0] columns,      // each element's place in its row
    output logic [ LANES*2*fxmodel_pkg::ROM_BITS-1:0] elements      // each {imaginary, real}
);
  localparam int WORDS = fxmodel_pkg::Q_WORDS;
  localparam int ADDRESS_BITS = WORDS > 1 ? $clog2(WORDS) : 1;
  localparam int PHASE_BITS = ENTRY_CLOCKS > 1 ? $clog2(ENTRY_CLOCKS) : 1;

  // The address rests at zero, so the first word is read in the clock of `start`.
  logic [ADDRESS_BITS-1:0] address;
  logic [PHASE_BITS-1:0] phase;
  logic under_way;
  wire reading = start || under_way;
  wire starts_word = reading && (ENTRY_CLOCKS == 1 || phase == '0);
  wire ends_word = reading && (ENTRY_CLOCKS == 1 || phase == PHASE_BITS'(ENTRY_CLOCKS - 1));
  wire last_word = address == ADDRESS_BITS'(WORDS - 1);
  wire [LANES*(2*fxmodel_pkg::ROM_BITS+fxmodel_pkg::COLUMN_BITS):0] entry;

  fxmodel_q_table u_table (.clk, .address, .entry);

  fxmodel_delay #(.BITS(2), .CYCLES(2)) u_tags (
      .clk, .rst, .value({starts_word, starts_word && last_word}),
      .delayed({out_valid, ends_matrix})
  );

  always_ff @(posedge clk) begin
    {ends_row, columns, elements} <= entry;
    under_way <= reading;
    phase <= reading && !ends_word ? phase + 1'b1 : '0;
    if (ends_word) address <= address + 1'b1;
    if (rst || (ends_word && last_word)) {under_way, phase, address} <= '0;
  end
endmodule

`default_nettype wire
