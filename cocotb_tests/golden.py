"""The vector set under test, and the check that names the first wrong sample."""

import json
from pathlib import Path

import numpy as np

from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.timing import timing_for
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.layout import layout
from fxmodel.vectors.store import read_vectors
from fxmodel.verification.verify import MISMATCHES

VECTORS = read_vectors(Path("vectors"))
CFG = VECTORS.cfg
CASES = VECTORS.cases
DESIGN = design_for(CFG)
FORMATS = DESIGN.formats
DOWNCONVERTER = downconverter_for(CFG)
TIMING = timing_for(DESIGN)
TOP_TIMING = timing_for(DESIGN, behind_decimator=DOWNCONVERTER is not None)
LAYOUT = layout(CFG)
# A design with many clocks a sample gives each test this many, so that it verifies in minutes.
AFFORDABLE = 40_000


def _affordable(case):
    """The case, or as much of its start as there are clocks for."""
    adc = case.tables["adc"][
        :, : max(AFFORDABLE // DOWNCONVERTER.clocks, 64 * DOWNCONVERTER.decimate)
    ]
    if adc.shape == case.tables["adc"].shape:
        return case
    stimulus = Stimulus(adc[:2], np.flatnonzero(adc[2]), tuple(np.flatnonzero(adc[3, :-1])))
    return golden_case(case.name, stimulus, CFG)


# The receiver's test plays the whole ones, from port to port.
WHOLE_ADC_CASES = [case for case in CASES if case.tables["cases"][0, 0]]
ADC_CASES = [_affordable(case) for case in WHOLE_ADC_CASES]


def fresh_rng():
    return np.random.default_rng(VECTORS.seed)


def any_size(rng, word, shape):
    """Codes of every magnitude, with the format's extremes among them."""
    codes = rng.integers(word.lowest, word.highest, shape, endpoint=True)
    codes >>= rng.integers(word.bits, size=shape[-1]) * (rng.random(shape[-1]) < 0.6)
    extreme = rng.random(shape) < 0.1
    return np.where(extreme, rng.choice([word.lowest, word.highest], shape), codes)


def frame_starts(case):
    return np.flatnonzero(case.tables["input"][4])


def counted_frames(case):
    """The numbers of the frames whose window is complete."""
    table, starts = case.tables["input"], frame_starts(case)
    stops = np.flatnonzero(table[5] | np.append(table[4, 1:], 0)) + 1
    return np.flatnonzero(stops[np.searchsorted(stops, starts, "right")] - starts >= DESIGN.window)


def solved_frames(case):
    """The frame of each solve. With blocks, a solve is named by its own number."""
    return None if DESIGN.method.in_blocks else counted_frames(case)


def sample_frames(case):
    return np.cumsum(case.tables["input"][4]) - 1


def check(block, case, expected, got, frames=None):
    """`expected` is (fields, rows), `got` a list of rows, `frames` each row's frame number."""
    expected = np.asarray(expected).T.astype(np.int64).tolist()
    for row in range(max(len(expected), len(got))):
        want, have = (rows[row] if row < len(rows) else "nothing" for rows in (expected, got))
        if want != have:
            frame, index = _place(row, frames)
            wrong = {"block": block, "case": case, "frame": frame, "index": index}
            wrong |= {"expected": want, "got": have}
            with Path(MISMATCHES).open("a") as log:
                print(json.dumps(wrong), file=log)
            raise AssertionError(", ".join(f"{key} {value}" for key, value in wrong.items()))


def _place(row, frames):
    if frames is None or not len(frames):
        return row, 0
    frame = frames[min(row, len(frames) - 1)]
    return int(frame), row - int(np.searchsorted(frames, frame))
