"""How much each frequency of the wanted band correlates with its mirror.

In a cell of time and frequency, d g is the leak into d times the power of g, plus the leak into g
times the power of d. Skew makes the two leaks differ, so cells are kept apart by which is stronger.
"""

from dataclasses import dataclass, fields

import numpy as np

from fxmodel.analysis.image.cells import REDUNDANCY, cells, nearby, power
from fxmodel.analysis.image.excerpts import Stretches
from fxmodel.words.arithmetic import Array, Codes, Flags, Reals, Signal

BANDS = 14
_PERIODS = 16
_CLEAR_CONTRAST = 0.6  # one band is 6 dB above the other
# No mismatch in range correlates this much; DC, a rail or a real-valued signal gives 0.5.
_SELF_MIRRORED = 0.4
# With all of the correlation taken out, two tones that meet by chance would weigh without limit.
_TAKEN_OUT = 0.75
_FEWEST_CELLS = 48
# Far under the mean power lie a clean signal's spurs, which match their own mirrors.
_DYNAMIC_RANGE = 1e-7
_ABOVE_THE_GRAIN = 16
_TINY = np.float32(1e-15)


@dataclass(frozen=True)
class Readings:
    """One entry for each band and kind of cell that the recording has enough of."""

    band: Array
    cycles: Reals  # from the IF, in cycles a decimated sample
    leak: Signal
    variance: Reals
    contrast: Reals  # 1 where the image band is far stronger, -1 where the wanted band is
    faintness: Reals  # one over the power

    def where(self, chosen: Array) -> "Readings":
        return Readings(*(getattr(self, field.name)[chosen] for field in fields(self)))


@dataclass(frozen=True)
class Correlation:
    readings: Readings
    self_mirrored: float  # the share of the power that was left out for matching its own mirror


@dataclass(frozen=True)
class Weighed:
    """Cells of d and g*, shaped (stretches, frames, bins). Their neighbours set their weights."""

    own_power: Array
    own_image: Array  # the part of that in g
    own_cross: Array
    total: Array  # the power nearby
    kind: Array  # 0 where the wanted band is clearly the stronger, 2 where the image band is
    genuine: Flags  # not its own mirror image
    precision: Array  # the inverse of the variance of own_cross / total

    @classmethod
    def of(cls, stretches: Stretches, size: int, bins: Codes) -> "Weighed":
        d, mirror = cells(stretches.signals[0], size), cells(stretches.signals[1].conj(), size)
        products = power(d), power(mirror), d * mirror.conj()
        wanted, image, cross = (nearby(values)[..., bins] for values in products)
        own_wanted, own_image, own_cross = (values[..., bins] for values in products)
        own_power = own_wanted + own_image
        dither = _DYNAMIC_RANGE * own_power.mean() + _TINY
        wanted, image = wanted + dither, image + dither
        total = wanted + image
        contrast, alike = (image - wanted) / total, power(cross / total)
        kind = (contrast > -_CLEAR_CONTRAST).astype(np.int8) + (contrast > _CLEAR_CONTRAST)
        precision = 1 / (np.abs(wanted / total * image / total - _TAKEN_OUT * alike) + 1e-10)
        # Noise under one code may move one rail alone, which makes it its own mirror image.
        heard = total > _ABOVE_THE_GRAIN * stretches.grain
        own_power, own_image, own_cross = own_power * heard, own_image * heard, own_cross * heard
        genuine = alike < _SELF_MIRRORED**2
        return cls(own_power, own_image, own_cross, total, kind, genuine, precision)


def correlate(stretches: Stretches, size: int, edge: float) -> Correlation:
    """Within `edge` cycles a sample of the IF."""
    bins = np.arange(-int(edge * size), int(edge * size) + 1)
    weighed = Weighed.of(stretches, size, bins)
    own_power, total = weighed.own_power, weighed.total
    precision = weighed.precision * weighed.genuine
    weight = precision * own_power / total

    band = np.minimum((bins / size / edge + 1) / 2 * BANDS, BANDS - 1).astype(int)
    frames = np.arange(total.size // len(bins)).reshape(len(total), -1, 1)
    groups = ((frames * _PERIODS // frames.size * BANDS + band) * 3 + weighed.kind).ravel()

    def summed(values: Array) -> Array:
        return np.bincount(groups, values.ravel(), _PERIODS * BANDS * 3).reshape(_PERIODS, -1)

    weights, leaks = summed(weight), precision * (weighed.own_cross / total)
    enough = summed(weight > 0).sum(axis=0) >= _FEWEST_CELLS
    weights, leaks = weights[:, enough], (summed(leaks.real) + 1j * summed(leaks.imag))[:, enough]
    whole = weights.sum(axis=0)
    own_contrast = (2 * weighed.own_image - own_power) / (own_power + _TINY)
    cycles, contrast, faintness = (
        summed(weight * values).sum(axis=0)[enough] / whole
        for values in (bins / size, own_contrast, 1 / total)
    )
    leak = leaks.sum(axis=0) / whole
    errors = leaks - weights * leak
    variance = np.maximum(REDUNDANCY / whole, scatter(errors, weights))
    return Correlation(
        Readings(np.flatnonzero(enough) // 3, cycles, leak, variance, contrast, faintness),
        float(own_power[~weighed.genuine].sum() / (own_power.sum() + _TINY)),
    )


def scatter(errors: Signal, weights: Reals) -> Reals:
    """The variance of a weighted mean, from its parts' weighted errors along the first axis."""
    whole = weights.sum(axis=0)
    # A heavy part pulls the mean towards itself, which hides that much of its error.
    return np.asarray(np.sum(power(errors / whole) / (1 - weights / whole + 1e-12), axis=0))
