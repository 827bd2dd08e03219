"""What may be wrong with a correction, as sentences that name the cause and the cure."""

from collections.abc import Iterator

import numpy as np

from fxmodel.analysis.correction.forecast import Forecast
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.image import Band
from fxmodel.link.metrics import decibels, image_rejection_db

_LEAST_GAIN_DB = 6
_MANY = 0.25
_RARELY = 1e-3
_FAR = 50
_FEATURELESS = 3  # the most that a spectrum of noise rises above its median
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
    if image.self_mirrored > _MANY or image.ragged:
        yield (
            "Part of the signal correlates with its own mirror image, as AM or BPSK at 0 Hz, tones "
            "at opposite frequencies, clipping or a synchronous blocker make it. That passes for "
            "mismatch, and can mislead the estimate, the forecast and `calibrate`: record other "
            "traffic, or at another tuning"
            + ("." if run.trained else ", or give a training and --method subspace.")
        )
    elif forecast.biased and forecast.flat and not image.drifts:
        yield (
            f"The image that is left, {decibels(1, abs(image.offset) ** 2):.0f} dB down, is more "
            "than chance explains, so the estimate is biased. The usual causes are clipping, a bad "
            "start (--skip), DC, a signal that is its own mirror image, false trainings, and noise "
            "from after the mixer"
            + (
                "."
                if run.source.design.method.in_blocks
                else "; --method weighted withstands most."
            )
        )


def _on_the_estimate(run: Run, forecast: Forecast) -> Iterator[str]:
    design, history = run.source.design, run.history
    if run.located.rejected > _MANY * history.used:
        yield "Q failed to null many trainings: raise training.slopes or training.taps, or --tune."
    # The block methods drop bad blocks by design, and need only a few good ones.
    dropped, allowed = (
        history.unused["out_of_range"],
        1 / _MANY if design.method.in_blocks else _MANY,
    )
    if dropped > allowed * history.used:
        yield (
            f"{dropped:,} of the core's updates were out of range, against {history.used:,} used. "
            "Look for clipping, a bad start (--skip), a wrong --format, a signal that is its own "
            "mirror image, or a mismatch beyond about 4 dB and 26 degrees."
        )
    if decibels(1, forecast.variance) < image_rejection_db(0j, forecast.nu) + _LEAST_GAIN_DB:
        cure = _cure(run, forecast)
        yield f"The estimate is about as uncertain as the mismatch is large: {cure}."


def _cure(run: Run, forecast: Forecast) -> str:
    longer = "record for longer, or with a strong signal in the image band"
    if run.by_trainings_alone:
        return f"{longer}. Without one, --method combined does better"
    floor = forecast.image.offset_variance if forecast.image else 1
    if run.source.design.method.sums_frames and floor < forecast.variance / _FAR:
        return "an impulse or a bad start outweighs the rest. Use --method weighted, or --skip"
    return longer


def _on_the_level(run: Run, forecast: Forecast) -> Iterator[str]:
    source, spectra = run.source, forecast.spectra
    wanted = spectra.after[np.abs(spectra.cycles) <= Band.of(source.downconverter).edge]
    if spectra.power < source.survey.power / _FAR and wanted.max() < _FEATURELESS * np.median(
        wanted
    ):
        yield (
            "The wanted band looks like noise, and nearly all of the recording's power lies "
            "outside it and the image band: check --if and --rate."
        )
    if forecast.dc_leak > forecast.variance * _MANY:
        yield (
            f"The ADC's DC, at {decibels(abs(source.survey.dc * source.gain) ** 2, 1):.0f} dBFS, "
            "is strong enough to bias the estimate: set downconverter.dc_block = true."
        )
    saturated = [node for node, count in run.saturations.items() if count > _RARELY * source.length]
    if saturated and not source.survey.clipped:  # which has its own warning
        yield (
            f"The {' and '.join(saturated)} word saturates at this level, which distorts the "
            "signal: lower the receiver's gain."
        )
    step = source.downconverter.formats.adc.step / source.gain
    if step > source.survey.resolution and source.survey.power < (_FEWEST_CODES * step) ** 2:
        yield (
            f"Scaled into the ADC's {source.cfg.widths.adc} bits, the signal spans only a few "
            "codes, under a far larger peak or DC: raise widths.adc, or use --float."
        )
