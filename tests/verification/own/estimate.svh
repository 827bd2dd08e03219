// The estimator's state, and what one training does to it.
longint uu, vv, uv, new_gain, new_phase;
int trainings, saturated_rows;
logic too_quiet, too_far;

task automatic forget_all;
  {uu, vv, uv, trainings} = 0;
endtask

task automatic learn(input logic [WINDOW*4*IN-1:0] samples);
  longint w[0:3], a, b, c, root, inverse;
  logic saturated;
  int shift;
  {a, b, c} = 0;
  for (int row = 0; row < ROWS; row++) begin
    saturated = 0;
    for (int part = 0; part < 4; part++) begin
      root = projected(samples, row, part);
      w[part] = limited(root, PROJECTED);
      saturated |= root != w[part];
    end
    saturated_rows += saturated;
    a += w[0] * w[0] + w[1] * w[1];
    b += w[2] * w[2] + w[3] * w[3];
    c += w[0] * w[3] - w[1] * w[2];
  end
  too_quiet = a + b < ENERGY_FLOOR;
  uu = accumulated(uu, a, trainings);
  vv = accumulated(vv, b, trainings);
  uv = accumulated(uv, c, trainings);
  trainings++;

  shift = 0;
  a = uu | vv | (uv < 0 ? ~uv : uv);
  while (shift < MAX_SHIFT && a <<< (shift + 1) < 64'sd1 <<< (MOMENTS - 1)) shift++;
  a = rounded(uu <<< shift, MOMENTS - MANTISSA + 1);
  b = rounded(vv <<< shift, MOMENTS - MANTISSA + 1);
  c = rounded(uv <<< shift, MOMENTS - MANTISSA + 1);
  b = rounded(a * b, 2 * MANTISSA - 3 - ROOT) - rounded(c * c, 2 * MANTISSA - 3 - ROOT);
  root = b > 0 ? $rtoi($sqrt(1.0 * (b <<< (ROOT - 1))) + 0.5) : 0;
  inverse = root < 2 ** (ROOT - 4) ? 0 : $rtoi(2.0 ** (ROOT + RECIPROCAL - 5) / root + 0.5);
  new_gain = rounded(a * inverse, MANTISSA + RECIPROCAL - 5 - COEFFICIENT) - 2 ** (COEFFICIENT - 1);
  new_phase = rounded(c * inverse, MANTISSA + RECIPROCAL - 5 - COEFFICIENT);
  a = new_gain >>> (COEFFICIENT - 4);
  c = new_phase >>> (COEFFICIENT - 4);
  too_far = !too_quiet && (a < -3 || a >= 5 || c < -4 || c >= 4);
endtask
