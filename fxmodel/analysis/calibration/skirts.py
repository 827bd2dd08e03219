"""Leaves out the skirts of a keyed carrier.

A keying edge splashes a frequency and its mirror alike. If the edges keep step with the carrier,
that reads as a steep mismatch which repeats on any other part of the recording.
"""

from collections.abc import Sequence

import numpy as np

from fxmodel.analysis.calibration.excerpts import Excerpt
from fxmodel.analysis.calibration.readings import Readings
from fxmodel.analysis.image.cells import cells, power
from fxmodel.words.arithmetic import Reals

_SIZE = 256
_NARROW = 3  # bins from a carrier to where it is 10 dB down; the window alone makes two
_SIDELOBES = 10 ** (-30 / 10), 10 ** (-8 / 10)


def spectrum_of(parts: Sequence[Excerpt]) -> Reals:
    spectra = [power(cells(part.samples, _SIZE)).mean(axis=0) for part in parts]
    return np.asarray(np.mean(spectra, axis=0, dtype=float))


def without_skirts(readings: Readings, spectrum: Reals) -> Readings:
    """A skirt falls with the square of its distance, and has a twin across its carrier."""
    bins = np.rint(readings.cycles * _SIZE).astype(int)
    signal = spectrum - np.quantile(spectrum, 0.1)
    kept = np.ones(len(readings), bool)
    for n in np.lexsort((readings.variances, -signal[bins])):
        if not (kept[n] and (lobe := _carrier(signal, bins[n]))):
            continue
        centre, width = lobe
        distances = np.abs((readings.cycles * _SIZE - centre + _SIZE / 2) % _SIZE - _SIZE / 2)
        twins = spectrum.take(round(2 * centre) - bins + np.c_[[-1, 0, 1]], mode="wrap").max(axis=0)
        under = signal[bins] * np.maximum(distances / width, 1) ** 2 <= signal[bins[n]]
        skirts = kept & under & (spectrum[bins] <= 4 * twins)
        kept &= ~skirts
        kept[np.argmin(np.where(skirts, distances, np.inf)) if skirts.any() else n] = True
    return readings.where(kept)


def _carrier(signal: Reals, peak: int) -> tuple[float, float] | None:
    """The centre and half width of the lobe at bin `peak`, if it is a line or has sidelobes."""
    outwards = np.c_[[-1, 1]] * np.arange(_SIZE // 2)
    below, above = np.argmax(signal.take(peak + outwards, mode="wrap") < signal[peak] / 10, axis=1)
    if not (below and above):
        return None
    lobe = peak + np.arange(1 - below, above)
    centre, width = (
        float(np.average(lobe, weights=signal.take(lobe, mode="wrap"))),
        (below + above) / 2,
    )
    if width <= _NARROW:
        return centre, width
    sides = signal.take(round(centre) + outwards, mode="wrap") / signal[peak]
    lobes = np.array(
        [sides[:, int(n * width) : int(2 * n * width)].max(axis=1, initial=0) for n in (1.2, 2.4)]
    )
    return (centre, width) if np.all((_SIDELOBES[0] < lobes) & (lobes < _SIDELOBES[1])) else None
