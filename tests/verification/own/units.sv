// Behavioural units, which share no line with hdl/.
`timescale 1ns / 1ps
`include "arithmetic.svh"

// With no register at all.
module own_compensator (
    input clk, rst, in_valid,
    input signed [IN-1:0] d_i, d_q, g_i, g_q,
    input signed [COEFFICIENT-1:0] gain, phase,
    output out_valid,
    output [OUT-1:0] s_i, s_q
);
  assign out_valid = in_valid;
  assign #1 s_i = in_valid ? limited(corrected(d_i, d_i - g_i, d_q - g_q, gain, phase), OUT) : 'x;
  assign #1 s_q = limited(corrected(d_q, d_q + g_q, -d_i - g_i, gain, phase), OUT);
endmodule

module own_projection (
    input clk, rst, in_valid,
    input [IN-1:0] d_i, d_q, g_i, g_q,
    output logic out_valid,
    output logic [PROJECTED-1:0] wu_i, wu_q, wv_i, wv_q
);
  logic [WINDOW*4*IN-1:0] samples;
  int count, row;

  always @(posedge clk) begin
    out_valid <= row < ROWS && !rst;
    if (row < ROWS) begin
      wu_i <= limited(projected(samples, row, 0), PROJECTED);
      wu_q <= limited(projected(samples, row, 1), PROJECTED);
      wv_i <= limited(projected(samples, row, 2), PROJECTED);
      wv_q <= limited(projected(samples, row, 3), PROJECTED);
      row  <= row + 1;
    end
    if (in_valid) begin
      samples[count*4*IN+:4*IN] <= {g_q, g_i, d_q, d_i};
      count <= (count + 1) % WINDOW;
      if (count == WINDOW - 1) row <= 0;
    end
    if (rst) {count, row} <= ROWS;
  end
endmodule

module own_moments (clk, rst, in_valid, add_uu, add_vv, add_uv, out_valid, uu, vv, uv);
  input clk, rst, in_valid;
  input signed [ADDEND-1:0] add_uu, add_vv, add_uv;
  output reg out_valid;
  output reg signed [MOMENTS-1:0] uu, vv, uv;
  int count;

  always @(posedge clk) begin
    out_valid <= in_valid;
    if (in_valid) begin
      uu <= accumulated(uu, add_uu, count);
      vv <= accumulated(vv, add_vv, count);
      uv <= accumulated(uv, add_uv, count);
      count <= count + 1;
    end
    if (rst) {uu, vv, uv, count, out_valid} <= 0;
  end
endmodule

module own_estimator (
    input clk, rst, in_valid,
    input [IN-1:0] d_i, d_q, g_i, g_q,
    output logic out_valid,
    output logic [COEFFICIENT-1:0] gain, phase
);
  `include "estimate.svh"
  logic [WINDOW*4*IN-1:0] samples;
  int count;

  always @(posedge clk) begin
    out_valid <= 0;
    if (rst) begin
      forget_all;
      count = 0;
      {gain, phase} <= 0;
    end else if (in_valid) begin
      samples = {g_q, g_i, d_q, d_i, samples[WINDOW*4*IN-1:4*IN]};
      count = (count + 1) % WINDOW;
      if (count == 0) begin
        learn(samples);
        out_valid <= 1;
        if (!too_quiet && !too_far) {gain, phase} <= {new_gain[COEFFICIENT-1:0], new_phase[COEFFICIENT-1:0]};
      end
    end
  end
endmodule
