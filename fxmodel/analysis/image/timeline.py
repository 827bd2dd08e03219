"""The image against time: what each short period shows, and what a run of them shows together."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from fxmodel.analysis.image.band import Band
from fxmodel.analysis.image.cells import MAIN_LOBE, REDUNDANCY, power
from fxmodel.analysis.image.excerpts import Stretches
from fxmodel.analysis.image.mirror import Weighed
from fxmodel.words.arithmetic import Array, Codes, Flags, Reals, Signal

_BANDS, _KINDS = 7, 4
_MIRRORED = np.arange(_BANDS * _KINDS) % _KINDS == _KINDS - 1  # groups of self-mirrored cells
_MIRRORED_PRECISION = 100  # theory has none for such cells, so their scatter sets their variance
_FEWEST_CELLS = 24
_PERIOD = 8  # transforms
_APART = 16  # variances between a group's leak and the others', before it counts on its own
_LIVELY = 3  # times the noise
_FEATURELESS = 10  # the most that a cell of steady noise rises above the weaker ones
_TINY = 1e-30


def wariness(periods: Array | int) -> Reals:
    """What a variance is multiplied by. Two bands that send one preamble are alike for a while."""
    return np.asarray(1 + 60 / np.square(periods))


class Level(NamedTuple):
    """Powers of the image over its source's."""

    power: float  # zero if chance explains all of it
    floor: float


