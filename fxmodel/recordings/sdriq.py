"""SDRangel's recordings."""

import struct
import zlib
from dataclasses import replace
from pathlib import Path

from fxmodel.errors import FxmodelError
from fxmodel.recordings.raw import Body, interleaved
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.sample_types import SampleType, given_type

# Rate, centre frequency, start time, bits in a value, filler, and a CRC-32 of these.
_HEADER = struct.Struct("<IQQIII")
_VALUE_BYTES = {16: 2, 24: 4}


def has_sdriq_header(head: bytes) -> bool:
    if len(head) < _HEADER.size:
        return False
    *_, bits, _, crc = _HEADER.unpack_from(head)
    return bits in _VALUE_BYTES and crc == zlib.crc32(head[: _HEADER.size - 4])


def open_sdriq(path: Path, detail: str) -> list[Recording]:
    with path.open("rb") as stream:
        head = stream.read(_HEADER.size)
    rate, centre, _, bits, _, _ = _HEADER.unpack(head.ljust(_HEADER.size, b"\0"))
    if bits not in _VALUE_BYTES or len(head) < _HEADER.size:
        raise FxmodelError(
            f"{path} has no SDRangel header that gives 16 or 24 bits: copy it again, or read it "
            "with --format cs16 or cs32, and --skip 8"
        )
    body, given = Body(path, [(len(head), path.stat().st_size - len(head))]), given_type(detail)
    recording = interleaved(path, body, SampleType("s", _VALUE_BYTES[bits]), given, "sdriq")
    step = recording.step if given else 2.0 ** (1 - bits)
    recording = replace(recording, step=step, rate_hz=rate or None, centre_hz=centre or None)
    if not has_sdriq_header(head):
        recording = recording.warned(
            f"The SDRangel header fails its checksum, so its rate of {rate} Hz may be wrong: "
            "--rate overrides it."
        )
    return [recording]
