"""The datapath in plain float64, as lean as NumPy allows: no flags, no checks, whole frames."""

import numpy as np
from scipy.signal import lfilter

from fxmodel.design import Design
from fxmodel.words.arithmetic import Signal


def correct(d: Signal, g: Signal, design: Design) -> Signal:
    assert design.table
    q, plain = design.table.exact.q.T, 1 << design.cfg.estimator.memory
    d, g = (x.reshape(len(x), -1, design.cfg.frame.length) for x in (d, g))
    output = g.conj()
    w1, w2 = d[..., : design.window] @ q, output[..., : design.window] @ q
    total = w1 + w2
    sums = np.stack([np.vecdot(w2, w1), np.vecdot(total, total)])
    moments = np.cumsum(sums[..., :plain], axis=-1)
    if sums.shape[-1] > plain:
        kept = 1 - 1 / plain
        rest, _ = lfilter([1], [1, -kept], sums[..., plain:], zi=kept * moments[..., -1:])
        moments = np.concatenate([moments, rest], axis=-1)

    mu_nu = (moments[0] / moments[1].real)[..., None]
    determinant = np.sqrt(1 - 4 * (mu_nu.real + mu_nu.imag**2))
    nu = (1 - determinant) / 2 + 1j * mu_nu.imag
    output *= -nu / (1 - nu)
    output += d
    output *= (1 - nu) / determinant
    return output.reshape(len(d), -1)
