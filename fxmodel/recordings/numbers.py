"""Samples that a file gives as plain numbers, with nothing to say how they are coded."""

from pathlib import Path

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.plausibility import fits_better
from fxmodel.recordings.recording import Recording
from fxmodel.words.arithmetic import Array, Codes

CODINGS = ("signed", "offset")
_BLOCK, _BLOCKS = 256, 256


def split_detail(detail: str) -> tuple[list[str], str]:
    """The names that --format lists after its colon, and the coding among them."""
    words = [word.strip() for word in detail.split(",") if word.strip()]
    coding = next((word.lower() for word in words if word.lower() in CODINGS), "")
    return [word for word in words if word.lower() not in CODINGS], coding


def from_numbers(path: Path, pairs: Array, bits: int, coding: str, format_name: str) -> Recording:
    """`bits` is the width of the words, or 0 if it is not known."""
    step = 0.0
    if pairs.size and -(2**31) <= pairs.min() <= pairs.max() < 2**32 and not (pairs % 1).any():
        codes = pairs.astype(np.int64)
        if codes.min() >= 0 and codes.max() > 1:
            used = int(codes.max()).bit_length()
            signed, offset = (codes ^ 1 << used - 1) - (1 << used - 1), codes - (1 << used - 1)
            coding = coding or _coding(signed, offset, used)
            if not coding:
                raise FxmodelError(
                    f"{path} holds {used}-bit words that may be two's complement or offset binary: "
                    f"say which with --format {format_name}:signed or {format_name}:offset"
                )
            # Words that never reach their top bit may be plain positive values.
            if coding == "signed" and (bits <= used or _wraps(signed, offset, used)):
                codes = signed
            elif coding == "offset" and bits <= used:
                codes = offset
        needed = max(int(codes.max()), ~int(codes.min())).bit_length() + 1
        if needed <= 32:
            step = 2.0 ** (1 - (bits if needed <= bits <= 32 else 16 if needed <= 16 else 32))
            pairs = codes.astype(np.int32)
    return Recording(path, len(pairs), lambda first, count: pairs[first : first + count], step)


def _coding(signed: Codes, offset: Codes, bits: int) -> str:
    if not np.ptp(signed - offset, axis=0).any():  # they differ only by a DC
        return "signed" if np.abs(signed).mean() < np.abs(offset).mean() else "offset"
    if _wraps(signed, offset, bits):
        return "signed"
    return "offset" if _wraps(offset, signed, bits) else ""


def _wraps(reading: Codes, rival: Codes, bits: int) -> bool:
    """Whether the rival reading breaks up a signal that this one keeps whole."""
    length = min(len(reading), _BLOCK)
    count = len(reading) // length
    blocks, rivals = (each[: count * length].reshape(count, length, 2) for each in (reading, rival))
    telling = np.flatnonzero(np.ptp(blocks - rivals, axis=1).any(axis=1))
    chosen = telling[:: len(telling) // _BLOCKS + 1]
    return bool(len(chosen)) and fits_better(blocks[chosen], bits, rivals[chosen], bits)
