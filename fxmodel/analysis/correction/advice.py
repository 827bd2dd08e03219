"""What may be wrong with a correction. Each warning names one likely cause and a next step."""

from collections.abc import Iterator

import numpy as np

from fxmodel.analysis.correction.changes import made_worse, on_the_course
from fxmodel.analysis.correction.forecast import Forecast
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.image import Image
from fxmodel.analysis.image.band import Band
from fxmodel.analysis.source import Source
from fxmodel.config.methods import COMBINED, SUBSPACE, WEIGHTED
from fxmodel.errors import FxmodelError
from fxmodel.link.metrics import decibels, image_rejection_db

_LEAST_GAIN_DB = 6
_MANY = 0.25
_RARELY = 1e-3
_FAR = 50
_FEATURELESS = 3  # the most that a spectrum of noise rises above its median
_FEWEST_CODES = 2


def advise(run: Run, forecast: Forecast) -> list[str]:
    source, course, image = run.source, forecast.course, forecast.image
    found = list(on_the_course(run, forecast, course)) if course else []
    if course and course.harm:
        found.append(made_worse(run, forecast, course.harm))
    if not forecast.beyond:
        found += _on_the_image(run, forecast, image)
    # These see only that something is wrong, so they give way to a warning that says what.
    found = found or list(_on_the_estimate(run, forecast))
    return [
        *source.recording.warnings,
        *source.survey.warnings,
        *run.located.warnings,
        *found,
        *_on_the_trainings(run),
        *_on_the_level(run, forecast),
    ]


def _on_the_image(run: Run, forecast: Forecast, image: Image | None) -> Iterator[str]:
    if not image:
        yield (
            "Too little of the recording is fit to measure the image on, so nothing checks the "
            "forecast or shows whether the mismatch is flat: record for longer, without clipping."
        )
        return
    if not forecast.flat:
        yield (
            "The mismatch is not flat across the band, probably from I/Q skew. One coefficient "
            f"leaves {decibels(1, image.passband):.0f} dB over the whole passband"
            f"{_to_equalise(run.source)}."
        )
    if forecast.self_mirrored:
        yield (
            "Part of the signal correlates with its own mirror image, as AM or BPSK at 0 Hz does. "
            "That passes for mismatch, and can mislead the estimate and the forecast: record at "
            "another tuning"
            + ("." if run.trained else f", or give a training and --method {SUBSPACE.name}.")
        )


def _to_equalise(source: Source) -> str:
    """The fit is tried, so that the advice holds for this very recording."""
    from fxmodel.analysis.calibration import ADVICE, calibrate  # slow to load

    try:
        if calibrate(source).has_taps:
            return ": `fxmodel calibrate` fits an equaliser"
    except FxmodelError:
        pass
    return f". This recording is too poor to fit the equaliser that mends it. {ADVICE}"


def _on_the_estimate(run: Run, forecast: Forecast) -> Iterator[str]:
    history, image = run.history, forecast.image
    # The block methods drop bad blocks by design, and need only a few good ones.
    allowed = 1 / _MANY if run.source.cfg.method.in_blocks else _MANY
    if (dropped := history.unused["out_of_range"]) > allowed * history.used:
        counts = f"{dropped:,} of the core's updates were out of range, against {history.used:,}"
        yield f"{counts} used. {_likely_fault(run)}."
    if forecast.course and len(forecast.course.parts) > 1:
        return
    if image and forecast.biased:
        yield (
            f"The image that is left, {decibels(1, forecast.limits['estimate']):.0f} dB down, is "
            f"more than chance explains, so the estimate is biased. {_likely_bias(run, forecast)}."
        )
    if decibels(1, forecast.variance) < image_rejection_db(0j, forecast.nu) + _LEAST_GAIN_DB:
        cure = _for_precision(run, forecast)
        yield f"The estimate is about as uncertain as the mismatch is large: {cure}."


def why_no_estimate(run: Run, forecast: Forecast) -> str:
    if not run.history.unused["out_of_range"]:
        return "The signal is probably elsewhere: check --if and --positions"
    if not forecast.flat:
        return f"I/Q skew takes the mismatch beyond the core's range{_to_equalise(run.source)}"
    return f"{_likely_fault(run)}, or check --format"


def _likely_fault(run: Run) -> str:
    """Of a recording whose updates are out of range, though no large mismatch explains it."""
    return _in_the_survey(run.source) or (
        "The signal is probably its own mirror image, as AM or BPSK at 0 Hz is: record at another "
        "tuning"
    )


def _in_the_survey(source: Source) -> str | None:
    if bad := source.survey.bad_start:
        return f"The likely cause is the bad start: give --skip {source.recording.skipped + bad}"
    if source.survey.clipped > _RARELY * source.recording.samples:
        return "The likely cause is the clipping: record with less gain"
    return None


def _likely_bias(run: Run, forecast: Forecast) -> str:
    if found := _in_the_survey(run.source):
        return found
    if forecast.dc_leak > forecast.variance:
        return "The likely cause is the ADC's DC: set downconverter.dc_block = true"
    if run.source.cfg.method.in_blocks:
        return "The likely cause is noise from after the mixer: record with more gain ahead of it"
    cause = "false trainings" if run.trained else "a strong signal that is its own mirror image"
    return f"The likely cause is {cause}: use --method {WEIGHTED.name}"


def _for_precision(run: Run, forecast: Forecast) -> str:
    longer = "record for longer, or with a strong signal in the image band"
    if run.by_trainings_alone:
        return f"{longer}. Without one, --method {COMBINED.name} does better"
    floor = forecast.image.offset_variance if forecast.image else 1
    if run.source.design.method.sums_frames and floor < forecast.variance / _FAR:
        return f"a few strong samples outweigh the rest. Use --method {WEIGHTED.name}"
    return longer


def _on_the_trainings(run: Run) -> Iterator[str]:
    if run.located.rejected > _MANY * run.history.used:
        yield "Q failed to null many trainings, probably for their echoes: let --tune choose Q."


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
