"""Interleaved I and Q with no header, which is also what SigMF and npy files hold."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.recording import Recording
from fxmodel.words.arithmetic import Array

DTYPES = {"cu8": "u1", "cs8": "i1", "cs16": "<i2", "cs32": "<i4", "cf32": "<f4", "cf64": "<f8"}

_SNIFFED_BYTES = 1 << 16


def interleaved(
    path: Path, part: np.dtype[Any], samples: int, values: Callable[[int, int], Array]
) -> Recording:
    """`values` reads (first, count) numbers of the type `part`, two for each sample."""
    step = 0.0 if part.kind == "f" else 2.0 ** (1 - 8 * part.itemsize)

    def read(first: int, count: int) -> Array:
        pairs = values(2 * first, 2 * count).astype(part.newbyteorder("="), copy=False)
        if part.kind == "u":
            pairs = (pairs ^ (1 << 8 * part.itemsize - 1)).view(f"i{part.itemsize}")
        return pairs.reshape(count, 2)

    return Recording(path, samples, read, step)


def file_values(path: Path, part: np.dtype[Any], offset: int = 0) -> Callable[[int, int], Array]:
    # Not a memory map, whose pages would count as this process's memory.
    return lambda first, count: np.fromfile(
        path, part, count, offset=offset + first * part.itemsize
    )


def open_raw(path: Path, name: str) -> Recording:
    part = np.dtype(DTYPES[name])
    samples, spare = divmod(path.stat().st_size, 2 * part.itemsize)
    if spare:
        raise FxmodelError(
            f"{path} ends {spare} byte(s) into a {name} sample: it is truncated, or has another "
            "format. Copy it again, or give --format"
        )
    return interleaved(path, part, samples, file_values(path, part))


def likelier_format(path: Path, name: str) -> str | None:
    """Another format, if the bytes plainly are not what the file's name says."""
    with path.open("rb") as stream:
        head = stream.read(6)
        stream.seek(max(path.stat().st_size - _SNIFFED_BYTES, 0) // 32 * 16)
        raw = stream.read(_SNIFFED_BYTES)
    for magic, other in ((b"RIFF", "wav"), (b"RF64", "wav"), (b"\x93NUMPY", "npy")):
        if head.startswith(magic):
            return other
    raw = raw[: len(raw) // 16 * 16]
    if len(set(raw)) < 8 or len(raw) < 1024 or name.startswith("cf"):
        return None
    if _looks_like_floats(np.frombuffer(raw, "<f4")):
        return "cf32"
    # Read with the wrong sign, a signal's small values jump to both ends of the range.
    spread = {
        each: np.frombuffer(raw, DTYPES[each]).reshape(-1, 2).std(axis=0) for each in ("cu8", "cs8")
    }
    narrower = min(spread, key=lambda each: spread[each].max())
    if name in spread:
        return narrower if spread[narrower].max() < 0.5 * spread[name].min() else None
    # The low byte of a wider sample is noise; here it is a signal, just like the high byte.
    low, high = spread[narrower]
    return narrower if 3 < low < 50 and 0.6 < low / max(high, 1) < 1.6 else None


def _looks_like_floats(values: Array) -> bool:
    sizes = np.abs(values[values != 0])
    if len(sizes) < 64 or not np.isfinite(sizes).all() or not values.min() < 0 < values.max():
        return False
    return bool(1e-12 < sizes.max() < 1e12 and np.median(sizes) > 1e-5 * sizes.max())
