"""The leak's slope across the band, as the projected trainings show it.

Q takes the wanted signal away, so they can show a slope that the plain correlation cannot.
"""

import numpy as np

from fxmodel.analysis.image.cells import power
from fxmodel.analysis.image.mirror import scatter
from fxmodel.reference.estimators import compensate
from fxmodel.words.arithmetic import Signal

MOST_SAMPLES = 1 << 16
_FEWEST_TRAININGS = 12
_LIKELY = 3  # times its variance; chance gives that once in twenty


def unevenness(windows: Signal, q: Signal, nu: complex, edge: float) -> float:
    """The power of the leak that a slope leaves, from (d and g, trainings, samples)."""
    if windows.shape[1] < _FEWEST_TRAININGS:
        return 0.0
    d, g = compensate(windows, windows[::-1], np.asarray(nu))
    left, flat, sloped = (x @ q.T for x in (d, g.conj(), _times_frequency(g.conj())))
    noise = power(left).sum(axis=1, keepdims=True)
    scale = (noise + np.median(noise) + np.finfo(float).tiny) ** -0.5
    left, flat, sloped = left * scale, flat * scale, sloped * scale
    if not (energy := power(flat).sum()):
        return 0.0
    sloped = sloped - flat * np.vdot(flat, sloped) / energy
    weights, products = power(sloped).sum(axis=1), np.vecdot(sloped, left)
    slope = products.sum() / weights.sum()
    variance = float(scatter(products - weights * slope, weights))
    if not abs(slope) ** 2 > _LIKELY * variance:
        return 0.0
    return float((abs(slope) ** 2 - variance) * min(weights.sum() / energy, edge**2 / 3))


def _times_frequency(windows: Signal) -> Signal:
    size = 2 * windows.shape[-1]
    return np.fft.ifft(np.fft.fft(windows, size) * np.fft.fftfreq(size))[..., : size // 2]
