"""The image rejection that the core's last estimate gives, and what limits it."""

from dataclasses import dataclass

import numpy as np

from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.image import Band, Image, Spectra, measure
from fxmodel.analysis.image.training_slope import unevenness
from fxmodel.analysis.source import Source
from fxmodel.design import Design
from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import subspace_nu

# A measured leak of this many times its variance is a bias: chance gives it once in a thousand.
_BEYOND_CHANCE = 7
# A slope is not worth an equaliser below the default stopband, or far below the other limits.
_NEGLIGIBLE, _MINOR = 1e-8, 0.1


@dataclass(frozen=True)
class Forecast:
    nu: complex
    spectra: Spectra
    image: Image | None
    variance: float  # of the leak, from chance alone
    dc_leak: float  # what the ADC's DC should add to that
    limits: dict[str, float]  # the image's power over its source's, by cause
    biased: bool  # the measurement shows an error that chance does not explain

    @property
    def leak(self) -> float:
        return min(sum(self.limits.values()), 1)

    @property
    def flat(self) -> bool:
        worth_mending = max(_NEGLIGIBLE, _MINOR * self.variance)
        return not (self.image and self.image.sloped and self.image.passband_slope > worth_mending)


def forecast(run: Run) -> Forecast:
    source, nu, variance = run.source, complex(run.history.curve[1][-1]), run.uncertainty.variance
    step = source.design.formats.input.step / source.gain
    spectra, image = measure(run.excerpts, nu, Band.of(source.downconverter), step)
    dc_leak = _dc_leak(source, spectra)
    expected = variance + dc_leak + _clipping_bias(source, nu) + _least_squares_bias(run, nu)
    words = _word_steps(source.design) if run.fixed else 0.0
    # A signal that mirrors itself misleads the measurement, but not an estimate from trainings.
    misled = image and image.ragged and not image.sloped and run.by_trainings_alone
    trusted = None if misled else image
    estimate, biased = _with_measurement(expected + words, trusted)
    limits = {
        "estimate": max(estimate - words, 0),
        "flatness": (trusted and trusted.unevenness) or _slope_in_trainings(run, nu),
        "words": words,
        "filter": _through_the_filter(source.downconverter),
    }
    return Forecast(nu, spectra, image, variance, dc_leak, limits, biased)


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
    unbiased = complex(subspace_nu(run.uncertainty.moments))
    return float(10 ** (-image_rejection_db(nu, unbiased) / 10)) if np.isfinite(unbiased) else 0.0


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
