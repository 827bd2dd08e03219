// u = d + conj(g) and v = d - conj(g). Latency 1.
`default_nettype none

module fxmodel_pair #(
    parameter bit ONE_BAND = 1'b0,                     // g is d, so u is real and v imaginary
    parameter int IN       = fxmodel_pkg::INPUT_BITS,  // bits of a part of the sample
    parameter int OUT      = fxmodel_pkg::PAIR_BITS    // and of the pair
) (
    input  wire              clk,     // rising edge
    input  wire              take,    // while it is low, the pair holds
    input  wire  [ 4*IN-1:0] sample,  // {g_im, g_re, d_im, d_re}
    output logic [4*OUT-1:0] pair     // {v_im, v_re, u_im, u_re}
);
  wire [OUT-1:0] d_re, d_im, g_re, g_im;

  fxmodel_fields #(.COUNT(4), .IN_BITS(IN), .OUT_BITS(OUT)) u_extend (
      .words(sample), .resized({g_im, g_re, d_im, d_re})
  );

  always_ff @(posedge clk) begin
    if (take && ONE_BAND) pair <= {d_im << 1, (2 * OUT)'(0), d_re << 1};
    else if (take) pair <= {d_im + g_im, d_re - g_re, d_im - g_im, d_re + g_re};
  end
endmodule

`default_nettype wire
