// Sums over rows that come at least CLOCKS clocks apart, and hold for that long:
//   uu = |u|^2, vv = |v|^2, uv = Im(u^H v), and for the methods with blocks balance = Re(u^H v).
// Least squares takes Re(u^H v) from uu and from vv. The sums last for one clock.
`default_nettype none

module fxmodel_row_sums #(
    parameter int CLOCKS = 1,  // the fewest between two rows
    parameter int IN     = 8,  // bits of a part of a row
    parameter int OUT    = 20  // and of a sum
) (
    input  wire                                  clk,          // rising edge
    input  wire                                  rst,          // synchronous
    input  wire                                  in_valid,     // a row comes
    input  wire                                  in_first,     // the sums start with this row
    input  wire                                  in_done,      // and end with this one
    input  wire                                  in_restart,   // comes out with the sums
    input  wire [                      4*IN-1:0] row,          // {v_im, v_re, u_im, u_re}
    output wire                                  out_valid,    // the sums are complete
    output wire                                  out_restart,  // their in_restart
    output wire [fxmodel_pkg::SUM_COUNT*OUT-1:0] sums          // {balance, uv, vv, uu}
);
  localparam int SUMS = fxmodel_pkg::SUM_COUNT;
  localparam bit DIFFERENCES = fxmodel_pkg::LEAST_SQUARES;
  localparam int LEFT = DIFFERENCES ? IN + 1 : IN;

  wire signed [IN-1:0] u_re, u_im, v_re, v_im;

  assign {v_im, v_re, u_im, u_re} = row;

  wire signed [LEFT-1:0] left_u_re = DIFFERENCES ? LEFT'(u_re) - LEFT'(v_re) : LEFT'(u_re);
  wire signed [LEFT-1:0] left_u_im = DIFFERENCES ? LEFT'(u_im) - LEFT'(v_im) : LEFT'(u_im);
  wire signed [LEFT-1:0] left_v_re = DIFFERENCES ? LEFT'(v_re) - LEFT'(u_re) : LEFT'(v_re);
  wire signed [LEFT-1:0] left_v_im = DIFFERENCES ? LEFT'(v_im) - LEFT'(u_im) : LEFT'(v_im);
  wire [2*LEFT-1:0] left_u = {left_u_im, left_u_re};

  // Negating v_re would take a bit more than a multiplier may have, so -a b is a ~b + a.
  wire [8*LEFT-1:0] lefts = {left_u, left_u, left_v_im, left_v_re, left_u};
  wire [8*IN-1:0] rights = {v_im, v_re, ~v_re, v_im, v_im, v_re, u_im, u_re};
  wire [4*OUT-1:0] addends = {OUT'(0), OUT'(left_u_im), OUT'(0), OUT'(0)};
  wire unused_balance = ^{lefts, rights, addends};
  wire unused_valid, unused_saturated;

  fxmodel_products #(
      .CLOCKS(CLOCKS), .SUMS(SUMS), .TERMS(2), .A_BITS(LEFT), .B_BITS(IN), .SUM_BITS(OUT),
      .TAG_BITS(2), .ACCUMULATES(1'b1), .HAS_ADDENDS(1'b1)
  ) u_products (
      .clk, .rst, .in_valid, .in_first, .in_tag({in_done, in_restart}),
      .a(lefts[2*SUMS*LEFT-1:0]), .b(rights[2*SUMS*IN-1:0]), .addends(addends[SUMS*OUT-1:0]),
      .out_valid(unused_valid), .out_tag({out_valid, out_restart}), .results(sums),
      .saturated(unused_saturated)
  );
endmodule

`default_nettype wire
