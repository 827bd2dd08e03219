"""Fits the equaliser to a recording, and checks it on a part that the fit has not seen.

On that part a curve must beat a plain skew, and the taps must beat gain and phase alone.
"""

from dataclasses import dataclass, replace

import numpy as np

from fxmodel.analysis.calibration.excerpts import Excerpt, excerpts
from fxmodel.analysis.calibration.readings import (
    RESOLUTION,
    Readings,
    measure,
    mirroring,
    rough_skew,
)
from fxmodel.analysis.calibration.response import Fit, Response, robust_fit, simplified, typical_fit
from fxmodel.analysis.calibration.skirts import spectrum_of, without_skirts
from fxmodel.analysis.calibration.taps import NO_TAPS, Band, Candidate, fewest_taps, images
from fxmodel.analysis.image.cells import power
from fxmodel.analysis.source import Source
from fxmodel.config.equaliser import MAX_TAPS
from fxmodel.design.downconverter.equaliser import tap_format
from fxmodel.errors import FxmodelError
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.survey import Survey
from fxmodel.words.arithmetic import Reals

ADVICE = (
    "Record traffic that is 20 dB or more above the noise and off the centre, or six tones spread "
    "over the band with none at another's mirror frequency"
)
_NOTHING = (
    "no signal in it is clearly stronger than what lies at its mirror frequency, as with noise "
    "alone, mirrored tones or one signal centred on 0 Hz"
)
_VAGUE = "its signals are too weak, too few or too close together to show how the mismatch varies"
_SIZES = (64, 256, 1024, 4096)  # short FFTs fit the gaps between bursts; long ones part tones
# Each round measures what the last one left, so the early ones need not be fitted as closely.
_LEAST_EXCESSES = (1e-5, 1e-7, 0)
_CONFIRMED = 3  # the log likelihood by which a fit must win on the part that was kept back
_HARM = 0.005  # nats a cell that a fit may add to what the cells share with their mirrors
_VAGUEST = 1e-4  # an image that might be this strong is not known to be flat
FEW = 6  # readings; among fewer, a wrong one can pass for a steep gain
_WIDEST_PHASE = 0.55  # radians, a little beyond the core's range
_STEEPEST = 0.015  # nepers of gain that two readings may differ by; more readings may span more


@dataclass(frozen=True)
class Check:
    """Powers of the image on the part that was kept back, where it has signals."""

    readings: Readings
    flat: float
    equalised: float
    floor: float
    confirmed: bool


@dataclass(frozen=True)
class Calibration:
    fit: Fit
    band: Band
    taps: Reals  # NO_TAPS where none are needed or the check turned them down
    check: Check | None  # None where there were no taps to check
    cramped: bool

    @property
    def has_taps(self) -> bool:
        return self.taps is not NO_TAPS


def calibrate(source: Source) -> Calibration:
    """The hardware may exist already, so a configured equaliser's length is the most taps."""
    recording, survey, band = source.recording, source.survey, Band.of(source.downconverter)
    word, most = tap_format(source.cfg), len(source.cfg.equaliser.taps or ()) or MAX_TAPS
    fitted, kept_back = excerpts(recording, survey)
    sizes = [size for size in _SIZES if 4 * size <= len(fitted[0].samples)]
    response = Response.delay(rough_skew(fitted, sizes[1]))
    spectrum = spectrum_of(fitted)
    for least_excess in _LEAST_EXCESSES:
        tried = {size: _measured(fitted, size, response, spectrum) for size in sizes}
        size = _best_size(tried, band)
        if not len(tried[size]):
            raise _refusal(recording, survey, _NOTHING)
        fit = robust_fit(tried[size], least_excess)
        response = fit.response
    if cause := _objection(fit):
        raise _refusal(recording, survey, cause)

    unseen = _comparable(_measured(kept_back, size, response, spectrum), fit, band)
    straight = simplified(fit, skewed=True)
    simpler, own = (power(unseen.values - f.response.at(unseen.cycles)) for f in (straight, fit))
    fit = fit if _beats(simpler, own, unseen.variances + fit.excess) else straight
    flat, chosen = fewest_taps(fit, band, word, most)
    check, taps = None, NO_TAPS
    if chosen:
        check, plain = _check(unseen, fit, band, flat, chosen), simplified(fit, skewed=False)
        before, after = (
            mirroring(kept_back, size, each.response.inverse(), each.response.phase)
            for each in (plain, fit)
        )
        check = replace(check, confirmed=check.confirmed and after < before + _HARM)
        fit, taps = (fit, chosen.taps) if check.confirmed else (plain, NO_TAPS)
    if taps is NO_TAPS and images(taps, fit, band)[1].mean() + fit.excess / 4 > _VAGUEST:
        raise _refusal(recording, survey, _VAGUE)
    return Calibration(fit, band, taps, check, cramped=bool(chosen and chosen.cramped))


