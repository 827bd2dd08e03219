// wu = Q u and wv = Q v. One bank collects a training while Q works through the other.
// The last row leaves Q_ENTRIES + 10 clocks after `in_done`, which may recur after Q_ENTRIES + 2.
`default_nettype none

module fxmodel_projection #(
    localparam int IN          = fxmodel_pkg::PAIR_BITS,
    localparam int OUT         = fxmodel_pkg::PROJECTED_BITS,
    localparam int COLUMN_BITS = fxmodel_pkg::COLUMN_BITS
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   in_valid,
    input  wire [COLUMN_BITS-1:0] in_column,
    input  wire [       4*IN-1:0] pair,
    input  wire                   in_done,      // with the last sample of a training that counts
    input  wire                   in_restart,   // with in_done; passed on with that frame's rows
    output wire                   out_valid,
    output wire                   out_done,     // with the last row
    output wire                   out_restart,
    output wire [      4*OUT-1:0] row,
    output wire                   saturated
);
  localparam int ELEMENT_BITS = 2 * fxmodel_pkg::ROM_BITS;

  // Reads and writes are always in different banks.
  (* no_rw_check *) logic [4*IN-1:0] banks[0:(2<<COLUMN_BITS)-1];
  logic write_bank, restart, mid_row;
  logic [4*IN-1:0] fetched, operand;

  wire rom_valid, ends_matrix, ends_row, continues;
  wire [COLUMN_BITS-1:0] column;
  wire [ELEMENT_BITS-1:0] element, q;
  wire [1:0] channel_saturated;

  fxmodel_q_rom u_q_rom (
      .clk, .rst, .start(in_done), .out_valid(rom_valid), .ends_matrix, .ends_row, .column, .element
  );

  always_ff @(posedge clk) begin
    if (in_valid) banks[{write_bank, in_column}] <= pair;
    fetched <= banks[{!write_bank, column}];
    operand <= fetched;
    mid_row <= rom_valid && !ends_row;
    if (in_done) {write_bank, restart} <= {!write_bank, in_restart};
    if (rst) write_bank <= 1'b0;
  end

  fxmodel_delay #(.BITS(ELEMENT_BITS + 1), .CYCLES(2)) u_align (
      .clk, .rst(1'b0), .value({mid_row, element}), .delayed({continues, q})
  );

  for (genvar channel = 0; channel < 2; channel++) begin : g_channel
    fxmodel_complex_mac u_mac (
        .clk,
        .continues,
        .q,
        .x(operand[channel*2*IN+:2*IN]),
        .sum(row[channel*2*OUT+:2*OUT]),
        .saturated(channel_saturated[channel])
    );
  end

  fxmodel_delay #(.BITS(3), .CYCLES(8)) u_tags (
      .clk,
      .rst,
      .value  ({rom_valid && ends_row, ends_matrix, ends_matrix && restart}),
      .delayed({out_valid, out_done, out_restart})
  );

  assign saturated = out_valid && |channel_saturated;
endmodule

`default_nettype wire
