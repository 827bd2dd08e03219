"""One signal that every format holds exactly, and reading it back."""

from pathlib import Path

import numpy as np

from fxmodel.recordings.formats import open_recording
from fxmodel.recordings.survey import survey

CODES = np.rint(np.random.default_rng(0).normal(size=(3000, 2)) * 18)
PAIRS = CODES / 128
SIGNAL = PAIRS @ [1, 1j]


def stored_as(dtype):
    dtype = np.dtype(dtype)
    scale = 1 if dtype.kind == "f" else 2 ** (8 * dtype.itemsize - 1)
    return ((PAIRS + (dtype.kind == "u")) * scale).astype(dtype)


def warnings_of(name, *options):
    recording = open_recording(Path(name), *options)
    return " ".join(recording.warnings + survey(recording).warnings)


def samples_of(name, *options, warning=None):
    """Fails if the file does not give the expected warning, or gives one unexpectedly."""
    given = warnings_of(name, *options)
    assert warning in given if warning else not given
    return whole(open_recording(Path(name), *options))


def whole(recording):
    return np.concatenate([recording.signal(0, 7), recording.signal(7, recording.samples)])


def truncate(name, by):
    Path(name).write_bytes(Path(name).read_bytes()[:-by])
