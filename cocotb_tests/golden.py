"""The vector set under test, and the check that names the first wrong sample."""

import json
from pathlib import Path

import numpy as np

from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.start import start_codes
from fxmodel.design.timing import timing_for
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.layout import layout
from fxmodel.vectors.store import read_vectors
from fxmodel.verification.mismatch import describe, first_wrong, mismatch
from fxmodel.verification.verdict import record

VECTORS = read_vectors(Path("vectors"))
CFG = VECTORS.cfg
OWN = json.loads(Path("job.json").read_text(encoding="utf-8")).get("own")  # a user's module
TOLERANCE = OWN["tolerance"] if OWN else 0
CASES = VECTORS.cases
PASSES_TLAST = CFG.frame.tlast == "pass"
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


def held_statuses(case):
    """The status after reset, and then after each update."""
    updates = case.tables["status"]
    return np.c_[np.pad(start_codes(DESIGN), (0, len(updates) - 2)), updates]


def frame_starts(case):
    return np.flatnonzero(case.tables["input"][4])


def counted_frames(case):
    """The numbers of the frames whose window is complete."""
    table, starts = case.tables["input"], frame_starts(case)
    stops = np.flatnonzero(table[5] * (not PASSES_TLAST) | np.append(table[4, 1:], 1)) + 1
    return np.flatnonzero(stops[np.searchsorted(stops, starts, "right")] - starts >= DESIGN.window)


def solved_frames(case):
    """The frame of each solve. With blocks, a solve is named by its own number."""
    return None if DESIGN.method.in_blocks else counted_frames(case)


def sample_frames(case):
    return np.cumsum(case.tables["input"][4]) - 1


def rows_of(table):
    return np.asarray(table).T.astype(np.int64).tolist()


def check(block, case, expected, got, frames=None, *, fields=None, inputs=None, slack=()):
    """`expected` is (fields, rows), `got` a list of rows, `frames` each row's frame number.

    `fields` maps names to formats, `inputs` is (such a map, a table), and `slack` is in steps.
    """
    rows = rows_of(expected)
    row = first_wrong(rows, got, slack)
    if row is None:
        return
    want, have = (each[row] if row < len(each) else None for each in (rows, got))
    names, table = inputs or ({}, np.zeros((0, 0)))
    given = table[:, row].tolist() if row < table.shape[1] else []
    frame, index = _place(row, frames)
    wrong = {"block": block, "case": case, "frame": frame, "index": index}
    wrong |= mismatch(fields or _fields(block, want or have, got), want, have, names, given)
    place = f"value {frame}" if frames is None else f"frame {frame}, index {index}"
    text = f"{block}, case {case}, {place}: {describe(wrong)}"
    record("mismatch", [text, wrong])
    raise AssertionError(text)


def _fields(block, row, got):
    if got and hasattr(got[0], "fields"):
        return got[0].fields
    if len(LAYOUT.get(block, ())) == len(row):
        return LAYOUT[block]
    return dict.fromkeys(f"{block}[{n}]" for n in range(len(row)))


def _place(row, frames):
    if frames is None or not len(frames):
        return row, 0
    frame = frames[min(row, len(frames) - 1)]
    return int(frame), row - int(np.searchsorted(frames, frame))
