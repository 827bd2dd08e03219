// Lays the words that come on PATHS paths, in TURNS beats, side by side. Latency 0 from the last.
`default_nettype none

module fxmodel_collect #(
    parameter int BITS  = 8,  // of a word
    parameter int PATHS = 2,  // words in a beat
    parameter int TURNS = 2   // 1, 2 or 4
) (
    input  wire                        clk,        // rising edge
    input  wire                        rst,        // the next beat is a first
    input  wire                        in_valid,   // with each beat
    input  wire [      PATHS*BITS-1:0] in_words,   // the first path is lowest
    input  wire                        in_flag,    // with a beat
    output wire                        out_valid,  // with the last beat
    output wire [PATHS*TURNS*BITS-1:0] out_words,  // path by path, each one's first word lowest
    output wire                        out_flag    // any beat had it; only with out_valid
);
  genvar n;
  generate
    if (TURNS == 1) begin : g_alone
      wire unused_clock = clk ^ rst;

      assign {out_valid, out_words, out_flag} = {in_valid, in_words, in_valid && in_flag};
    end else begin : g_in_turn
      logic [$clog2(TURNS)-1:0] turn;
      logic flagged;

      assign out_valid = in_valid && &turn;
      assign out_flag  = out_valid && (flagged || in_flag);

      always_ff @(posedge clk) begin
        if (in_valid) {turn, flagged} <= {turn + 1'b1, (flagged || in_flag) && !out_valid};
        if (rst) {turn, flagged} <= '0;
      end

      for (n = 0; n < PATHS; n = n + 1) begin : g_path
        logic [(TURNS-1)*BITS-1:0] earlier;
        wire [TURNS*BITS-1:0] words = {in_words[n*BITS+:BITS], earlier};

        always_ff @(posedge clk) if (in_valid) earlier <= words[TURNS*BITS-1:BITS];

        assign out_words[n*TURNS*BITS+:TURNS*BITS] = words;
      end
    end
  endgenerate
endmodule

`default_nettype wire
