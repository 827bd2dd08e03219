// A training's sums: its window through Q, and the rows' products added up.
`default_nettype none

module fxmodel_training_sums #(
    parameter int ENTRY_CLOCKS = fxmodel_pkg::CORE_ENTRY_CLOCKS,
    parameter int SUMS         = fxmodel_pkg::SUM_COUNT * fxmodel_pkg::SUMS_BITS
) (
    input  wire                                clk,
    input  wire                                rst,
    input  wire                                in_valid,
    input  wire [fxmodel_pkg::COLUMN_BITS-1:0] in_column,
    input  wire [4*fxmodel_pkg::PAIR_BITS-1:0] pair,
    input  wire                                in_done,      // with the window's last sample
    input  wire                                in_restart,   // with in_done; comes out with the sums
    output wire                                out_valid,
    output wire                                out_restart,
    output wire [                    SUMS-1:0] sums,
    output wire                                saturated
);
  wire row_valid, row_done, row_restart;
  wire [4*fxmodel_pkg::PROJECTED_BITS-1:0] row;

  fxmodel_projection #(.ENTRY_CLOCKS(ENTRY_CLOCKS)) u_projection (
      .clk, .rst, .in_valid, .in_column, .pair, .in_done, .in_restart,
      .out_valid(row_valid), .out_done(row_done), .out_restart(row_restart), .row, .saturated
  );
  fxmodel_frame_sums #(.ENTRY_CLOCKS(ENTRY_CLOCKS)) u_sums (
      .clk, .rst, .in_valid(row_valid), .in_done(row_done), .in_restart(row_restart), .row,
      .out_valid, .out_restart, .sums
  );
endmodule

`default_nettype wire
