"""r exp(-j w n) and r exp(+j w n), from four real products."""

from fxmodel.words.arithmetic import Codes, Parts, round_shift


def mixer(sample: Parts, carrier: Parts, shift: int) -> tuple[Codes, Codes, Codes, Codes]:
    """(d_re, d_im, g_re, g_im) before filtering. They reach sqrt(2) at most, and fit."""
    (i, q), (cosine, sine) = sample, carrier
    i_cos, i_sin, q_cos, q_sin = i * cosine, i * sine, q * cosine, q * sine
    return (
        round_shift(i_cos + q_sin, shift),
        round_shift(q_cos - i_sin, shift),
        round_shift(i_cos - q_sin, shift),
        round_shift(q_cos + i_sin, shift),
    )
