"""The image rejection at the end of a recording, and what limits it."""

from dataclasses import dataclass

import numpy as np

from fxmodel.analysis.correction.course import Course, Part
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.image import Image, Spectra, measure
from fxmodel.analysis.image.band import Band
from fxmodel.analysis.image.excerpts import Stretches
from fxmodel.analysis.image.training_slope import unevenness
from fxmodel.analysis.source import Source
from fxmodel.design import Design
from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.design.start import start_coefficients
from fxmodel.design.tracking import WITNESSES, look_ahead
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import subspace_nu, to_nu

# A measured leak of this many times its variance is a bias: chance gives it once in a thousand.
_BEYOND_CHANCE = 7
# A slope is not worth an equaliser below the default stopband, or far below the other limits.
_NEGLIGIBLE, _MINOR = 1e-8, 0.1
_STEEP = 1e-3
_MUCH = 0.25  # of the power
_UNFORESEEN = 4  # times the forecast for the last estimate; the output's own figure then stands


@dataclass(frozen=True)
class Forecast:
    nu: complex  # the core's last estimate
    spectra: Spectra
    image: Image | None
    course: Course | None
    beyond: Part | None  # the last part, if the core gave up on it
    variance: float  # of the leak, from chance alone
    dc_leak: float  # what the ADC's DC should add to that
    limits: dict[str, float]  # the image's power over its source's, by cause
    biased: bool  # the measurement shows an error that chance does not explain

    @property
    def leak(self) -> float:
        return min(sum(self.limits.values()), 1)

    @property
    def flat(self) -> bool:
        lag = self.course.lag[1] if self.course and self.course.keeps_moving else 0
        worth_mending = max(_NEGLIGIBLE, _MINOR * self.variance, lag)
        sloped = self.image and self.image.sloped and self.image.passband_slope > worth_mending
        return bool(self.beyond or not sloped)

    @property
    def self_mirrored(self) -> bool:
        if not (image := self.image):
            return False
        # The splash of a weak keyed carrier is ragged too, but holds too little power to matter.
        left = image.unevenness + abs(image.offset) ** 2
        return image.self_mirrored > _MUCH or (image.ragged and left > _NEGLIGIBLE / 10)


def forecast(run: Run) -> Forecast:
    source, band, received = run.source, Band.of(run.source.downconverter), run.excerpts.received
    start = to_nu(np.array(start_coefficients(source.cfg)))
    nu = complex(np.append(start, run.history.curve[1])[-1])
    course = Course(run, received, nu) if received.length >= 2 * band.short_transform else None
    if course and course.keeps_moving:
        # The output, as a steady radio would have given it, so that no step passes for a slope.
        received = run.excerpts.delivered.corrected(-nu / (1 - 2 * nu.real))
    elif course:
        sound = [course.parts[0], *(part for part in course.parts if not part.broken)][-1]
        received = received[course.stretches(sound, received.length)]
    spectra, image = measure(received, nu, band)
    variance, dc_leak = run.uncertainty.variance(nu), _dc_leak(source, spectra)
    expected = variance + dc_leak + _clipping_bias(source, nu) + _least_squares_bias(run, nu)
    words = _word_steps(source.design) if run.fixed else 0.0
    # A signal that mirrors itself misleads the measurement, but not an estimate from trainings.
    if image and image.ragged and not image.sloped and run.by_trainings_alone:
        trusted = course = None
    else:
        trusted = None if course and course.keeps_moving else image
    estimate, biased = _with_measurement(expected + words, trusted)
    limits = {
        "estimate": max(estimate - words, 0),
        "flatness": (trusted and trusted.unevenness) or _slope_in_trainings(run, nu),
        "words": words,
        "filter": _through_the_filter(source.downconverter),
    }
    if beyond := _given_up_on(run, course, received):
        limits |= {"estimate": 0, "flatness": 0, "range": _leak(nu, beyond.nu)}
    elif course:
        limits = _with_the_output(foreseen := limits, course, biased)
        biased |= limits["estimate"] > foreseen["estimate"]
    if course and course.keeps_moving:  # too few samples to measure, but they set the mean
        limits["restarts"] = run.history.jumps * (WITNESSES + 1 - look_ahead(source.design))
    return Forecast(nu, spectra, image, course, beyond, variance, dc_leak, limits, biased)


