// One frame's share of the moments, from projected rows at least six clocks apart:
//   uu = |wu|^2, vv = |wv|^2, uv = Im(wu^H wv); least squares takes Re(wu^H wv) from uu and vv.
// One multiplier makes all six products of a row. Latency 10; the sums last for one clock.
`default_nettype none

module fxmodel_frame_sums #(
    localparam int IN  = fxmodel_pkg::PROJECTED_BITS,
    localparam int OUT = fxmodel_pkg::SUMS_BITS
) (
    input  wire              clk,
    input  wire              rst,
    input  wire              in_valid,
    input  wire              in_done,
    input  wire              in_restart,
    input  wire  [ 4*IN-1:0] row,          // {v_im, v_re, u_im, u_re}
    output wire              out_valid,
    output wire              out_restart,
    output logic [3*OUT-1:0] sums          // {uv, vv, uu}
);
  localparam int LEFT = fxmodel_pkg::LEAST_SQUARES ? IN + 1 : IN;

  // Steps 0 to 2 add to uu, vv and uv from a real left factor; 3 to 5 from an imaginary one.
  localparam logic [5:0] LEFT_IMAGINARY = 6'b111000;
  localparam logic [5:0] LEFT_FROM_V = 6'b010010;
  localparam logic [5:0] RIGHT_IMAGINARY = 6'b011100;
  localparam logic [5:0] RIGHT_FROM_V = 6'b110110;

  logic [5:0] step;  // one-hot
  logic [1:0] left_choice, right_choice;
  logic [4*IN-1:0] row_q;
  wire signed [IN-1:0] rights[0:3];
  wire signed [LEFT-1:0] lefts[0:3];
  logic signed [LEFT-1:0] left;
  logic signed [IN-1:0] right;
  wire signed [LEFT+IN-1:0] product;
  wire [OUT-1:0] grown;
  wire add, subtract;

  for (genvar n = 0; n < 4; n++) begin : g_factor
    assign rights[n] = row_q[n*IN+:IN];
    if (fxmodel_pkg::LEAST_SQUARES) begin : g_difference
      assign lefts[n] = LEFT'(rights[n]) - LEFT'(rights[n^2]);
    end else begin : g_same
      assign lefts[n] = rights[n];
    end
  end

  wire [5:0] next_step = {step[4:0], in_valid};

  always_ff @(posedge clk) begin
    if (in_valid) row_q <= row;
    step         <= rst ? '0 : next_step;
    left_choice  <= {|(next_step & LEFT_FROM_V), |(next_step & LEFT_IMAGINARY)};
    right_choice <= {|(next_step & RIGHT_FROM_V), |(next_step & RIGHT_IMAGINARY)};
    left         <= lefts[left_choice];
    right        <= rights[right_choice];
  end

  fxmodel_multiply #(.A_BITS(LEFT), .B_BITS(IN)) u_multiply (.clk, .a(left), .b(right), .product);

  fxmodel_delay #(.BITS(2), .CYCLES(3)) u_steps (
      .clk, .rst, .value({|step, step[5]}), .delayed({add, subtract})
  );

  // The three sums circle past one adder, and are back in place after every third product.
  fxmodel_add_sub #(.BITS(OUT)) u_add (
      .a(sums[OUT-1:0]), .b(OUT'(product)), .subtract, .result(grown)
  );

  always_ff @(posedge clk) begin
    if (rst || out_valid) sums <= '0;
    else if (add) sums <= {grown, sums[3*OUT-1:OUT]};
  end

  fxmodel_delay #(.BITS(2), .CYCLES(10)) u_tags (
      .clk, .rst, .value({in_done, in_restart}), .delayed({out_valid, out_restart})
  );
endmodule

`default_nettype wire
