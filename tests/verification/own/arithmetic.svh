// The arithmetic as docs/design.md states it, in 64-bit integers. The test writes constants.svh.
`include "constants.svh"

function automatic longint rounded(input longint x, input int shift);
  longint below, rest;
  below = shift > 0 ? x >>> shift : x <<< -shift;
  rest = shift > 0 ? 2 * (x - (below <<< shift)) - (64'sd1 <<< shift) : -1;
  rounded = rest > 0 || (rest == 0 && below[0]) ? below + 1 : below;
endfunction

function automatic longint limited(input longint x, input int bits);
  longint most;
  most = (64'sd1 <<< (bits - 1)) - 1;
  limited = x > most ? most : x < -most - 1 ? -most - 1 : x;
endfunction

// One rail of d + gain v + phase u, before it saturates.
function automatic longint corrected(input longint d, v, u, gain, phase);
  corrected = rounded((d <<< COEFFICIENT) + gain * v + phase * u, IN + COEFFICIENT - OUT);
endfunction

// Part 0 to 3 (u, then v) of a row of the projection, before it saturates.
function automatic longint projected(input logic [WINDOW*4*IN-1:0] samples, input int row, part);
  longint sum, d_i, d_q, g_i, g_q, x_i, x_q, q_i, q_q;
  sum = 0;
  for (int n = 0; n < WINDOW; n++) begin
    d_i = $signed(samples[(4*n)*IN+:IN]);
    d_q = $signed(samples[(4*n+1)*IN+:IN]);
    g_i = $signed(samples[(4*n+2)*IN+:IN]);
    g_q = $signed(samples[(4*n+3)*IN+:IN]);
    x_i = part < 2 ? d_i + g_i : d_i - g_i;
    x_q = part < 2 ? d_q - g_q : d_q + g_q;
    q_i = $signed(Q[32*(row*WINDOW+n)+:32]);
    q_q = $signed(Q[32*((ROWS+row)*WINDOW+n)+:32]);
    sum += part % 2 ? x_i * q_q + x_q * q_i : x_i * q_i - x_q * q_q;
  end
  projected = rounded(sum, IN + ROM - PROJECTED);
endfunction

function automatic longint accumulated(input longint total, addend, input int earlier);
  accumulated = total + addend - (earlier < 2 ** MEMORY ? 64'sd0 : rounded(total, MEMORY));
endfunction
