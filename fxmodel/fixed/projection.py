"""wu = Q u and wv = Q v: what is left of the training period once the training is nulled."""

import numpy as np

from fxmodel.design.formats import Formats
from fxmodel.words.arithmetic import Codes, Flags, narrow


def projection(windows: Codes, q: Codes, formats: Formats) -> tuple[Codes, Codes, Flags]:
    """(4, ..., samples) to (4, ..., rows): exact sums, rounded sums, and which saturated."""
    q_re, q_im = q.transpose(0, 2, 1)
    real, imag = windows[0::2], windows[1::2]
    mac = np.empty((*windows.shape[:-1], q.shape[1]), dtype=np.int64)
    mac[0::2] = real @ q_re - imag @ q_im
    mac[1::2] = real @ q_im + imag @ q_re
    return mac, *narrow(mac, formats.mac, formats.projected)
