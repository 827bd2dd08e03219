// Counts events since reset, and wraps.
`default_nettype none

module fxmodel_counter (
    input  wire         clk,       // rising edge
    input  wire         rst,       // back to zero
    input  wire         happened,  // one more
    output logic [31:0] count      // since reset
);
  always_ff @(posedge clk) begin
    if (rst) count <= '0;
    else if (happened) count <= count + 1'b1;
  end
endmodule

`default_nettype wire
