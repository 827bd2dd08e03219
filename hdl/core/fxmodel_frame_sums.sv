// One training's share of the moments, from projected rows that last for one clock each and come
// at least Q_ROW_WORDS * ENTRY_CLOCKS clocks apart. The sums last for one clock.
`default_nettype none

module fxmodel_frame_sums #(
    parameter int ENTRY_CLOCKS = fxmodel_pkg::CORE_ENTRY_CLOCKS,  // between two words of Q
    parameter int OUT          = fxmodel_pkg::SUMS_BITS           // bits of a sum
) (
    input  wire                                     clk,          // rising edge
    input  wire                                     rst,          // synchronous
    input  wire                                     in_valid,     // a row comes
    input  wire                                     in_done,      // with the training's last row
    input  wire                                     in_restart,   // comes out with the sums
    input  wire [4*fxmodel_pkg::PROJECTED_BITS-1:0] row,          // {v_im, v_re, u_im, u_re}
    output wire                                     out_valid,    // the sums are complete
    output wire                                     out_restart,  // their in_restart
    output wire [   fxmodel_pkg::SUM_COUNT*OUT-1:0] sums          // {balance, uv, vv, uu}
);
  localparam int IN = fxmodel_pkg::PROJECTED_BITS;
  localparam int CLOCKS = fxmodel_pkg::Q_ROW_WORDS * ENTRY_CLOCKS;

  logic [4*IN-1:0] held;
  logic valid, first, done, restart;

  always_ff @(posedge clk) begin
    if (in_valid) held <= row;
    if (valid) first <= done;
    {valid, done, restart} <= {in_valid, in_done, in_restart};
    if (rst) {valid, done, first} <= 3'b001;
  end

  fxmodel_row_sums #(.CLOCKS(CLOCKS), .IN(IN), .OUT(OUT)) u_sums (
      .clk, .rst, .in_valid(valid), .in_first(first), .in_done(done), .in_restart(restart),
      .row(held), .out_valid, .out_restart, .sums
  );
endmodule

`default_nettype wire
