"""Recordings that describe themselves: SigMF, WAV and npy."""

import json
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.raw import file_values, interleaved
from fxmodel.recordings.recording import Recording
from fxmodel.support.files import read_text, require_file
from fxmodel.words.arithmetic import Array, Reals

MAX_METADATA_BYTES = 1 << 26
COMPRESSED = (".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_MAX_COMPRESSED_BYTES = 1 << 28  # these are unpacked in memory
_WAV_BITS = {"PCM_U8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32, "FLOAT": None, "DOUBLE": None}


def open_sigmf(path: Path) -> Recording:
    from sigmf.sigmffile import dtype_info

    handle = _load_sigmf(path)
    datatype, captures = handle.get_global_field("core:datatype"), handle.get_captures()
    if not dtype_info(datatype)["is_complex"]:
        raise FxmodelError(f"{path} is real-only ({datatype}): record both I and Q")
    if handle.num_channels != 1 or any(each.get("core:header_bytes") for each in captures[1:]):
        raise FxmodelError(
            f"{path} interleaves several channels, or headers: save one channel on its own"
        )
    part, offset = dtype_info(datatype)["component_dtype"], handle.data_offset

    def unpacked(first: int, count: int) -> Array:
        return np.frombuffer(
            handle.data_buffer.getbuffer(), part, count, offset + first * part.itemsize
        )

    values = file_values(handle.data_file, part, offset) if handle.data_file else unpacked
    rate = handle.get_global_field("core:sample_rate")
    centre = captures[0].get("core:frequency") if captures else None
    recording = interleaved(path, part, handle.sample_count, values)
    return replace(recording, rate_hz=_hertz(rate), centre_hz=_hertz(centre))


def _load_sigmf(path: Path) -> Any:
    from sigmf import sigmffile

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.filterwarnings("error", "Data source")  # of a truncated file it only warns
            if path.name.lower().endswith(COMPRESSED):
                require_file(path, "compressed archive", _MAX_COMPRESSED_BYTES)
            if path.name.lower().endswith((".sigmf", *COMPRESSED)):
                return sigmffile.fromarchive(path)
            meta = path.with_suffix(".sigmf-meta")
            metadata = json.loads(read_text(meta, "SigMF metadata", MAX_METADATA_BYTES))
            data = sigmffile.get_dataset_filename_from_metadata(meta, metadata)
            if data is None or not data.stat().st_size:
                raise FxmodelError(
                    f"{meta.with_suffix('.sigmf-data')} is missing or empty: copy it too"
                )
            unsigned = "core:sha512" not in metadata["global"]
            return sigmffile.SigMFFile(metadata, data, skip_checksum=unsigned)
    except FxmodelError:
        raise
    except Exception as error:  # the package passes on whatever tar, JSON or NumPy raise
        cause = str(error).splitlines()[0].rstrip(".") if str(error) else type(error).__name__
        raise FxmodelError(
            f"{path} is truncated or is not valid SigMF ({cause}): copy it again, or read its data "
            "file with --format"
        ) from None


def _hertz(value: Any) -> float | None:
    return float(value) if isinstance(value, int | float) and value > 0 else None


def open_wav(path: Path) -> Recording:
    import soundfile

    try:
        info = soundfile.info(path)
    except soundfile.SoundFileError:
        raise FxmodelError(
            f"{path} is truncated or is not WAV: copy it again, or give --format"
        ) from None
    if info.channels != 2:
        cause = "is real-only (mono)" if info.channels == 1 else f"has {info.channels} channels"
        raise FxmodelError(
            f"{path} {cause}: save I on the left and Q on the right of a stereo file"
        )
    if info.subtype not in _WAV_BITS:
        raise FxmodelError(f"{path} is compressed ({info.subtype}): save it as PCM or float")
    # A recorder that cannot seek leaves the length at its largest value.
    short = re.search(r"^data : (\d+) \(should be (\d+)\)", info.extra_info, re.M)
    if short and int(short[1]) < 0x7FFF0000:
        raise FxmodelError(
            f"{path} is truncated, with {short[2]} of {short[1]} bytes: copy it again"
        )

    def read(first: int, count: int) -> Reals:
        return np.asarray(soundfile.read(path, count, first, dtype="float64")[0]) * scale

    bits = _WAV_BITS[info.subtype]
    scale = 2 ** (bits - 1) if bits else 1
    return Recording(path, info.frames, read, 2.0 ** (1 - bits) if bits else 0.0, info.samplerate)


def open_npy(path: Path) -> Recording:
    try:
        array = np.lib.format.open_memmap(path, mode="r")
    except (ValueError, EOFError) as error:
        raise FxmodelError(
            f"{path} is empty, truncated or not a numeric .npy array ({error}): save it with "
            "np.save"
        ) from None
    shape = [size for size in array.shape if size != 1]
    if array.dtype.kind == "c" and len(shape) <= 1:
        part = array.real.dtype
        return interleaved(path, part, array.size, file_values(path, part, array.offset))
    if array.dtype.kind not in "iuf" or len(shape) != 2 or 2 not in shape:
        real = (
            "is real-only" if array.dtype.kind in "iuf" and len(shape) <= 1 else "is not one signal"
        )
        raise FxmodelError(
            f"{path} {real} ({array.dtype} shaped {array.shape}): save one complex vector, or I "
            "and Q as two columns"
        )
    samples, stored = array.size // 2, file_values(path, array.dtype, array.offset)

    def planes(first: int, count: int) -> Array:
        return np.stack([stored(start + first // 2, count // 2) for start in (0, samples)], axis=1)

    side_by_side = (shape[1] == 2) == array.flags.c_contiguous
    return interleaved(path, array.dtype, samples, stored if side_by_side else planes)
