// Reads out Q after `start`, one non-zero element a clock, row by row. Latency 3.
`default_nettype none

module fxmodel_q_rom #(
    localparam int BITS        = fxmodel_pkg::ROM_BITS,
    localparam int COLUMN_BITS = fxmodel_pkg::COLUMN_BITS
) (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    start,
    output wire                    out_valid,
    output wire                    ends_matrix,
    output logic                   ends_row,
    output logic [COLUMN_BITS-1:0] column,
    output logic [     2*BITS-1:0] element       // {imaginary, real}
);
  localparam int ENTRIES = fxmodel_pkg::Q_ENTRIES;
  localparam int ADDRESS_BITS = $clog2(ENTRIES);

  logic [ADDRESS_BITS-1:0] address;
  logic reading;
  wire at_end = address == ADDRESS_BITS'(ENTRIES - 1);
  wire [2*BITS+COLUMN_BITS:0] entry;

  fxmodel_q_table u_table (.clk, .address, .entry);

  fxmodel_delay #(.BITS(2), .CYCLES(2)) u_tags (
      .clk,
      .rst,
      .value  ({reading, at_end}),
      .delayed({out_valid, ends_matrix})
  );

  always_ff @(posedge clk) begin
    {ends_row, column, element} <= entry;
    if (start) reading <= 1'b1;
    if (reading) address <= address + 1'b1;
    if (rst || at_end) {reading, address} <= '0;
  end
endmodule

`default_nettype wire
