// u = d + conj(g) and v = d - conj(g). Latency 1.
`default_nettype none

module fxmodel_pair #(
    parameter int IN  = fxmodel_pkg::INPUT_BITS,
    parameter int OUT = fxmodel_pkg::PAIR_BITS
) (
    input  wire              clk,
    input  wire              take,    // while it is low, the pair holds
    input  wire  [ 4*IN-1:0] sample,  // {g_im, g_re, d_im, d_re}
    output logic [4*OUT-1:0] pair     // {v_im, v_re, u_im, u_re}
);
  wire [OUT-1:0] d_re, d_im, g_re, g_im;

  fxmodel_fields #(.COUNT(4), .IN_BITS(IN), .OUT_BITS(OUT)) u_extend (
      .words  (sample),
      .resized({g_im, g_re, d_im, d_re})
  );

  always_ff @(posedge clk) if (take) pair <= {d_im + g_im, d_re - g_re, d_im - g_im, d_re + g_re};
endmodule

`default_nettype wire
