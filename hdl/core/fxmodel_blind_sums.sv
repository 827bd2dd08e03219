// The frame sums of the blind estimator: every sample is a row, so there are six multipliers.
// Latency 4; the sums last for one clock.
`default_nettype none

module fxmodel_blind_sums #(
    localparam int IN  = fxmodel_pkg::PAIR_BITS,
    localparam int OUT = fxmodel_pkg::SUMS_BITS
) (
    input  wire              clk,
    input  wire              rst,
    input  wire              in_valid,
    input  wire              in_first,
    input  wire              in_done,
    input  wire              in_restart,
    input  wire  [ 4*IN-1:0] row,          // {v_im, v_re, u_im, u_re}
    output wire              out_valid,
    output wire              out_restart,
    output wire  [3*OUT-1:0] sums          // {uv, vv, uu}
);
  wire [IN-1:0] u_re, u_im, v_re, v_im;
  assign {v_im, v_re, u_im, u_re} = row;

  // Two products for each of uu, vv and uv, from the right.
  wire [6*IN-1:0] lefts = {u_im, u_re, v_im, v_re, u_im, u_re};
  wire [6*IN-1:0] rights = {v_re, v_im, v_im, v_re, u_im, u_re};
  wire add, first;

  fxmodel_delay #(.BITS(2), .CYCLES(3)) u_steps (
      .clk, .rst, .value({in_valid, in_first}), .delayed({add, first})
  );

  for (genvar n = 0; n < 3; n++) begin : g_sum
    wire signed [2*IN-1:0] real_left, imaginary_left;
    logic signed [OUT-1:0] term, total;

    fxmodel_multiply #(.A_BITS(IN), .B_BITS(IN)) u_real (
        .clk, .a(lefts[2*n*IN+:IN]), .b(rights[2*n*IN+:IN]), .product(real_left)
    );
    fxmodel_multiply #(.A_BITS(IN), .B_BITS(IN)) u_imaginary (
        .clk, .a(lefts[(2*n+1)*IN+:IN]), .b(rights[(2*n+1)*IN+:IN]), .product(imaginary_left)
    );

    always_ff @(posedge clk) begin
      if (n == 2) term <= OUT'(real_left) - OUT'(imaginary_left);
      else term <= OUT'(real_left) + OUT'(imaginary_left);
      if (add) total <= term + (total & {OUT{!first}});
    end

    assign sums[n*OUT+:OUT] = total;
  end

  fxmodel_delay #(.BITS(2), .CYCLES(4)) u_tags (
      .clk, .rst, .value({in_done, in_restart}), .delayed({out_valid, out_restart})
  );
endmodule

`default_nettype wire
