// A training's sums: its window through Q, and the rows' products added up.
`default_nettype none

module fxmodel_training_sums #(
    parameter bit ONE_BAND     = 1'b0,  // u is real and v imaginary
    parameter int ENTRY_CLOCKS = fxmodel_pkg::CORE_ENTRY_CLOCKS,                  // between two words of Q
    parameter int SUMS         = fxmodel_pkg::SUM_COUNT * fxmodel_pkg::SUMS_BITS  // bits of all the sums
) (
    input  wire                                clk,          // rising edge
    input  wire                                rst,          // synchronous
    input  wire                                in_valid,     // a sample of the window
    input  wire [fxmodel_pkg::COLUMN_BITS-1:0] in_column,    // its place there
    input  wire [4*fxmodel_pkg::PAIR_BITS-1:0] pair,         // {v_im, v_re, u_im, u_re}
    input  wire                                in_done,      // with the window's last sample
    input  wire                                in_restart,   // with in_done; comes out with the sums
    output wire                                out_valid,    // the sums are complete
    output wire                                out_restart,  // their in_restart
    output wire [                    SUMS-1:0] sums,         // {balance, uv, vv, uu}, for one clock
    output wire                                saturated     // a projected row did
);
  wire row_valid, row_done, row_restart;
  wire [4*fxmodel_pkg::PROJECTED_BITS-1:0] row;

  fxmodel_projection #(.ONE_BAND(ONE_BAND), .ENTRY_CLOCKS(ENTRY_CLOCKS)) u_projection (
      .clk, .rst, .in_valid, .in_column, .pair, .in_done, .in_restart,
      .out_valid(row_valid), .out_done(row_done), .out_restart(row_restart), .row, .saturated
  );
  fxmodel_frame_sums #(.ENTRY_CLOCKS(ENTRY_CLOCKS)) u_sums (
      .clk, .rst, .in_valid(row_valid), .in_done(row_done), .in_restart(row_restart), .row,
      .out_valid, .out_restart, .sums
  );
endmodule

`default_nettype wire
