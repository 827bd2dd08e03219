// The sums of a frame or a block in which every sample is a row.
// Samples come at least CLOCKS clocks apart, and hold for that long. The sums last for one clock.
`default_nettype none

module fxmodel_sample_sums #(
    parameter bit ONE_BAND = 1'b0,                      // u is 2 I and v is 2 j Q
    parameter int CLOCKS   = fxmodel_pkg::CORE_CLOCKS,  // the fewest between two samples
    parameter int OUT      = fxmodel_pkg::SUMS_BITS     // bits of a sum
) (
    input  wire                                  clk,          // rising edge
    input  wire                                  rst,          // synchronous
    input  wire                                  in_valid,     // a sample comes
    input  wire                                  in_first,     // the sums start with this sample
    input  wire                                  in_done,      // and end with this one
    input  wire                                  in_restart,   // comes out with the sums
    input  wire [  4*fxmodel_pkg::PAIR_BITS-1:0] row,          // {v_im, v_re, u_im, u_re}
    output wire                                  out_valid,    // the sums are complete
    output wire                                  out_restart,  // their in_restart
    output wire [fxmodel_pkg::SUM_COUNT*OUT-1:0] sums          // {balance, uv, vv, uu}
);
  localparam int IN = fxmodel_pkg::PAIR_BITS;

  generate
    if (ONE_BAND) begin : g_one_band
      // The sums are four times those of I I, Q Q and I Q, and the balance is zero.
      wire [IN-2:0] i = row[IN-1:1];
      wire [IN-2:0] q = row[4*IN-1:3*IN+1];
      wire [OUT-3:0] ii, qq, iq;
      wire unused_valid, unused_saturated;
      wire unused_zeros = ^row;

      fxmodel_products #(
          .CLOCKS(CLOCKS), .SUMS(3), .TERMS(1), .A_BITS(IN - 1), .B_BITS(IN - 1),
          .SUM_BITS(OUT - 2), .TAG_BITS(2), .ACCUMULATES(1'b1)
      ) u_products (
          .clk, .rst, .in_valid, .in_first, .in_tag({in_done, in_restart}), .a({i, q, i}),
          .b({q, q, i}), .addends(1'b0), .out_valid(unused_valid),
          .out_tag({out_valid, out_restart}), .results({iq, qq, ii}), .saturated(unused_saturated)
      );

      assign sums = (fxmodel_pkg::SUM_COUNT * OUT)'({iq, 2'b00, qq, 2'b00, ii, 2'b00});
    end else begin : g_two_bands
      fxmodel_row_sums #(.CLOCKS(CLOCKS), .IN(IN), .OUT(OUT)) u_sums (
          .clk, .rst, .in_valid, .in_first, .in_done, .in_restart, .row, .out_valid, .out_restart,
          .sums
      );
    end
  endgenerate
endmodule

`default_nettype wire
