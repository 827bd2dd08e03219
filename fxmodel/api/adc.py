"""The input quantiser of a receiver."""

import numpy as np

from fxmodel.fixed.speed import compiled_loops
from fxmodel.words.arithmetic import Array, Format


def adc_codes(pairs: Array, scale: float, word: Format) -> tuple[Array, int] | None:
    """(samples, i and q) times `scale` as (i and q, samples), and how many samples clipped.

    None if a value is NaN or infinite.
    """
    if pairs.dtype == np.float16:  # Numba has none
        pairs = pairs.astype(np.float32)
    if loops := compiled_loops(len(pairs)):
        rails = np.empty((2, len(pairs)), np.int32)
        clipped = loops.quantise_adc(pairs.ravel(), scale / word.step, word.highest, rails)
        return (rails, clipped) if clipped >= 0 else None
    if not np.isfinite(pairs).all():
        return None
    codes, flags = word.quantise(np.multiply(pairs.T, scale, dtype=float, order="C"))
    return codes, int(np.count_nonzero(flags[0] | flags[1]))
