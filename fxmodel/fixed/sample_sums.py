"""The sums of a window with no Q: every sample is a row."""

import numpy as np

from fxmodel.fixed.frame_sums import frame_sums
from fxmodel.fixed.pair import pair
from fxmodel.words.arithmetic import Codes


def sample_sums(windows: Codes, balance: bool) -> Codes:
    """As `frame_sums`, from (d_re, d_im, g_re, g_im)."""
    return frame_sums(np.stack(pair(windows), dtype=np.int64), False, balance)
