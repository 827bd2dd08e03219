"""Tells the right reading of some bytes from the wrong ones.

A signal is weaker or narrower than white noise at full scale, so it can be coded in fewer bits than
it is stored in. Read with the wrong sign, width or byte order, it wraps, and needs more.
"""

from dataclasses import replace

import numpy as np

from fxmodel.recordings.sample_types import SampleType
from fxmodel.words.arithmetic import Array, Reals

_INTEGERS = [SampleType(kind, 1) for kind in "su"] + [
    SampleType(kind, size, big) for size in (2, 4, 3) for big in (False, True) for kind in "su"
]
_FLOATS = [SampleType("f", size, big) for size in (4, 8) for big in (False, True)]
_USUAL_FLOATS = 1e-20, 1e10  # two fifths of random bytes fall in this range
_POSSIBLE_FLOATS = 1e-35, 1e18
_FEWEST_BYTES = 6  # different ones, to judge by
_MARGIN = 0.012  # as a share of the stored bits, like every cost here
_MODEL_ERROR = 0.06
_CHEAP = 0.7  # floats cost more when read as integers, since their mantissas are noise
_PILED = 3  # times as many samples on a rail as on any other code


def likelier_type(probes: Array, stored: SampleType) -> SampleType | None:
    """Another type, if the rows of bytes plainly are not of the stored one."""
    probes = probes[(probes[:, 48:] != probes[:, :-48]).any(axis=1)]  # a mute tells nothing
    if len(np.unique(probes)) < _FEWEST_BYTES:
        return None
    floats = next((each for each in _FLOATS if _holds_floats(probes, each)), None)
    values = _values(probes, stored)
    if stored.kind == "f" and _usual_share(values) > 0.9:
        return floats if floats and floats.size < stored.size else None
    others = _INTEGERS + _unextended(probes, stored)
    best = min(others, key=lambda each: _costs(_values(probes, each), 8 * each.size).mean())
    if stored.kind == "f":
        is_garbage = _usual_share(values, _POSSIBLE_FLOATS) < 0.9
        return floats or (best if is_garbage and not looks_random(probes) else None)
    if fits_better(_values(probes, best), 8 * best.size, values, 8 * stored.size):
        return floats or best
    # A tone whose period is a float's length can fill every exponent's place with a usual value.
    if _costs(values, 8 * stored.size, grid=1).mean() < _CHEAP:
        return None
    return floats if floats and 0.1 < np.signbit(_values(probes, floats)).mean() < 0.9 else None


def fits_better(codes: Array, bits: int, rival: Array, rival_bits: int) -> bool:
    """Whether one reading, shaped (blocks, samples, i and q), is plainly the likelier."""
    costs = _costs(codes, bits)
    chance = 0.5 / np.sqrt(codes.size * bits / 8)
    if costs.mean() > _costs(rival, rival_bits).mean() - _MARGIN - chance:
        return False
    levels, counts = np.unique(rival, return_counts=True)
    # Misread, the two rails of a clipped signal fall together and pass for a weak one.
    if len(levels) > 3 and counts[[0, -1]].min() > _PILED * counts[1:-1].max():
        return False
    # A signal scaled up from fewer bits is as cheap as it was before.
    unscaled = _costs(rival, rival_bits, _spacing(rival))
    if costs.mean() > unscaled.mean() + _MODEL_ERROR * (bits == rival_bits):
        return False
    # The points of a strong constellation come closer if misread, but they make no bell curve.
    spread = np.quantile(np.abs(codes - np.median(codes, axis=(0, 1))), 0.95) / 2 / _spacing(codes)
    at_best = np.minimum(np.quantile(costs, 0.25), _gaussian_bits(spread**2) / bits)
    return bool(at_best < _entropy(counts) / rival_bits + len(levels) / rival.size + _MODEL_ERROR)


def looks_random(probes: Array) -> bool:
    return bool(probes.size) and all(
        _entropy(np.bincount(probes[:, n::2].ravel())) > 7.98 for n in (0, 1)
    )


def _values(probes: Array, stored: SampleType) -> Array:
    return stored.decode(probes.ravel()).reshape(len(probes), -1, 2)


def _costs(codes: Array, bits: int, grid: float = 0) -> Reals:
    """What each block would take as Gaussian noise of its own spectrum."""
    signal = np.divide(codes, grid or _grid(codes), order="C").view(np.complex128)[..., 0]
    window = np.hanning(signal.shape[1] + 2)[1:-1]
    spectrum = np.fft.fft((signal - signal.mean(axis=1, keepdims=True)) * window)
    # The mean logarithm of a periodogram falls short by Euler's constant.
    variance = np.abs(spectrum) ** 2 * np.exp(np.euler_gamma) / (2 * window @ window)
    return np.asarray(np.minimum(_gaussian_bits(variance).mean(axis=1) / bits, 1))


def _gaussian_bits(variance: Array) -> Reals:
    return np.asarray(np.log2(2 * np.pi * np.e * variance + 1) / 2)


def _grid(codes: Array) -> int:
    """The weight of the lowest bit that changes."""
    changing = int(np.bitwise_or.reduce(codes ^ codes.flat[0], axis=None))
    return changing & -changing or 1


def _spacing(codes: Array) -> float:
    """The usual step between values, if they recur often enough to show it."""
    levels = np.unique(codes).astype(float)
    is_shown = 1 < len(levels) < 0.8 * codes.size
    return float(np.median(np.diff(levels))) if is_shown else _grid(codes)


def _entropy(counts: Array) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(-shares @ np.log2(shares))


def _unextended(probes: Array, stored: SampleType) -> list[SampleType]:
    """A narrow word with zeros above it may be two's complement all the same."""
    if stored.kind == "f":
        return []
    whole = replace(stored, kind="s", low_bits=0)
    codes = _values(probes, whole)
    return [replace(whole, low_bits=int(codes.max()).bit_length())] if codes.min() >= 0 else []


def _holds_floats(probes: Array, stored: SampleType) -> bool:
    values = _values(probes, stored)
    if min(_usual_share(values[..., 0]), _usual_share(values[..., 1])) < 0.95:
        return False
    # Integers that stay near half scale pass for floats too, but do so from any byte on.
    shifted = _values(np.roll(probes, 2, axis=1), replace(stored, size=4))
    return _usual_share(shifted) < 0.7


def _usual_share(values: Array, limits: tuple[float, float] = _USUAL_FLOATS) -> float:
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values[values != 0].astype(np.float64))
    return float(np.mean((limits[0] < sizes) & (sizes < limits[1]))) if len(sizes) else 0.0
