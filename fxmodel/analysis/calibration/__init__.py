"""Fits the equaliser to a recording, and checks it on a part that the fit has not seen."""

from dataclasses import dataclass

import numpy as np

from fxmodel.analysis.calibration.excerpts import Excerpt, excerpts
from fxmodel.analysis.calibration.readings import RESOLUTION, Readings, measure, rough_skew
from fxmodel.analysis.calibration.response import Fit, Response, robust_fit, typical_fit
from fxmodel.analysis.calibration.taps import NO_TAPS, Band, Candidate, fewest_taps, images
from fxmodel.analysis.image.cells import power
from fxmodel.errors import FxmodelError
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.survey import Survey
from fxmodel.words.arithmetic import Format, Reals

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
_CONFIRMED = 3  # the log likelihood by which the taps must win on the part that was kept back
_VAGUEST = 1e-4  # an image that might be this strong is not known to be flat
FEW = 6  # readings; among fewer, a wrong one can pass for a steep gain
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


def calibrate(
    recording: Recording, survey: Survey, band: Band, word: Format, most: int
) -> Calibration:
    """`word` is the taps' format, and `most` their greatest number."""
    fitted, kept_back = excerpts(recording, survey)
    sizes = [size for size in _SIZES if 4 * size <= len(fitted[0].samples)]
    response = Response.delay(rough_skew(fitted, sizes[1]))
    for least_excess in _LEAST_EXCESSES:
        tried = {size: _measured(fitted, size, response) for size in sizes}
        size = _best_size(tried, band)
        if not len(tried[size]):
            raise _refusal(recording, survey, _NOTHING)
        fit = robust_fit(tried[size], least_excess)
        response = fit.response
    if cause := _objection(fit):
        raise _refusal(recording, survey, cause)

    flat, chosen = fewest_taps(fit, band, word, most)
    check, taps = None, NO_TAPS
    if chosen:
        check = _check(_measured(kept_back, size, response), fit, band, flat, chosen)
        taps = chosen.taps if check.confirmed else NO_TAPS
    if taps is NO_TAPS and images(taps, fit, band)[1].mean() + fit.excess / 4 > _VAGUEST:
        raise _refusal(recording, survey, _VAGUE)
    return Calibration(fit, band, taps, check, cramped=bool(chosen and chosen.cramped))


def _measured(parts: list[Excerpt], size: int, known: Response) -> Readings:
    return known.unwrapped(measure(parts, size, known.inverse(), known.phase))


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
    if len(fit.readings) == 1:
        return "it has a signal at one frequency only, where skew and phase look alike"
    if 2 * len(trusted) <= len(fit.readings) or (
        len(trusted) < FEW and np.ptp(trusted.values.real) > _STEEPEST * (len(trusted) - 1) ** 2
    ):
        return (
            "its signals disagree about the mismatch, as they do when they are distorted or lie at "
            "each other's mirror frequencies"
        )
    return None


def _refusal(recording: Recording, survey: Survey, cause: str) -> FxmodelError:
    advice = ADVICE
    if survey.clipped > recording.samples / 1000:
        cause = f"{survey.clipped:,} of its samples clip, and the rest tell too little"
        advice = "Lower the gain, and record again"
    return FxmodelError(f"{recording.path} cannot support a fit: {cause}. {advice}")


def _check(readings: Readings, fit: Fit, band: Band, flat: Candidate, chosen: Candidate) -> Check:
    wild = fit.readings.cycles[~fit.trusted]
    readings = readings.where(np.all(np.abs(readings.cycles[:, None] - wild) >= RESOLUTION, axis=1))
    if not len(readings):
        return Check(readings, np.nan, np.nan, np.nan, confirmed=False)
    if np.count_nonzero(band.holds(readings.cycles)) > 1:
        readings = readings.where(band.holds(readings.cycles))
    cycles, values, variances = readings.cycles, readings.values, readings.variances + fit.excess
    # A signal outside the band can vouch only for the response that the taps were made from.
    left = np.where(
        band.holds(cycles), chosen.misses(cycles, values), values - fit.response.at(cycles)
    )
    before, after = power(flat.misses(cycles, values)), power(left)
    # The likelihood has heavy tails, so that no one reading decides.
    lead = 2 * np.sum(np.log((variances + before) / (variances + after)))
    powers = [np.average(each, weights=1 / variances) / 4 for each in (before, after, variances)]
    return Check(readings, powers[0], powers[1], powers[2], confirmed=bool(lead > _CONFIRMED))
