"""SigMF recordings, split wherever the receiver was retuned."""

import hashlib
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from fxmodel.errors import FxmodelError
from fxmodel.recordings.raw import Body, interleaved
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.sample_types import SampleType, find_type, given_type
from fxmodel.recordings.sigmf_files import Dataset, datasets

_HASHED_BYTES = 1 << 20


def open_sigmf(path: Path, detail: str) -> list[Recording]:
    found, given = datasets(path), given_type(detail)
    return [
        capture
        for dataset in found
        for capture in _Reader(path, dataset, dataset.name if found[1:] else "").captures(given)
    ]


class _Reader:
    def __init__(self, path: Path, dataset: Dataset, name: str) -> None:
        self._path, self._data, self._name = path, dataset.data, name
        self._where = f"{name} in {path}" if name else str(path)
        self._metadata, self._global = dataset.metadata, dataset.metadata["global"]
        self._captures = self._list("captures") or [{}]
        self._warnings: list[str] = []
        starts = [self._count(each, "core:sample_start") for each in self._captures]
        if starts != sorted(starts):
            raise FxmodelError(f"{self._where}: sort the captures by core:sample_start")
        # The specification counts from core:offset in one place, and from the file in another.
        self._offset = self._count(self._global, "core:offset")
        self._starts = [start - self._offset * (starts[0] >= self._offset) for start in starts]

    def captures(self, given: SampleType | None) -> Iterator[Recording]:
        marked, channels = self._layout()
        self._check_hash()
        body = self._body(2 * (given or marked).size * channels)
        whole = interleaved(self._path, body, marked, given, "sigmf")
        samples = whole.samples // channels
        self._check_length(samples)
        whole = replace(whole, rate_hz=self._hertz(self._global, "core:sample_rate"))
        tunings = self._tunings(samples)
        stops = [start for start, _ in tunings[1:]] + [samples]
        for channel in range(channels):
            stream = _channel(whole, channel, channels).warned(*dict.fromkeys(self._warnings))
            for n, ((start, centre), stop) in enumerate(zip(tunings, stops, strict=True), start=1):
                capture = f"capture {n}" + (f" at {centre / 1e6:.9g} MHz" if centre else "")
                names = self._name, f"channel {channel}" * (channels > 1), capture * bool(stops[1:])
                name = ", ".join(filter(None, names))
                yield replace(stream.part(start, stop), centre_hz=centre, name=name)

    def _layout(self) -> tuple[SampleType, int]:
        datatype = str(self._global.get("core:datatype")).strip().lower()
        channels = self._count(self._global, "core:num_channels") or 1
        if datatype[:1] not in ("c", "r") or not (marked := find_type("c" + datatype[1:])):
            raise FxmodelError(
                f"{self._where}: core:datatype is {self._global.get('core:datatype')!r:.40}: it "
                'must be a type such as "ci16_le"'
            )
        if channels > self._data.size:
            raise FxmodelError(f"{self._where}: core:num_channels is {channels}: correct it")
        if datatype[0] == "c":
            return marked, channels
        if channels != 2:
            raise FxmodelError(f"{self._where} is real-only ({datatype}): record both I and Q")
        self._warnings.append("The two real channels are read as I and Q.")
        return marked, 1

    def _body(self, sample_bytes: int) -> Body:
        source, offset, size = self._data
        end = offset + size - self._count(self._global, "core:trailing_bytes")
        headers = [self._count(each, "core:header_bytes") for each in self._captures]
        pieces, taken = [], 0
        for start, header in zip(self._starts, headers, strict=True):
            if header:
                pieces.append((offset, (start - taken) * sample_bytes))
                offset, taken = sum(pieces[-1]) + header, start
        pieces.append((offset, end - offset))
        return Body(source, [(at, min(length, end - at)) for at, length in pieces if at < end])

    def _tunings(self, samples: int) -> list[tuple[int, float | None]]:
        """Where each starts, and its frequency. A change of gain can move the mismatch too."""

        def setting(capture: dict[str, Any]) -> tuple[float | None, list[Any]]:
            gains = [value for key, value in sorted(capture.items()) if "gain" in key.lower()]
            return self._hertz(capture, "core:frequency"), gains

        latest = dict(zip([0, *self._starts[1:]], self._captures, strict=True))
        starts = [start for start in latest if start < max(samples, 1)]
        groups = groupby(starts, lambda start: setting(latest[start]))
        return [(next(group), centre) for (centre, _), group in groups]

    def _check_hash(self) -> None:
        if not (stated := self._global.get("core:sha512")):
            return
        source, offset, size = self._data
        body, digest = Body(source, [(offset, size)]), hashlib.sha512()
        for first in range(0, size, _HASHED_BYTES):
            digest.update(body.read(first, min(_HASHED_BYTES, size - first)).data)
        if digest.hexdigest() != str(stated).strip().lower():
            raise FxmodelError(
                f"{self._where} is truncated or changed: its data does not match core:sha512. "
                "Copy it again, or read the data file with --format"
            )

    def _check_length(self, samples: int) -> None:
        notes = self._list("annotations")
        starts = [self._count(note, "core:sample_start") for note in notes]
        offset = self._offset * (min(starts, default=0) >= self._offset)
        ends = [
            start - offset + self._count(note, "core:sample_count")
            for start, note in zip(starts, notes, strict=True)
        ]
        if (described := max(ends + self._starts)) > samples:
            self._warnings.append(
                f"The metadata reaches sample {described:,} and the data has {samples:,}: it may "
                "be truncated."
            )

    def _list(self, key: str) -> list[dict[str, Any]]:
        items = self._metadata.get(key) or []
        items = [items] if isinstance(items, dict) else items  # as MATLAB writes a list of one
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise FxmodelError(f'{self._where}: "{key}" must be a list of objects')
        return items

    def _count(self, fields: dict[str, Any], key: str) -> int:
        value = fields.get(key) or 0
        with suppress(TypeError, ValueError, OverflowError):
            if 0 <= int(value) < 1 << 64 and float(value).is_integer():
                return int(value)
        raise FxmodelError(f"{self._where}: {key} is {value!r:.40}: it must be a whole number")

    def _hertz(self, fields: dict[str, Any], key: str) -> float | None:
        value = fields.get(key) or 0
        with suppress(TypeError, ValueError, OverflowError):
            if math.isfinite(hertz := float(value)):
                return hertz if hertz > 0 else None
        self._warnings.append(f"{key} is {value!r:.40}, which is no number, so it is ignored.")
        return None


def _channel(whole: Recording, channel: int, channels: int) -> Recording:
    return replace(
        whole,
        samples=whole.samples // channels,
        read=lambda first, count: whole.read(first * channels, count * channels)[channel::channels],
    )
