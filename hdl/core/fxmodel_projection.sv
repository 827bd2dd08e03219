// wu = Q u and wv = Q v. One bank collects a training while Q works through the other.
// Q takes Q_WORDS * ENTRY_CLOCKS clocks, and `in_done` may recur two clocks after those.
`default_nettype none

module fxmodel_projection #(
    parameter bit ONE_BAND     = 1'b0,                           // u is real and v imaginary
    parameter int ENTRY_CLOCKS = fxmodel_pkg::CORE_ENTRY_CLOCKS  // between two words of Q
) (
    input  wire                                     clk,          // rising edge
    input  wire                                     rst,          // synchronous
    input  wire                                     in_valid,     // a sample of the window
    input  wire [     fxmodel_pkg::COLUMN_BITS-1:0] in_column,    // its place there
    input  wire [     4*fxmodel_pkg::PAIR_BITS-1:0] pair,         // {v_im, v_re, u_im, u_re}
    input  wire                                     in_done,      // with a training's last sample
    input  wire                                     in_restart,   // with in_done
    output wire                                     out_valid,    // a row leaves
    output wire                                     out_done,     // with the last row
    output wire                                     out_restart,  // with out_done
    output wire [4*fxmodel_pkg::PROJECTED_BITS-1:0] row,          // {wv_im, wv_re, wu_im, wu_re}
    output wire                                     saturated     // only with out_valid
);
  localparam int IN = fxmodel_pkg::PAIR_BITS;
  localparam int COLUMN = fxmodel_pkg::COLUMN_BITS;
  localparam int ROM = fxmodel_pkg::ROM_BITS;
  localparam int Q = fxmodel_pkg::Q_FACTOR_BITS;  // also holds -q_im
  localparam int LANES = fxmodel_pkg::Q_LANES;
  localparam int PARTS = ONE_BAND ? 1 : 2;  // of u, and of v, that are not zero
  localparam int TERMS = PARTS * LANES;
  localparam int SHIFT = fxmodel_pkg::MAC_FRACTION - fxmodel_pkg::PROJECTED_FRACTION;

  logic write_bank, restart, starts_row;
  wire rom_valid, ends_matrix, ends_row, terms_valid, terms_first, unused_valid, any_saturated;
  wire [2:0] terms_tag;
  wire [LANES*COLUMN-1:0] columns;
  wire [LANES*2*ROM-1:0] elements;
  wire [TERMS*IN-1:0] u_terms, v_terms, u_crossed, v_crossed;
  wire [TERMS*Q-1:0] for_u_re, for_u_im, for_v_re, for_v_im;
  wire [2*PARTS*IN-1:0] parts = {pair[4*IN-1-:PARTS*IN], pair[PARTS*IN-1:0]};
  wire unused_zeros = ^pair;

  fxmodel_q_rom #(.ENTRY_CLOCKS(ENTRY_CLOCKS)) u_q_rom (
      .clk, .rst, .start(in_done), .out_valid(rom_valid), .ends_matrix, .ends_row,
      .columns, .elements
  );

  always_ff @(posedge clk) begin
    if (rom_valid) starts_row <= ends_row;
    if (in_done) {write_bank, restart} <= {!write_bank, in_restart};
    if (rst) {write_bank, starts_row} <= 2'b01;
  end

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      // Each lane has its own copy to read. Reads and writes are always in different banks.
      (* no_rw_check *) logic [2*PARTS*IN-1:0] banks[0:(2<<COLUMN)-1];
      logic [2*PARTS*IN-1:0] fetched;
      logic [PARTS*IN-1:0] u, v;
      logic signed [ROM-1:0] element_re, element_im;
      logic [Q-1:0] q_re, q_im, minus_q_im;

      always_ff @(posedge clk) begin
        if (in_valid) banks[{write_bank, in_column}] <= parts;
        fetched <= banks[{!write_bank, columns[lane*COLUMN+:COLUMN]}];
        {v, u} <= fetched;
        {element_im, element_re} <= elements[lane*2*ROM+:2*ROM];
        {minus_q_im, q_im, q_re} <= {-(Q'(element_im)), Q'(element_im), Q'(element_re)};
      end

      assign {v_terms[lane*PARTS*IN+:PARTS*IN], u_terms[lane*PARTS*IN+:PARTS*IN]} = {v, u};

      if (ONE_BAND) begin : g_one_band
        assign {v_crossed[lane*IN+:IN], u_crossed[lane*IN+:IN]} = {v, u};
        assign {for_u_im[lane*Q+:Q], for_u_re[lane*Q+:Q]} = {q_im, q_re};
        assign {for_v_im[lane*Q+:Q], for_v_re[lane*Q+:Q]} = {q_re, minus_q_im};
      end else begin : g_two_bands
        assign u_crossed[lane*2*IN+:2*IN] = {u[IN-1:0], u[IN+:IN]};
        assign v_crossed[lane*2*IN+:2*IN] = {v[IN-1:0], v[IN+:IN]};
        assign {for_v_re[lane*2*Q+:2*Q], for_u_re[lane*2*Q+:2*Q]} = {2{minus_q_im, q_re}};
        assign {for_v_im[lane*2*Q+:2*Q], for_u_im[lane*2*Q+:2*Q]} = {2{q_im, q_re}};
      end
    end
  endgenerate

  fxmodel_delay #(.BITS(5), .CYCLES(2)) u_align (
      .clk,
      .rst,
      .value  ({rom_valid, starts_row, rom_valid && ends_row, ends_matrix, ends_matrix && restart}),
      .delayed({terms_valid, terms_first, terms_tag})
  );

  fxmodel_products #(
      .CLOCKS(ENTRY_CLOCKS), .SUMS(4), .TERMS(TERMS), .A_BITS(Q), .B_BITS(IN),
      .SUM_BITS(fxmodel_pkg::MAC_BITS), .SHIFT(SHIFT), .OUT_BITS(fxmodel_pkg::PROJECTED_BITS),
      .TAG_BITS(3), .SATURATES(1'b1), .ACCUMULATES(1'b1)
  ) u_products (
      .clk, .rst, .in_valid(terms_valid), .in_first(terms_first), .in_tag(terms_tag),
      .a({for_v_im, for_v_re, for_u_im, for_u_re}),
      .b({v_crossed, v_terms, u_crossed, u_terms}),
      .addends(1'b0),
      .out_valid(unused_valid), .out_tag({out_valid, out_done, out_restart}), .results(row),
      .saturated(any_saturated)
  );

  assign saturated = out_valid && any_saturated;
endmodule

`default_nettype wire
