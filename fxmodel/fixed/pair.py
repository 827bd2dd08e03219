"""u = d + g* and v = d - g*, the two signals that everything else works on."""

from fxmodel.words.arithmetic import Codes, Parts


def pair(samples: Parts) -> tuple[Codes, Codes, Codes, Codes]:
    """(d_re, d_im, g_re, g_im) to (u_re, u_im, v_re, v_im)."""
    d_re, d_im, g_re, g_im = samples
    return d_re + g_re, d_im - g_im, d_re - g_re, d_im + g_im
