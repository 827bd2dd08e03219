"""The shortest FIR that undoes a response as closely as the response is known."""

from dataclasses import dataclass, replace

import numpy as np

from fxmodel.analysis.calibration.readings import response_of
from fxmodel.analysis.calibration.response import Fit
from fxmodel.config.equaliser import MAX_TAPS, TAP_LIMIT
from fxmodel.design.downconverter import PHASE_BITS, DownconverterDesign
from fxmodel.words.arithmetic import Flags, Format, Reals, Signal

_AIM_DB = 90  # no tap is spent on an image below this
ENOUGH = 4 * 10 ** (-_AIM_DB / 10)  # as a variance of the mismatch, whose image is half as large
NO_TAPS = np.ones(1)
_BEYOND_THE_EDGE = 100  # times more image is allowed there, where taps are dear
_HIGHEST = 0.46  # cycles a sample; no real FIR has a fractional delay at 0.5
# The largest miss, in variances. Having any equaliser needs more proof than having a longer one.
_FLAT_MISS, _TAPS_MISS = 12, 3


@dataclass(frozen=True)
class Band:
    """The frequencies whose images land in the passband, in cycles a sample."""

    centre: float
    edge: float
    reach: float  # with no filter behind it, signals beyond the edge count too

    @classmethod
    def of(cls, downconverter: DownconverterDesign) -> "Band":
        wanted = (downconverter.phase_step / 2**PHASE_BITS + 0.5) % 1 - 0.5
        edge = min(downconverter.passband_edge, _HIGHEST)
        return cls(-wanted, edge, _HIGHEST if downconverter.stopband_edge >= 0.5 else edge)

    @property
    def cycles(self) -> Reals:
        return self.centre + np.linspace(-self.edge, self.edge, 101)

    def holds(self, cycles: Reals, reach: float | None = None) -> Flags:
        """Either they or their mirrors."""
        return np.asarray(np.abs(np.abs(cycles) - abs(self.centre)) <= (reach or self.reach) + 1e-9)


@dataclass(frozen=True)
class Candidate:
    taps: Reals
    flat_part: complex  # what it leaves to the core
    cramped: bool = False  # more taps were wanted than there is room for

    def misses(self, cycles: Reals, mismatch: Signal) -> Signal:
        """What is left of a mismatch, given as its logarithm."""
        return np.asarray(response_of(self.taps, cycles) * np.exp(mismatch) / self.flat_part - 1)


def images(taps: Reals, fit: Fit, band: Band) -> tuple[Reals, Reals]:
    """Across the band, behind the best gain and phase: the image's power, and that of its doubt."""
    left = response_of(taps, band.cycles) * np.exp(fit.response.at(band.cycles))
    errors = fit.response.errors_at(band.cycles)
    doubt = np.sum(np.abs(errors - errors.mean(axis=0)) ** 2, axis=1) / 4
    return np.abs((left - left.mean()) / (left + left.mean())) ** 2, doubt


def fewest_taps(
    fit: Fit, band: Band, word: Format, most: int
) -> tuple[Candidate, Candidate | None]:
    """The best that gain and phase do alone, and the choice: None for a flat receiver."""
    read = fit.readings.cycles[fit.trusted]
    inside = np.concatenate([band.cycles, -band.cycles, read[band.holds(read)]])
    inside = inside[np.abs(inside) <= max(_HIGHEST, abs(band.centre))]
    allowed = fit.response.variance_at(inside) + fit.excess
    allowed += ENOUGH * np.where(band.holds(inside, band.edge), 1, _BEYOND_THE_EDGE)
    mismatch = fit.response.at(inside)
    flat = Candidate(NO_TAPS, complex(np.average(np.exp(mismatch), weights=1 / allowed)))
    if np.max(np.abs(flat.misses(inside, mismatch)) ** 2 / allowed) <= _FLAT_MISS:
        return flat, None

    # Elsewhere the taps are free, so they are held to about what no equaliser would leave.
    outside = np.linspace(-_HIGHEST, _HIGHEST, 93)
    loose = min(np.max(np.abs(flat.misses(outside, fit.response.at(outside)))), 0.3) ** 2
    cycles = np.concatenate([inside, outside])
    allowed = np.concatenate([allowed, fit.response.variance_at(outside) + loose + ENOUGH])
    mismatch = fit.response.at(cycles)
    worst, flat_image = [], images(NO_TAPS, fit, band)[0].mean()
    for count in range(3, MAX_TAPS + 1, 2):
        each = _least_squares(count, cycles, mismatch, allowed, band, word)
        if (
            np.abs(each.taps).max() < TAP_LIMIT
            and images(each.taps, fit, band)[0].mean() < flat_image
        ):
            worst.append((np.max(np.abs(each.misses(cycles, mismatch)) ** 2 / allowed), each))
    good = max(_TAPS_MISS, 2 * min((miss for miss, _ in worst), default=0))
    wanted = next((each for miss, each in worst if miss <= good), flat)
    if len(wanted.taps) <= most:
        return flat, wanted
    fitting = [each for _, each in worst if len(each.taps) <= most]
    return flat, replace(fitting[-1] if fitting else flat, cramped=True)


def _least_squares(
    count: int, cycles: Reals, mismatch: Signal, allowed: Reals, band: Band, word: Format
) -> Candidate:
    """Solves taps * mismatch = 1 + j phase, then leaves the band's mean gain to the core too."""
    through = response_of(np.eye(count), cycles) * np.exp(mismatch)[:, None]
    weights = allowed**-0.5
    rows = np.column_stack([through, np.full(len(cycles), -1j)]) * weights[:, None]
    wanted = np.concatenate([weights, np.zeros_like(weights)])
    *taps, phase = np.linalg.lstsq(np.vstack([rows.real, rows.imag]), wanted, rcond=None)[0]
    gain = np.abs(response_of(np.array(taps), band.cycles)).mean()
    return Candidate(np.rint(taps / gain / word.step) * word.step, (1 + 1j * phase) / gain)
