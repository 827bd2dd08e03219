"""Arrays as NumPy and MATLAB save them."""

import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.numbers import from_numbers, split_detail
from fxmodel.recordings.raw import Body, interleaved
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.sample_types import SampleType, given_type
from fxmodel.support.files import require_file
from fxmodel.support.text_table import iq_columns
from fxmodel.words.arithmetic import Array

_MAX_MAT_BYTES = 1 << 29  # it is read whole
_SHORTEST = 16  # anything shorter is a setting
_LOWEST_HZ = 1e3  # anything lower is in other units
_RATE = re.compile(r"fs|fsamp|sr|(baseband)?samp(le|ling)?(rate|freq(uency)?)")
_CENTRE = re.compile(r"fc|cent(er|re)freq(uency)?")
_ONE_SIGNAL = "save one complex vector, or I and Q as two columns"
_MAT_READER = """
import pickle, sys, scipy.io
pickle.dump(scipy.io.loadmat(sys.argv[1], appendmat=False, simplify_cells=True), sys.stdout.buffer)
"""


def open_npy(path: Path, detail: str) -> list[Recording]:
    try:
        array = np.lib.format.open_memmap(path, mode="r")
    except (ValueError, EOFError, TokenError) as error:
        raise FxmodelError(
            f"{path} is empty, truncated or not a numeric .npy array ({error}): save it with "
            "np.save"
        ) from None
    if not _is_signal(array):
        raise _no_signal(str(path), array)
    marked, given = SampleType.of(array.real.dtype), given_type(detail)
    shape = array.squeeze().shape
    if array.dtype.kind == "c" or (shape[1] == 2) == array.flags.c_contiguous:
        return [interleaved(path, Body(path, [(array.offset, array.nbytes)]), marked, given, "npy")]
    stored, half = given or marked, array.nbytes // 2
    planes = [Body(path, [(start, half)]) for start in (array.offset, array.offset + half)]

    def read(first: int, count: int) -> Array:
        parts = [plane.read(first * stored.size, count * stored.size) for plane in planes]
        return np.stack([stored.decode(part) for part in parts], axis=1)

    return [Recording(path, half // stored.size, read, stored.step)]


def open_mat(path: Path, detail: str) -> list[Recording]:
    variables = dict(_numeric(_load_mat(path), ""))
    names, coding = split_detail(detail)
    arrays = [variables.get(name) for name in names or _signal_names(path, variables)]
    found = [array for array in arrays if array is not None]
    if len(found) < len(arrays) or len(found) > 2:
        raise FxmodelError(
            f"--format mat:{detail} must name one variable of {path}, or two for I and Q: it "
            f"holds {_listed(variables)}"
        )
    if len(found) == 2 and not (all(map(_is_real_vector, found)) and len({*map(len, found)}) == 1):
        raise FxmodelError(f"{path}: I and Q must be real vectors of one length")
    array = found[0] if len(found) == 1 else np.stack(found, axis=1)
    if not _is_signal(array):
        raise _no_signal(f"{detail or 'the signal'} in {path}", array)
    if array.dtype.kind == "c":
        array = np.stack([array.real.ravel(), array.imag.ravel()], axis=1)
    recording = from_numbers(path, array if array.shape[1] == 2 else array.T, 0, coding, "mat")
    rate, centre = (_setting(variables, name) for name in (_RATE, _CENTRE))
    return [replace(recording, rate_hz=rate, centre_hz=centre)]


def _load_mat(path: Path) -> Any:
    with path.open("rb") as stream:
        head = stream.read(16)
    if head.startswith((b"MATLAB 7.3", b"\x89HDF", b"# Created by Oct")):
        kind = "Octave's text format" if head.startswith(b"#") else "version 7.3 (HDF5)"
        raise FxmodelError(
            f"{path} is in {kind}, which is not read: load it and save the signal with "
            "save('x.mat', 'x', '-v7'), or write I and Q with fwrite and give --format"
        )
    require_file(path, "MAT file", _MAX_MAT_BYTES)
    # One damaged byte can crash SciPy's reader, so it has a process of its own.
    command = [sys.executable, "-P", "-c", _MAT_READER, str(path)]
    reader = subprocess.run(command, capture_output=True, check=False)
    if reader.returncode:
        cause = reader.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise FxmodelError(
            f"{path} is truncated or is not a MAT file ({cause or 'its reader crashed'}): save it "
            "again with '-v7'"
        )
    return pickle.loads(reader.stdout)


def _numeric(fields: dict[str, Any], prefix: str) -> Iterator[tuple[str, Array]]:
    """Every numeric variable, and every such field of a struct."""
    for name, value in fields.items():
        if isinstance(value, dict):
            yield from _numeric(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray | int | float) and np.asarray(value).dtype.kind in "iufc":
            yield prefix + name, np.asarray(value)


def _signal_names(path: Path, variables: dict[str, Array]) -> list[str]:
    long = {name: array for name, array in variables.items() if array.size >= _SHORTEST}
    vectors = [name for name, array in long.items() if _is_real_vector(array)]
    choices = [[name] for name, each in long.items() if _is_signal(each) or each.dtype.kind == "c"]
    choices += [[vectors[i], vectors[q]] for i, q in iq_columns(vectors)]
    if len(choices) == 1 or len(long) == 1:
        return choices[0] if choices else list(long)
    raise FxmodelError(
        f"{path} holds {_listed(variables)}: name the signal with --format mat:NAME, or its parts "
        "with --format mat:I,Q"
    )


def _setting(variables: dict[str, Array], pattern: re.Pattern[str]) -> float | None:
    values = {
        float(array.item())
        for name, array in variables.items()
        if array.size == 1 and array.dtype.kind != "c" and _LOWEST_HZ <= array.item() < np.inf
        if pattern.fullmatch(re.sub(r".*\.|_|hz$", "", name.lower()))
    }
    return values.pop() if len(values) == 1 else None


def _listed(variables: dict[str, Array]) -> str:
    names = [f"{name} {array.shape}" for name, array in variables.items() if array.size > 1]
    return ", ".join(names[:20]) or "no numeric array"


def _is_real_vector(array: Array) -> bool:
    return array.dtype.kind in "iuf" and array.squeeze().ndim <= 1


def _is_signal(array: Array) -> bool:
    shape = array.squeeze().shape
    if array.dtype.kind == "c":
        return len(shape) <= 1
    return array.dtype.kind in "iuf" and len(shape) == 2 and 2 in shape


def _no_signal(what: str, array: Array) -> FxmodelError:
    cause = "is real-only" if _is_real_vector(array) else "is not one signal"
    return FxmodelError(f"{what} {cause} ({array.dtype} shaped {array.shape}): {_ONE_SIGNAL}")
