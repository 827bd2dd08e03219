"""WAV as SDR programs leave it. Audio libraries trust its lengths, and stop at the first chunk."""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.raw import Body, interleaved
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.sample_types import SampleType, given_type
from fxmodel.words.arithmetic import Array

RIFF = re.compile(rb"(RIFF|RIFX|RF64|BW64)....WAVE", re.S)
_KNOWN_CHUNK = re.compile(rb"data|kiwi|LIST|auxi|JUNK|id3 |ID3[ \2-\4]|TAG[\0 -~]{5}")
_WRAP = 1 << 32
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_MOST_HEADER_BYTES = 1 << 16


def open_wav(path: Path, detail: str) -> list[Recording]:
    with path.open("rb") as stream:
        if not (riff := RIFF.match(stream.read(12))):
            return [_open_other_audio(path)]
        chunks = _Chunks(stream, path.stat().st_size, ">" if riff[1] == b"RIFX" else "<")
        pieces = list(chunks.sample_pieces())
    if len(fmt := chunks.headers.get(b"fmt ", b"")) < 16 or not pieces:
        raise _not_wav(path)
    tag, channels, rate, _, frame, bits = struct.unpack_from(chunks.order + "HHIIHH", fmt)
    if tag == _EXTENSIBLE and len(fmt) >= 26:
        (tag,) = struct.unpack_from(chunks.order + "H", fmt, 24)
    _require_stereo(path, channels)
    size = 4 if (bits, frame) == (24, 8) else -(-bits // 8)
    if size not in {_PCM: (1, 2, 3, 4), _FLOAT: (4, 8)}.get(tag, ()):
        raise FxmodelError(f"{path} is compressed (WAV format {tag}): save it as PCM or float")
    kind = "f" if tag == _FLOAT else "u" if size == 1 else "s"
    marked = SampleType(kind, size, chunks.order == ">")
    recording = interleaved(path, Body(path, pieces), marked, given_type(detail), "wav")
    centre = _centre_hz(chunks.headers.get(b"auxi", b""))
    return [replace(recording, rate_hz=rate or None, centre_hz=centre).warned(*chunks.warnings)]


class _Chunks:
    def __init__(self, stream: BinaryIO, size: int, order: str) -> None:
        self.order = order
        self.headers: dict[bytes, bytes] = {}
        self.warnings: list[str] = []
        self._stream, self._size = stream, size

    def sample_pieces(self) -> Iterator[tuple[int, int]]:
        """The offset and size of each data chunk. KiwiSDR writes one for every time stamp."""
        start = 12
        while start + 8 <= self._size:
            name, length = self._header(start)
            if name == b"data":
                length = self._true_length(start + 8, self._stated_length(length))
                yield start + 8, length
            elif name in (b"fmt ", b"auxi", b"ds64"):
                self.headers[name] = self._stream.read(min(length, _MOST_HEADER_BYTES))
            start += 8 + length
            if length % 2 and not _KNOWN_CHUNK.match(self._bytes(start)):  # some do not pad
                start += 1

    def _stated_length(self, length: int) -> int:
        wide = self.headers.get(b"ds64", b"")
        return int.from_bytes(wide[8:16], "little") if wide and length == _WRAP - 1 else length

    def _true_length(self, start: int, stated: int) -> int:
        left = self._size - start
        wrapped = range(stated, left + 1, _WRAP)
        length = next((each for each in wrapped if self._ends_samples(start + each)), left)
        if length != stated:
            if stated in (0, _WRAP - 1):
                cause = "the recorder never wrote the length"
            elif stated > length:
                cause = "the file is truncated, or the length is wrong"
            else:
                cause = "the length " + ("wrapped at 4 GiB" if length in wrapped else "is stale")
            self.warnings.append(
                f"The WAV header gives {stated:,} bytes of samples and the file holds {length:,}: "
                f"{cause}. All that it holds are read."
            )
        return length

    def _ends_samples(self, start: int) -> bool:
        """Whether the file ends here, or goes on with chunks."""
        while start + 8 <= self._size and not _KNOWN_CHUNK.match(self._bytes(start)):
            name, length = self._header(start)
            if not re.fullmatch(rb"\w[\w ]{3}", name):
                return False
            start += 8 + length + length % 2
        return start <= self._size + 1

    def _header(self, start: int) -> tuple[bytes, int]:
        name, length = struct.unpack(self.order + "4sI", self._bytes(start))
        return name, length

    def _bytes(self, start: int) -> bytes:
        self._stream.seek(start)
        return self._stream.read(8)


def _centre_hz(auxi: bytes) -> float | None:
    """SDR Console writes XML. The others follow SpectraVue: two times, then the frequency."""
    text = auxi.replace(b"\0", b"")
    if b"<?xml" in text[:8] or b"<SDR" in text:
        found = re.search(rb'RadioCenterFreq="(\d+)', text)
        return (float(found[1]) or None) if found else None
    return float(int.from_bytes(auxi[32:36], "little")) or None


def _open_other_audio(path: Path) -> Recording:
    """Wave64, FLAC and the like."""
    import soundfile

    try:
        info = soundfile.info(path)
    except soundfile.SoundFileError:
        raise _not_wav(path) from None
    _require_stereo(path, info.channels)
    is_float = info.subtype in ("FLOAT", "DOUBLE")
    if not is_float and not info.subtype.startswith("PCM"):
        raise FxmodelError(f"{path} is compressed ({info.subtype}): save it as PCM or float")

    def read(first: int, count: int) -> Array:
        try:
            pairs = soundfile.read(path, count, first, dtype="float64" if is_float else "int32")[0]
            return np.reshape(pairs, (count, 2))
        except (soundfile.SoundFileError, ValueError):
            raise _not_wav(path) from None

    recording = Recording(path, info.frames, read, 0 if is_float else 2.0**-31, info.samplerate)
    if "should be" in info.extra_info:
        return recording.warned("The header does not fit the file's length: it may be truncated.")
    return recording


def _require_stereo(path: Path, channels: int) -> None:
    if channels != 2:
        cause = "is real-only (mono)" if channels == 1 else f"has {channels} channels"
        raise FxmodelError(
            f"{path} {cause}: save I on the left and Q on the right of a stereo file"
        )


def _not_wav(path: Path) -> FxmodelError:
    return FxmodelError(f"{path} is truncated or is not WAV: copy it again, or give --format")
