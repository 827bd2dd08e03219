// The word that went in LENGTH advances ago, or zero if that was before reset.
`default_nettype none

module fxmodel_line #(
    parameter int BITS   = 8,
    parameter int LENGTH = 8
) (
    input  wire            clk,
    input  wire            rst,
    input  wire            advance,
    input  wire [BITS-1:0] value,
    output wire [BITS-1:0] delayed
);
  generate
    if (LENGTH <= 4) begin : g_registers
      logic [LENGTH*BITS-1:0] stages;
      wire  [LENGTH*BITS-1:0] shifted;

      assign {delayed, shifted} = {stages, value};

      always_ff @(posedge clk) begin
        if (advance) stages <= shifted;
        if (rst) stages <= '0;
      end
    end else begin : g_ram
      // Two registers follow the RAM, and one of its words parts the two addresses.
      localparam int DEPTH = LENGTH - 1;
      localparam int ADDRESS = $clog2(DEPTH);

      (* no_rw_check *) logic [BITS-1:0] words[0:DEPTH-1];
      logic [ADDRESS-1:0] newest, oldest;
      logic [BITS-1:0] fetched, known;
      logic filled;

      assign delayed = known;

      always_ff @(posedge clk) begin
        if (advance) begin
          words[newest] <= value;
          fetched <= words[oldest];
        end
      end

      always_ff @(posedge clk) begin
        if (advance) begin
          newest <= oldest;
          oldest <= oldest == ADDRESS'(DEPTH - 1) ? '0 : oldest + 1'b1;
          filled <= filled || oldest == '0;
          known  <= fetched;
        end
        if (rst || !filled) known <= '0;
        if (rst) {newest, oldest, filled} <= {ADDRESS'(0), ADDRESS'(1), 1'b0};
      end
    end
  endgenerate
endmodule

`default_nettype wire
