// The sums of a blind frame or a weighted block, in which every sample is a row.
// Samples come at least CLOCKS clocks apart, and hold for that long. The sums last for one clock.
`default_nettype none

module fxmodel_sample_sums #(
    parameter int CLOCKS = fxmodel_pkg::CORE_CLOCKS,
    parameter int OUT    = fxmodel_pkg::SUMS_BITS
) (
    input  wire                                  clk,
    input  wire                                  rst,
    input  wire                                  in_valid,
    input  wire                                  in_first,     // the sums start with this sample
    input  wire                                  in_done,      // and end with this one
    input  wire                                  in_restart,   // comes out with the sums
    input  wire [  4*fxmodel_pkg::PAIR_BITS-1:0] row,          // {v_im, v_re, u_im, u_re}
    output wire                                  out_valid,
    output wire                                  out_restart,
    output wire [fxmodel_pkg::SUM_COUNT*OUT-1:0] sums          // {balance, uv, vv, uu}
);
  fxmodel_row_sums #(.CLOCKS(CLOCKS), .IN(fxmodel_pkg::PAIR_BITS), .OUT(OUT)) u_sums (
      .clk, .rst, .in_valid, .in_first, .in_done, .in_restart, .row, .out_valid, .out_restart, .sums
  );
endmodule

`default_nettype wire
