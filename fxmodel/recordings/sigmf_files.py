"""Finds the metadata and data of SigMF recordings: loose, in a collection or in an archive.

The sigmf package reads one recording of an archive, with the metadata of another.
"""

import json
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.support.files import decode_text, read_text
from fxmodel.words.arithmetic import Array

ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_META, _DATA = ".sigmf-meta", ".sigmf-data"
_MAX_METADATA_BYTES = 1 << 26
_MAX_UNPACKED_BYTES = 1 << 30  # a compressed archive is unpacked in memory


class Extent(NamedTuple):
    source: Path | Array
    offset: int
    size: int


class Dataset(NamedTuple):
    name: str
    metadata: dict[str, Any]
    data: Extent


def datasets(path: Path) -> list[Dataset]:
    if path.name.lower().endswith(ARCHIVES):
        return _archived(path)
    if path.suffix.lower() != ".sigmf-collection":
        return [_loose(path if path.suffix.lower() == _META else path.with_suffix(_META))]
    text = read_text(path, "SigMF collection", _MAX_METADATA_BYTES)
    streams = _parsed(text, str(path), "collection")["collection"].get("core:streams")
    try:
        names = [each["name"] if isinstance(each, dict) else each[0] for each in streams]
    except (TypeError, LookupError):
        names = []
    if not names:
        raise FxmodelError(f"{path} names no recording in core:streams: give a {_META} file")
    return [_loose(path.parent / f"{name}{_META}") for name in names]


def is_described(path: Path) -> bool:
    """Whether metadata beside a file names it as its non-conforming dataset."""
    if not (meta := path.with_suffix(_META)).is_file():
        return False
    text = read_text(meta, "SigMF metadata", _MAX_METADATA_BYTES)
    return bool(re.search(rf'"core:dataset"\s*:\s*"{re.escape(path.name)}"', text))


def _loose(meta: Path) -> Dataset:
    metadata = _parsed(read_text(meta, "SigMF metadata", _MAX_METADATA_BYTES), str(meta), "global")
    files = [meta.parent / name for name in _data_names(meta.name, metadata)]
    data = next((each for each in files if each.is_file() and each.stat().st_size), None)
    if not data:
        raise FxmodelError(f"{files[0]} is missing or empty: copy it too")
    return Dataset(meta.stem, metadata, Extent(data, 0, data.stat().st_size))


def _archived(path: Path) -> list[Dataset]:
    try:
        members = dict(_zip_members(path) if path.suffix.lower() == ".zip" else _tar_members(path))
    except (tarfile.TarError, zipfile.BadZipFile, lzma.LZMAError, zlib.error, EOFError,
            OSError, RuntimeError) as error:  # fmt: skip
        raise FxmodelError(
            f"{path} is truncated or is not valid SigMF ({str(error).splitlines()[0]}): copy it "
            "again, or unpack it"
        ) from None
    found = []
    for meta, (source, offset, size) in members.items():
        if meta.suffix != _META or meta.name.startswith("._"):  # macOS adds the second kind
            continue
        size = min(size, _MAX_METADATA_BYTES)
        raw = np.fromfile(path, np.uint8, size, offset=offset) if source is path else source
        metadata = _parsed(decode_text(bytes(raw)), f"{meta} in {path}", "global")
        names = [meta.parent / name for name in _data_names(meta.name, metadata)]
        if not (data := next((members[name] for name in names if name in members), None)):
            raise FxmodelError(f"{path} lacks {names[0]}: pack it too")
        found.append(Dataset(meta.stem, metadata, data))
    if not found:
        raise FxmodelError(f"{path} is not valid SigMF (it holds no {_META} file): pack it too")
    return found


def _tar_members(path: Path) -> Iterator[tuple[PurePosixPath, Extent]]:
    with tarfile.open(path) as archive:
        members = [each for each in archive if each.isfile()]
        in_place = getattr(archive.fileobj, "raw", None) and not any(m.sparse for m in members)
        for member in members:
            yield PurePosixPath(member.name), (
                Extent(path, member.offset_data, member.size)
                if in_place
                else _unpacked(path, sum(m.size for m in members), archive.extractfile, member)
            )  # fmt: skip


def _zip_members(path: Path) -> Iterator[tuple[PurePosixPath, Extent]]:
    with zipfile.ZipFile(path) as archive:
        total = sum(member.file_size for member in archive.infolist())
        for member in archive.infolist():
            yield PurePosixPath(member.filename), _unpacked(path, total, archive.open, member)


def _unpacked(path: Path, total: int, opener: Callable[[Any], Any], member: Any) -> Extent:
    if total > _MAX_UNPACKED_BYTES:
        raise FxmodelError(
            f"{path} unpacks to {total:,} bytes, over the limit of {_MAX_UNPACKED_BYTES:,}: "
            "unpack it first"
        )
    stream: IO[bytes]
    with opener(member) as stream:
        raw = np.frombuffer(stream.read(), np.uint8)
    return Extent(raw, 0, len(raw))


def _data_names(meta: str, metadata: dict[str, Any]) -> list[str]:
    """The dataset lies beside its metadata, whatever folder core:dataset may give."""
    stated = re.split(r"[/\\]", str(metadata["global"].get("core:dataset") or ""))[-1]
    return [name for name in (stated, meta[: -len(_META)] + _DATA) if name]


def _parsed(text: str, where: str, section: str) -> dict[str, Any]:
    try:
        metadata = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FxmodelError(
            f"{where} is truncated or is not valid JSON ({error}): mend it, or read the data file "
            "with --format"
        ) from None
    if not isinstance(metadata, dict) or not isinstance(metadata.get(section), dict):
        raise FxmodelError(f'{where} is not valid SigMF: it needs a "{section}" object')
    return metadata
