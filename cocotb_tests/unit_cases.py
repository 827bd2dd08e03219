"""What a user's unit is given: (inputs, rows) of codes by name, each from a reset."""

from itertools import product

import numpy as np

from cocotb_tests.golden import (
    CASES,
    CFG,
    DESIGN,
    FORMATS,
    any_size,
    counted_frames,
    frame_starts,
    fresh_rng,
)
from fxmodel.design.formats import RECIPROCAL_OCTAVES
from fxmodel.verification.sir import float_run

_LONGEST_MEMORY = 1 << 16


def link():
    """The compensator's inputs on the link, with float's output and its exact coefficients."""
    case = next((each for each in CASES if each.name == "link"), None)
    if case is None:
        return None
    samples = case.tables["input"][:4]
    _, exact = float_run(CFG, case.tables["input"])
    applied = FORMATS.coefficient.quantise(exact)[0][:, None].repeat(samples.shape[1], axis=1)
    return np.vstack([samples, applied]), exact


def corners(part):
    return {
        "square_root": _roots,
        "reciprocal": _reciprocals,
        "compensator": _corrections,
        "projection": _windows,
        "moments": _sums,
        "estimator": _windows,
    }[part](fresh_rng())


def anywhere(unit, count):
    """Every code, if there are few enough. Else half are uniform, and half of any size."""
    rng, words = fresh_rng(), list(unit.inputs.values())
    if len(words) == 1 and 1 << words[0].bits <= count:
        return rng.permutation(np.arange(words[0].lowest, words[0].highest + 1))[None]
    half = min(count, 1 << words[0].bits + 2) // unit.takes // 2 * unit.takes
    uniform = [rng.integers(word.lowest, word.highest, half, endpoint=True) for word in words]
    return np.hstack([uniform, [any_size(rng, word, (half,)) for word in words]])


def _edges(word):
    """Round each power of two and each run of ones, of either sign, and the extremes."""
    powers = 1 << np.arange(word.bits)
    runs = (powers[:, None] - powers)[np.tril_indices(word.bits)]
    codes = np.concatenate([(powers[:, None] + np.arange(-2, 3)).ravel(), runs, 3 * powers])
    return np.unique(np.clip([codes, -codes], word.lowest, word.highest))


def _around(codes, word):
    return np.clip(codes[:, None] + np.arange(-1, 2), word.lowest, word.highest).ravel()[None]


def _nearest_to_ties(codes, distance):
    return codes[np.argsort(distance, kind="stable")[:150]]


def _golden(table):
    found = [case.tables[table][:1] for case in CASES if table in case.tables]
    return {"golden": np.unique(np.hstack(found))[None]} if found else {}


def _roots(rng):
    word = FORMATS.determinant
    codes = np.unique(rng.integers(word.highest, size=1 << 20) >> rng.integers(4, size=1 << 20))
    squares = np.unique(rng.integers(1 << word.fraction // 2, size=100)) ** 2
    ties = _nearest_to_ties(codes, np.abs(np.sqrt(codes << word.fraction) % 1 - 0.5))
    return _golden("square_root") | {
        "edges": _edges(word)[None],
        "squares": _around(squares << word.fraction % 2, word),
        "near_ties": ties[None],
    }


def _reciprocals(rng):
    word = FORMATS.determinant
    smallest, one = 1 << word.fraction - RECIPROCAL_OCTAVES, 1 << word.fraction
    codes = np.unique(rng.integers(smallest, word.highest, size=1 << 20))
    remainders = (one << FORMATS.reciprocal.fraction) % codes
    ties = _nearest_to_ties(codes, np.abs(remainders / codes - 0.5))
    return _golden("reciprocal") | {"edges": _edges(word)[None], "near_ties": ties[None]}


def _corrections(rng):
    sample, coefficient, count = FORMATS.input, FORMATS.coefficient, 600
    words = [sample] * 4 + [coefficient] * 2
    extremes = np.array([*product(*((word.lowest, 0, word.highest) for word in words))]).T
    # With v = 1 and u small, the gain is the exact sum's lowest bits: a tie, or next to one.
    half = 1 << max(FORMATS.correction.fraction - FORMATS.output.fraction - 1, 0)
    d = np.clip(any_size(rng, sample, (2, count)), sample.lowest + 1, sample.highest - 1)
    v = rng.choice([-1, 1], (2, count))
    gain = half * rng.integers(-5, 6, count) + rng.integers(-1, 2, count)
    gain = np.clip(gain, coefficient.lowest, coefficient.highest)
    fine = np.vstack([d, d[0] - v[0], v[1] - d[1], gain, 0 * gain]).clip(
        *([[getattr(word, end)] for word in words] for end in ("lowest", "highest"))
    )
    # Words with only their top bits in use make ties at every size.
    places = [rng.integers(word.bits, size=2 * count) for word in words]
    coarse = [
        any_size(rng, word, (2 * count,)) >> n << n for word, n in zip(words, places, strict=True)
    ]
    cases = {"link": found[0]} if (found := link()) else {}
    return cases | {"extremes": extremes, "ties": fine, "coarse": np.array(coarse)}


def _sums(rng):
    word, memory = FORMATS.addend, min(1 << CFG.estimator.memory, _LONGEST_MEMORY)
    mixed = np.maximum(any_size(rng, word, (3, memory + 600)), -word.highest)
    largest = np.tile([[word.highest], [word.highest], [-word.highest]], memory + 20)
    small = rng.integers(-3, 4, (3, memory + 300)) << max(CFG.estimator.memory - 1, 0)
    return {
        "any_size": mixed,
        "largest": np.hstack([largest, -largest[:, :20]]),
        "ties": small.clip(-word.highest, word.highest),
    }


def _windows(_):
    """The whole trainings, frames or blocks of each case."""
    cases = {}
    for case in CASES:
        samples = case.tables["input"][:4]
        starts = np.arange(0, samples.shape[1] - DESIGN.window + 1, DESIGN.window)
        if DESIGN.table or DESIGN.method.sums_frames:
            starts = frame_starts(case)[counted_frames(case)]
        if len(starts):
            cases[case.name] = samples[:, (starts[:, None] + np.arange(DESIGN.window)).ravel()]
    return cases
