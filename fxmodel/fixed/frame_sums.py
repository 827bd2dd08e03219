"""One frame's share of the three moments."""

import numpy as np

from fxmodel.words.arithmetic import Codes


def frame_sums(rows: Codes, regresses: bool, balance: bool = False) -> Codes:
    """Sum (4, ..., rows) to (uu, vv, uv), and with `balance` also Re(wu^H wv).

    uv is Im(wu^H wv). uu and vv are |wu|^2 and |wv|^2, each less Re(wu^H wv) in a regression.
    """
    u_re, u_im, v_re, v_im = rows
    uu = _dot(u_re, u_re) + _dot(u_im, u_im)
    vv = _dot(v_re, v_re) + _dot(v_im, v_im)
    uv = _dot(u_re, v_im) - _dot(u_im, v_re)
    if not (regresses or balance):
        return np.stack([uu, vv, uv])
    common = _dot(u_re, v_re) + _dot(u_im, v_im)
    return np.stack([uu, vv, uv, common] if balance else [uu - common, vv - common, uv])


def _dot(left: Codes, right: Codes) -> Codes:
    return np.einsum("...r,...r->...", left, right)