def _measured(parts: list[Excerpt], size: int, known: Response, spectrum: Reals) -> Readings:
    readings = measure(parts, size, known.inverse(), known.phase)
    return known.unwrapped(without_skirts(readings, spectrum))


def _best_size(tried: dict[int, Readings], band: Band) -> int:
    """The longest FFT that tells nearly as much as any."""
    doubts = {size: _doubt(readings, band) for size, readings in tried.items()}
    return max(size for size, doubt in doubts.items() if doubt <= min(doubts.values()) + 0.5)


def _doubt(readings: Readings, band: Band) -> float:
    if not len(readings):
        return np.inf
    return float(np.log(typical_fit(readings).variance_at(band.cycles)).mean())


def _objection(fit: Fit) -> str | None:
    trusted = fit.readings.where(fit.trusted)
    if np.ptp(fit.readings.cycles) < 2 * RESOLUTION:
        return "it has a signal at one frequency only, where skew and phase look alike"
    if 2 * len(trusted) <= len(fit.readings) or (
        len(trusted) < FEW and np.ptp(trusted.values.real) > _STEEPEST * (len(trusted) - 1) ** 2
    ):
        return (
            "its signals disagree about the mismatch, as they do when they are distorted or lie at "
            "each other's mirror frequencies"
        )
    if abs(fit.response.phase) > _WIDEST_PHASE:
        return (
            f"it reads as a phase mismatch of {np.degrees(fit.response.phase):.0f} degrees, which "
            "no core can correct, as a signal that is its own mirror image does"
        )
    return None


def _refusal(recording: Recording, survey: Survey, cause: str) -> FxmodelError:
    advice = ADVICE
    if survey.clipped > recording.samples / 1000:
        cause = f"{survey.clipped:,} of its samples clip, and the rest tell too little"
        advice = "Lower the gain, and record again"
    return FxmodelError(f"{recording.path} cannot support a fit: {cause}. {advice}")


def _comparable(readings: Readings, fit: Fit, band: Band) -> Readings:
    """Away from the frequencies that the fit found wild, and in the band if it has enough."""
    wild = fit.readings.cycles[~fit.trusted]
    readings = readings.where(np.all(np.abs(readings.cycles[:, None] - wild) >= RESOLUTION, axis=1))
    inside = band.holds(readings.cycles)
    return readings.where(inside) if np.count_nonzero(inside) > 1 else readings


def _beats(simpler: Reals, misses: Reals, variances: Reals) -> bool:
    """Misses are squared. The likelihood has heavy tails, so that no one reading decides."""
    return bool(2 * np.sum(np.log((variances + simpler) / (variances + misses))) > _CONFIRMED)


def _check(readings: Readings, fit: Fit, band: Band, flat: Candidate, chosen: Candidate) -> Check:
    if not len(readings):
        return Check(readings, np.nan, np.nan, np.nan, confirmed=False)
    cycles, values, variances = readings.cycles, readings.values, readings.variances + fit.excess
    # A signal outside the band can vouch only for the response that the taps were made from.
    left = np.where(
        band.holds(cycles), chosen.misses(cycles, values), values - fit.response.at(cycles)
    )
    before, after = power(flat.misses(cycles, values)), power(left)
    powers = [np.average(each, weights=1 / variances) / 4 for each in (before, after, variances)]
    return Check(readings, powers[0], powers[1], powers[2], _beats(before, after, variances))