def _given_up_on(run: Run, course: Course | None, received: Stretches) -> Part | None:
    """The last part, if one mismatch beyond the core's range explains it. Skew can look alike."""
    if not (course and course.parts[-1].beyond_range and run.history.unused["out_of_range"]):
        return None
    _, image = measure(received, course.parts[-1].nu, Band.of(run.source.downconverter))
    return None if image and image.sloped and image.passband_slope > _STEEP else course.parts[-1]


def _with_the_output(limits: dict[str, float], course: Course, biased: bool) -> dict[str, float]:
    """The blocks that the core used say nothing of those that it dropped, or has yet to follow."""
    left = course.left(course.end).power
    if course.keeps_moving:
        return limits | {"change": course.lag[1]}
    if len(course.parts) > 1 and (biased or left > sum(limits.values())):
        return limits | {"estimate": 0, "change": max(left, limits["estimate"])}
    if course.harm and len(course.parts) == 1:  # an estimate that wanders may end well by luck
        return limits | {"estimate": max(left, course.harm[1], limits["estimate"])}
    return limits | {"estimate": left} if left > _UNFORESEEN * sum(limits.values()) else limits


def _leak(estimate: complex, nu: complex) -> float:
    return float(10 ** (-image_rejection_db(estimate, nu) / 10))


def _with_measurement(expected: float, image: Image | None) -> tuple[float, bool]:
    """The estimate's squared error, given what was expected of it and what was measured."""
    if image is None:
        return expected, False
    measured, floor = abs(image.offset) ** 2, image.offset_variance
    # Under a slope, the estimate settles wherever its weights put it.
    expected += image.unevenness
    if measured > _BEYOND_CHANCE * (expected + floor):
        return measured, True
    trust = expected / (expected + floor)
    return trust**2 * measured + trust * floor, False


def _slope_in_trainings(run: Run, nu: complex) -> float:
    table, band = run.source.design.table, Band.of(run.source.downconverter)
    return unevenness(run.trainings, table.exact.q, nu, band.edge) if table else 0.0


def _dc_leak(source: Source, spectra: Spectra) -> float:
    """DC is one tone in both d and g, so all of it that passes the filter looks like mismatch."""
    downconverter, cfg = source.downconverter, source.cfg
    cycles = Band.of(downconverter).centre / downconverter.decimate
    if cfg.downconverter.dc_block or (cfg.training.dc and source.design.table and not cycles):
        return 0.0
    passed = abs(source.survey.dc * downconverter.response(np.array([cycles]))[0]) ** 2
    return float((passed / spectra.power) ** 2)


def _clipping_bias(source: Source, nu: complex) -> float:
    """I and Q clip at one rail, so a clipped sample hides the mismatch unless it is dropped."""
    share = (
        0 if source.design.method.in_blocks else source.survey.clipped / source.recording.samples
    )
    return abs(nu * share) ** 2


def _least_squares_bias(run: Run, nu: complex) -> float:
    """Least squares takes all of g for the blocker, so noise in it shrinks the estimate."""
    if not run.source.design.method.regresses:
        return 0.0
    unbiased = complex(subspace_nu(run.uncertainty.whole.moments))
    return _leak(nu, unbiased) if np.isfinite(unbiased) else 0.0


def _word_steps(design: Design) -> float:
    """Both coefficients are rounded, and each word of the solve moves them by about a step."""
    formats = design.formats
    inner = formats.mantissa.step**2 + formats.root.step**2 + formats.reciprocal.step**2 / 4
    return (2 * formats.coefficient.step**2 + inner) / 12


def _through_the_filter(downconverter: DownconverterDesign) -> float:
    """The image band itself reaches d through the low-pass filter's stopband."""
    band = Band.of(downconverter)
    if not band.centre:
        return 0.0
    cycles = (np.linspace(-band.edge, band.edge, 129) - 2 * band.centre) / downconverter.decimate
    return float(np.mean(downconverter.response(cycles) ** 2))
