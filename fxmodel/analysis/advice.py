"""What may be wrong with a correction, as sentences that name the cause and the cure."""

from collections.abc import Iterator

import numpy as np

from fxmodel.analysis.forecast import Forecast
from fxmodel.analysis.image import Band
from fxmodel.analysis.run import Run
from fxmodel.link.metrics import decibels, image_rejection_db

_LEAST_GAIN_DB = 6
_MANY = 0.25
_RARELY = 1e-3
_FEWEST_CODES = 2


def advise(run: Run, forecast: Forecast) -> list[str]:
    source = run.source
    return [
        *source.recording.warnings,
        *source.survey.warnings,
        *run.located.warnings,
        *_on_the_image(run, forecast),
        *_on_the_estimate(run, forecast),
        *_on_the_level(run, forecast),
    ]


def _on_the_image(run: Run, forecast: Forecast) -> Iterator[str]:
    if not (image := forecast.image):
        yield (
            "Too little of the recording is fit to measure the image on, so nothing checks the "
            "forecast or shows whether the mismatch is flat: record for longer, without clipping."
        )
        return
    if not forecast.flat:
        yield (
            "The mismatch is not flat across the band, as with I/Q skew or unequal filters. One "
            f"coefficient leaves {decibels(1, image.passband):.0f} dB over the whole passband: "
            "`fxmodel calibrate` fits an equaliser."
        )
    if image.drifts:
        yield (
            "The mismatch changes during the recording, and these figures are for its end. A "
            f"lower estimator.memory than {run.source.cfg.estimator.memory} follows it sooner."
        )
    if image.self_mirrored > _MANY or (image.ragged and forecast.flat):
        yield (
            "Part of the signal correlates with its own mirror image, as AM or BPSK at 0 Hz, tones "
            "at opposite frequencies or a synchronous blocker do. That passes for mismatch, and "
            "can mislead both estimate and forecast: retune, or use a training with --method "
            "subspace."
        )
    elif forecast.biased and forecast.flat and not image.drifts:
        yield (
            f"The image that is left, {decibels(1, abs(image.offset) ** 2):.0f} dB down, is more "
            "than chance explains, so the estimate is biased. The usual causes are clipping, a bad "
            "start (--skip), DC, false trainings, and noise from after the mixer"
            + ("." if run.source.design.in_blocks else "; --method weighted withstands most.")
        )


def _on_the_estimate(run: Run, forecast: Forecast) -> Iterator[str]:
    design, history = run.source.design, run.history
    if run.located.rejected > _MANY * history.used:
        yield "Q failed to null many trainings: raise training.slopes or training.taps, or --tune."
    if not design.in_blocks and history.unused["out_of_range"] > _MANY * history.used:
        yield (
            f"{history.unused['out_of_range']:,} frames gave an estimate beyond the core's range "
            "of about 4 dB and 26 degrees. Look for a bad start (--skip), a wrong --format, or a "
            "signal that is its own mirror image."
        )
    if decibels(1, forecast.variance) < image_rejection_db(0j, forecast.nu) + _LEAST_GAIN_DB:
        yield (
            "The estimate is about as uncertain as the mismatch is large: record for longer, or "
            "with a strong signal in the image band."
            + (" Without one, --method combined does better." if _trainings_alone(run) else "")
        )


def _on_the_level(run: Run, forecast: Forecast) -> Iterator[str]:
    source, spectra = run.source, forecast.spectra
    bands = spectra.share * float(np.sum(spectra.before + spectra.mirror))
    if not source.cfg.downconverter.dc_block and _dc_leak(run, bands) > forecast.variance / 4:
        yield (
            f"The ADC's DC, at {decibels(abs(source.survey.dc * source.gain) ** 2, 1):.0f} dBFS, "
            "is strong enough to bias the estimate: set downconverter.dc_block = true."
        )
    saturated = [node for node, count in run.saturations.items() if count > _RARELY * source.length]
    if saturated:
        yield (
            f"The {' and '.join(saturated)} word saturates at this level, which distorts the "
            "signal: lower the receiver's gain."
        )
    step = source.frontend.formats.adc.step / source.gain
    if (
        hasattr(source.survey, "power")
        and step > source.survey.resolution
        and source.survey.power < (_FEWEST_CODES * step) ** 2
    ):
        yield (
            f"Scaled into the ADC's {source.cfg.widths.adc} bits, the signal spans only a few "
            "codes, under a far larger peak or DC: raise widths.adc, or use --float."
        )


def _dc_leak(run: Run, bands: float) -> float:
    """DC is one tone in both d and g, so all that passes the filter looks like mismatch."""
    frontend = run.source.frontend
    passed = np.abs(frontend.response(np.array([Band.of(frontend).centre / frontend.decimate])))[0]
    return float((abs(run.source.survey.dc * passed) ** 2 / bands) ** 2)


def _trainings_alone(run: Run) -> bool:
    return run.trained and not run.source.design.in_blocks
