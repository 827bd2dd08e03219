// The word that went in LENGTH advances ago, or zero if that was before reset.
`default_nettype none

module fxmodel_line #(
    parameter int BITS   = 8,  // of a word
    parameter int LENGTH = 8   // in advances
) (
    input  wire            clk,      // rising edge
    input  wire            rst,      // fills it with zeros
    input  wire            advance,  // takes `value`, and moves the line on
    input  wire [BITS-1:0] value,    // the newest word
    output wire [BITS-1:0] delayed   // the oldest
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
      logic [BITS-1:0] fetched;
`ifdef YOSYS
      (* keep *)  // out of the DSP48, as in fxmodel_history
`endif
      logic [BITS-1:0] known;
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
