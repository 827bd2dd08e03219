"""The parts of a recording that a calibration keeps in memory."""

from dataclasses import dataclass

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.survey import Survey
from fxmodel.support.progress import progress_bar
from fxmodel.words.arithmetic import Array, Flags

MARGIN = 64  # samples at each end, for the filter that takes the known mismatch out
_SHORTEST, _LONGEST = 1 << 10, 1 << 14
_USUAL, _MOST = 32, 128
_CHECKED = 4  # one excerpt in this many is kept from the fit
_NEAR_RAIL = 63 / 64


@dataclass(frozen=True)
class Excerpt:
    samples: Array  # with both margins, and no DC
    clipped: Flags


def excerpts(recording: Recording, survey: Survey) -> tuple[list[Excerpt], list[Excerpt]]:
    """Those to fit, and those between them to check on.

    A long recording is cut into zones, and each gives its strongest excerpt that does not clip.
    """
    room = recording.samples - survey.bad_start - 2 * MARGIN
    length = min(max(room // _USUAL, _SHORTEST), _LONGEST)
    if room < _CHECKED * length:
        raise FxmodelError(
            f"{recording.path} has {recording.samples:,} samples, too few to fit an equaliser and "
            "check it: record 100,000 or more"
        )
    starts = survey.bad_start + length * np.arange(room // length)
    kept = []
    with progress_bar("Choosing", len(starts) * length, "samples") as bar:
        for zone in np.array_split(starts, min(len(starts), _MOST)):
            read = (_read(recording, survey, int(start), length + 2 * MARGIN) for start in zone)
            kept.append(max(read, key=_merit))
            bar.update(len(zone) * length)
    # The place moves from one group to the next, so that regular traffic cannot keep step with it.
    checks = {n for n in range(len(kept)) if n % _CHECKED == (1 + n // _CHECKED) % _CHECKED}
    return [each for n, each in enumerate(kept) if n not in checks], [
        kept[n] for n in sorted(checks)
    ]


def _read(recording: Recording, survey: Survey, first: int, count: int) -> Excerpt:
    samples = recording.signal(first, count)
    peaks = np.maximum(np.abs(samples.real), np.abs(samples.imag))
    clipped = peaks >= _NEAR_RAIL * (survey.full_scale or np.inf)
    return Excerpt(((samples - samples.mean()) * survey.gain).astype(np.complex64), clipped)


def _merit(excerpt: Excerpt) -> tuple[int, float]:
    return -int(excerpt.clipped.sum()), float(np.linalg.norm(excerpt.samples))
