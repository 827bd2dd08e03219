"""Warnings about a mismatch that changes or is out of reach, and a correction that does harm."""

import math
from collections.abc import Iterator

from fxmodel.analysis.correction.course import Course, Part
from fxmodel.analysis.correction.following import to_follow
from fxmodel.analysis.correction.forecast import Forecast
from fxmodel.analysis.correction.probes import Slip
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.source import Source
from fxmodel.config import Config
from fxmodel.config.equaliser import TAP_LIMIT
from fxmodel.config.methods import WEIGHTED
from fxmodel.link.metrics import decibels
from fxmodel.reference.estimators import gain_and_phase, mismatch_nu

_HARMLESS = 1e-7


def on_the_course(run: Run, forecast: Forecast, course: Course) -> Iterator[str]:
    cfg, parts = run.source.cfg, course.parts
    for n, part in enumerate(parts):
        if part.slip:
            yield _slipped(course, n, part.slip, cfg)
        elif part.dead:
            yield (
                f"{_where(course, n)}, the {part.dead} rail is dead, so the image is as strong as "
                "the signal. No correction mends that: check the rail's wiring."
            )
        elif part.beyond_range and (len(parts) > 1 or forecast.beyond):
            yield _beyond_range(course, n, cfg)
    if course.steps:
        yield from _moved(run, forecast, course)


def made_worse(run: Run, forecast: Forecast, images: tuple[float, float]) -> str:
    before, after = (decibels(1, image) for image in images)
    cure = "Leave this receiver uncorrected, as `fxmodel stream --bypass` does"
    if forecast.course and len(forecast.course.parts) > 1 and (keys := _to_follow(run.source)):
        cause, cure = "The estimate lags behind the mismatch", f"Set {keys}"
    elif forecast.self_mirrored:
        cause = "A signal that is its own mirror image, such as AM near 0 Hz, passes for mismatch"
    else:
        cause = "The receiver is cleaner than the estimate is precise"
    return (
        f"The correction makes the image worse: it is about {before:.0f} dB down before, and "
        f"{after:.0f} dB after. {cause}. {cure}."
    )


def _slipped(course: Course, n: int, slip: Slip, cfg: Config) -> str:
    late, count = slip.late, abs(slip.late)
    faults = ["I and Q are swapped"] * slip.swapped
    if late:
        faults.append(f"Q is {count} sample{'s' * (count > 1)} {'late' if late > 0 else 'early'}")
    own = list(cfg.equaliser.taps or [1])
    taps = own + [0] * 2 * count if late > 0 else [0] * 2 * count + own
    options = [f"--skip {course.edges[n - 1]}"] * (n > 0) + ["--swap-iq"] * slip.swapped
    options += [f"equaliser.taps = {taps}"] * bool(late)
    return (
        f"{_where(course, n)}, {' and '.join(faults)}, so the image is only "
        f"{_left_db(course, course.parts[n])} dB down. The recorder probably lost a word: correct "
        f"that part on its own, with {' and '.join(options)}."
    )


def _beyond_range(course: Course, n: int, cfg: Config) -> str:
    part = course.parts[n]
    gain_db, phase_deg = map(float, gain_and_phase(part.nu))
    tap = round(min(max(10 ** (-gain_db / 20), 0.01), TAP_LIMIT), 2)
    rest = Part(part.periods, mismatch_nu(gain_db + 20 * math.log10(tap), phase_deg), 0, True)
    if Part(part.periods, mismatch_nu(0, phase_deg), 0, True).beyond_range:
        cure = "I and Q are probably not in quadrature: check the mixer's phase splitter"
    else:
        weak = "Q" if gain_db < 0 else "I"
        cure = f"One side of the {weak} rail's differential input may be open: check its wiring"
        if not (rest.beyond_range or cfg.equaliser.taps):
            skip = f" and --skip {course.edges[n - 1]}" if n else ""
            cure += f", or scale Q with equaliser.taps = [0, {tap:g}, 0]{skip}"
    opening = f"{_where(course, n)}, the" if len(course.parts) > 1 else "The"
    return (
        f"{opening} mismatch is {_in_words(part)}, beyond the core's range of about 4 dB and 26 "
        f"degrees, so the image is only {_left_db(course, part)} dB down. {cure}."
    )


def _moved(run: Run, forecast: Forecast, course: Course) -> Iterator[str]:
    parts, (n, left) = course.parts, course.lag
    if course.keeps_moving:
        what = "again and again, as when a radio hops, steps its gain or drifts"
    else:
        left = max(left, forecast.limits.get("change", 0) * (n == len(parts) - 1))
        what = (
            f"at sample {course.edges[n - 1]:,}, from {_in_words(parts[n - 1])} to "
            f"{_in_words(parts[n])}, as when a radio is retuned"
        )
    # A core that tracks as fast as it can has nothing to mend, and its forecast tells the rest.
    if left > _HARMLESS and (cure := _to_follow(run.source)):
        yield (
            f"The mismatch changes during the recording, {what}. The core lags, and leaves the "
            f"image only {decibels(1, left):.0f} dB down: set {cure}."
        )


def _to_follow(source: Source) -> str:
    lacking = to_follow(source)
    keys = " and ".join(
        f"{section}.{key} = {value}".lower()
        for section, values in lacking.items()
        for key, value in values.items()
    )
    if "memory" in lacking.get("estimator", {}):
        return f"{keys}, since estimator.track sees only large steps at an IF of 0"
    return (
        f"{keys}, with --method {WEIGHTED.name}"
        if keys and not source.cfg.method.in_blocks
        else keys
    )


def _where(course: Course, n: int) -> str:
    ends = [f"from sample {course.edges[n - 1]:,}"] if n else []
    ends += [f"up to sample {edge:,}" for edge in course.edges[n : n + 1]]
    return " ".join(ends).capitalize()


def _left_db(course: Course, part: Part) -> str:
    return f"{decibels(1, sum(course.left(course.settled(part)))):z.0f}"


def _in_words(part: Part) -> str:
    gain_db, phase_deg = gain_and_phase(part.nu)
    return f"{gain_db:z.2f} dB and {phase_deg:z.1f} degrees"