@dataclass(frozen=True)
class Sums:
    """(periods, groups). A group is the cells of one kind in one part of the band."""

    weights: Reals
    correlations: Signal  # weighted, as the next two are
    spreads: Reals  # by the weight's square
    faintness: Reals  # one over the power
    sources: Reals  # the power whose image falls in the output
    counts: Reals

    def only(self, kept: Flags) -> "Sums":
        return Sums(*(each * kept for each in self._all()))

    def joined(self, periods: Codes, together: int) -> "Sums":
        """With runs of about `together` of these periods as its periods."""
        runs = -(-len(periods) // together)
        firsts = np.arange(runs) * len(periods) // runs
        return Sums(*(np.add.reduceat(each[periods], firsts) for each in self._all()))

    def split(self, periods: Codes, firsts: Codes, stops: Codes) -> tuple["Sums", "Sums"]:
        """With each window of these periods as a period, and the same for what it leaves."""
        totals = [np.cumsum(np.pad(each[periods], [(1, 0), (0, 0)]), 0) for each in self._all()]
        return (
            Sums(*(each[stops] - each[firsts] for each in totals)),
            Sums(*(each[-1] - each[stops] + each[firsts] for each in totals)),
        )

    def means(self) -> tuple[Signal, Reals, Reals]:
        """Correlations, their variances, which are huge where cells are few, and the faintness."""
        weights = self.weights + _TINY
        variances = np.where(self.counts < _FEWEST_CELLS, 1 / _TINY, self.spreads / weights**2)
        return self.correlations / weights, variances + _TINY, self.faintness / weights

    def _all(self) -> list[Array]:
        return [getattr(self, field.name) for field in fields(self)]


@dataclass(frozen=True)
class Timeline:
    sums: Sums
    lively: Flags  # periods that hold more than noise
    # Noise from after the mixer has no mismatch, so a correction gives it an image. This is the
    # most that it can add to a cell's d g.
    foreign: float
    undone: complex = 0  # a correction to take out again of what is reported

    @classmethod
    def of(
        cls, periods: Stretches, size: int, band: Band, nu: complex = 0, rounding: float = 0
    ) -> "Timeline":
        """The periods were corrected for about `nu`, and rounded with that much noise."""
        weighed = Weighed.of(periods, size, bins := _bins(size, band))
        count, frames, _ = weighed.total.shape
        kinds = np.where(weighed.genuine, weighed.kind, _KINDS - 1)
        bands = np.arange(len(bins)) * (_BANDS if band.centre else _BANDS // 2 + 1) // len(bins)
        places = np.arange(count * frames).reshape(count, frames, 1) * _BANDS + bands
        groups = (places * _KINDS + kinds).ravel()

        def by_frame(values: Array) -> Array:
            sums = np.bincount(groups, values.ravel(), count * frames * _BANDS * _KINDS)
            return sums.reshape(count, frames, -1)

        precision = (
            np.where(weighed.genuine, weighed.precision, _MIRRORED_PRECISION) / weighed.total
        )
        weight, cross = precision * weighed.own_power, precision * weighed.own_cross
        weights, correlations = by_frame(weight), by_frame(cross.real) + 1j * by_frame(cross.imag)
        whole, summed = weights.sum(axis=1), correlations.sum(axis=1)
        errors = correlations - weights * (summed / (whole + _TINY))[:, None]
        # A preamble that both bands share shows as scatter between frames, and a mismatch does not.
        spreads = np.maximum(REDUNDANCY * whole, power(errors).sum(axis=1))
        sources = weighed.own_image if band.centre else weighed.own_power
        others = (
            by_frame(each).sum(axis=1) for each in (weight / weighed.total, sources, weight > 0)
        )
        noise = _noise(weighed)
        lively = weighed.own_power.mean(axis=(1, 2)) > _LIVELY * noise
        sums = Sums(whole, summed, spreads, *others)
        return cls(sums, lively | (not lively.any()), abs(nu) * noise + periods.grain + rounding)

    @property
    def genuine(self) -> Sums:
        return self.sums.only(~_MIRRORED)

    def before(self, nu: complex) -> "Timeline":
        """That of the signals before they were corrected for `nu`."""
        return replace(self, undone=nu)

    def mismatch(self, periods: Codes) -> tuple[complex, float]:
        """The one that explains these periods best, and its variance."""
        correlations, variances, _ = self.genuine.joined(periods, len(periods)).means()
        pooled, variance = _pooled(correlations, variances)
        return complex(self._nu(pooled)[0]), float(variance[0])

    def mirrored(self, periods: Codes) -> tuple[float, float]:
        """The shares of the power and of the cells that match their own mirrors."""
        powers, counts = self.sums.sources[periods], self.sums.counts[periods]
        of_power, of_cells = (
            each[:, _MIRRORED].sum() / (each.sum() + _TINY) for each in (powers, counts)
        )
        return float(of_power), float(of_cells)

    def plainest(self) -> Reals:
        """The image in each period, by its clearest cells. One clean signal makes it small."""
        correlations, variances, _ = self.sums.means()
        return _pooled(np.maximum(self._leak(correlations) - 4 * variances, 0), variances)[0].real

    def images(
        self, periods: Codes, together: int = 1, mirrored: Flags | bool = False
    ) -> tuple[Reals, Reals, Reals]:
        """For each run of `together` periods: the image's power, its floor, and its source's power.

        Self-mirrored cells count as an image only in the periods that `mirrored` flags.
        """
        counted = ~_MIRRORED | np.reshape(mirrored, (-1, 1))
        sums = self.sums.only(counted).joined(periods, together)
        correlations, variances, faintness = sums.means()
        # More cells make chance smaller, but not the pull of the noise.
        pulls = self.foreign * faintness
        pooled, floor = _pooled(correlations, variances + pulls**2)
        floor += _pooled(pulls, variances + pulls**2)[0].real ** 2
        apart = power(correlations - pooled[:, None]) > _APART * (
            variances * wariness(together) + pulls**2
        )
        sources = sums.sources * (sums.counts >= _FEWEST_CELLS)
        leaks = self._leak(np.where(apart, correlations, pooled[:, None]))
        total = sources.sum(axis=1)
        return np.vecdot(sources, leaks) / (total + _TINY), np.minimum(floor, 1), total

    def level(self, periods: Codes, mirrored: Flags | bool = False) -> Level:
        """The mean image. Long runs show a small, steady one, and short runs one that wanders."""
        found, together = 0.0, 1
        while True:
            images, floors, sources = self.images(periods, together, mirrored)
            shares = sources / (sources.sum() + _TINY)
            floor, chance = float(shares @ floors), float(np.linalg.norm(shares * floors))
            if (excess := float(shares @ images) - floor) > (floor + 8 * chance) * wariness(
                min(together, len(periods))
            ):
                found = max(found, excess)
            if together >= len(periods):
                return Level(found, floor or 1.0)
            together *= 4

    def _nu(self, correlation: Signal) -> Signal:
        """The paper's solve, from d g over the two powers."""
        product = correlation / np.maximum(1 + 2 * correlation.real, _TINY)
        root = np.sqrt(np.maximum(1 - 4 * (product.real + product.imag**2), 0))
        return self.undone + (1 - 2 * self.undone.real) * ((1 - root) / 2 + 1j * product.imag)

    def _leak(self, correlation: Signal) -> Reals:
        nu = self._nu(correlation)
        return np.minimum(power(nu) / (power(1 - nu) + _TINY), 1)


def transform_for(stretches: Stretches, band: Band) -> int:
    """The short one, which follows a change sooner, unless the long one tells far more."""
    short, long = band.short_transform, band.long_transform
    if stretches.length < band.stretch:
        return short
    sample = stretches.sample(8)
    precisions = [Timeline.of(sample, size, band).sums.weights.sum() for size in (short, long)]
    return long if precisions[1] > 4 * precisions[0] else short


def period_for(stretch: int, size: int) -> int:
    return _PERIOD * size if stretch % (_PERIOD * size) == 0 else stretch


def _bins(size: int, band: Band) -> Codes:
    """Of the passband, away from the ADC's DC. At an IF of zero, half of it tells all."""
    bins = np.arange(-int(band.edge * size) if band.centre else 0, int(band.edge * size) + 1)
    return np.asarray(bins[np.abs(bins + band.centre * size) >= MAIN_LOBE])


def _noise(weighed: Weighed) -> float:
    """A cell's power where there is no signal. Zero if all are alike, and so may be signal."""
    levels = weighed.total[:, ::3][weighed.own_power[:, ::3] > 0]
    if not levels.size:
        return 0.0
    weak = float(np.quantile(levels, 0.1))
    return 1.5 * weak * (levels.max() > _FEATURELESS * weak)


def _pooled(values: Array, variances: Reals) -> tuple[Signal, Reals]:
    precision = np.sum(1 / variances, axis=1)
    return np.sum(values / variances, axis=1) / precision, 1 / precision
