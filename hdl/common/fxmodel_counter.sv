// Counts events since reset, and wraps.
`default_nettype none

module fxmodel_counter (
    input  wire         clk,
    input  wire         rst,
    input  wire         happened,
    output logic [31:0] count
);
  always_ff @(posedge clk) begin
    if (rst) count <= '0;
    else if (happened) count <= count + 1'b1;
  end
endmodule

`default_nettype wire
