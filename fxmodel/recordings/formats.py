"""Tells a recording's format from its name or its first bytes, and opens it."""

import re
from dataclasses import replace
from pathlib import Path

from fxmodel.errors import FxmodelError
from fxmodel.recordings.arrays import open_mat, open_npy
from fxmodel.recordings.raw import Body, interleaved
from fxmodel.recordings.recording import MAX_SAMPLES, Recording
from fxmodel.recordings.sample_types import TYPE_NAMES, SampleType, find_type
from fxmodel.recordings.sdriq import has_sdriq_header, open_sdriq
from fxmodel.recordings.sigmf import open_sigmf
from fxmodel.recordings.sigmf_files import ARCHIVES, is_described
from fxmodel.recordings.text import open_text
from fxmodel.recordings.wav import RIFF, open_wav
from fxmodel.support.files import STANDARD_STREAM, require_file

_OPENERS = {
    "wav": open_wav,
    "sigmf": open_sigmf,
    "sdriq": open_sdriq,
    "npy": open_npy,
    "mat": open_mat,
    "csv": open_text,
}
_ALIASES = {
    "wav": "wave rf64 w64 flac",
    "sigmf": "sigmf-meta sigmf-data sigmf-collection",
    "csv": "tsv txt text prn",
}
_CONTAINERS = {
    alias: name for name in _OPENERS for alias in (name, *_ALIASES.get(name, "").split())
}
_CHOICES = f"{TYPE_NAMES}, {', '.join(_OPENERS)}"
_REAL_ONLY = {"u8", "s8", "i8", "s16", "i16", "f32", "f64"}
_GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc(?![a-z\d])", re.I)
# SDR#, HDSDR, SDRuno and SDR++ put the centre frequency in the name.
_TUNED = re.compile(r"(?:SDRSharp|HDSDR|SDRuno|baseband)_(?:\d+_\d+Z_)?(\d+)(k?)Hz")


def open_recording(
    path: Path, given_format: str | None = None, swap_iq: bool = False, skip: int = 0
) -> Recording:
    """The longest capture, with a warning if the file has others."""
    captures = open_captures(path, given_format, swap_iq, skip)
    longest = max(captures, key=lambda capture: capture.samples)
    if len(captures) == 1:
        return longest
    return longest.warned(
        f"The file holds {len(captures)} captures, and only the longest is read: {longest.name}."
    )


def open_captures(
    path: Path, given_format: str | None = None, swap_iq: bool = False, skip: int = 0
) -> tuple[Recording, ...]:
    """Each stretch of the file that has its own tuning, less its first `skip` samples."""
    if not path.is_file() and (path == STANDARD_STREAM or path.is_fifo()):
        raise FxmodelError(
            f"a recording is read more than once, so {path} must be a file: save the samples "
            "first, or use `fxmodel stream` to correct a pipe"
        )
    if not path.exists() and Path(f"{path}.sigmf-meta").is_file():
        path = Path(f"{path}.sigmf-meta")
    is_empty = not require_file(path, "recording", 16 * MAX_SAMPLES)
    captures = [] if is_empty else _open(path, (given_format or "").strip())
    if not (longest := max((capture.samples for capture in captures), default=0)):
        raise FxmodelError(f"the recording {path} is empty: record it again")
    if longest > MAX_SAMPLES:
        raise FxmodelError(
            f"{path} has {longest:,} samples, over the limit of {MAX_SAMPLES:,}: split it"
        )
    if skip >= longest:
        raise FxmodelError(f"--skip {skip} leaves none of the {longest:,} samples of {path}")
    kept = [_as_asked(_as_named(each), swap_iq, skip) for each in captures if each.samples > skip]
    if dropped := len(captures) - len(kept):
        kept[0] = kept[0].warned(f"{dropped} capture(s) hold no sample past --skip {skip}.")
    return tuple(kept)


def _open(path: Path, given: str) -> list[Recording]:
    if given:
        name, _, detail = given.lstrip(".").partition(":")
        if name.lower() in _CONTAINERS:
            return _OPENERS[_CONTAINERS[name.lower()]](path, detail)
        if not (stored := find_type(given.lstrip("."))):
            raise FxmodelError(f"--format {given} is not known: use one of {_CHOICES}")
        return [_open_raw(path, stored, is_given=True)]
    suffix = path.suffix.lower().lstrip(".")
    if path.name.lower().endswith(ARCHIVES) or is_described(path):
        return open_sigmf(path, "")
    if container := _CONTAINERS.get(suffix) or _container_by_header(path):
        return _OPENERS[container](path, "")
    if stored := find_type(suffix) or (_GQRX.search(path.name) and find_type("cf32")):
        return [_open_raw(path, stored, is_given=False)]
    cause = (
        "usually means real-only samples" if suffix in _REAL_ONLY else "does not tell its format"
    )
    raise FxmodelError(f"the name of {path} {cause}: give --format, one of {_CHOICES}")


def _open_raw(path: Path, stored: SampleType, is_given: bool) -> Recording:
    data = path.with_suffix(".sigmf-data") if path.suffix == ".sigmf-meta" else path
    body = Body(data, [(0, require_file(data, "recording", 16 * MAX_SAMPLES))])
    recording = interleaved(data, body, stored, stored if is_given else None)
    if container := _container_by_header(data):
        return recording.warned(
            f"The file has a {container} header, which --format {stored} reads as samples: give "
            f"--format {container}."
        )
    return recording


def _container_by_header(path: Path) -> str | None:
    with path.open("rb") as stream:
        head = stream.read(32)
    matches = {
        "wav": RIFF.match(head),
        "sdriq": has_sdriq_header(head),
        "npy": head.startswith(b"\x93NUMPY"),
        "mat": head.startswith(b"MATLAB "),
    }
    return next((name for name, match in matches.items() if match), None)


def _as_named(capture: Recording) -> Recording:
    """With the rate and frequency in the file's name, where its contents give none."""
    rate = centre = None
    if gqrx := _GQRX.search(capture.path.name):
        centre, rate = float(gqrx[1]) or None, float(gqrx[2]) or None
    elif tuned := _TUNED.match(capture.path.name):
        centre = float(tuned[1]) * (1000 if tuned[2] else 1) or None
    return replace(capture, rate_hz=capture.rate_hz or rate, centre_hz=capture.centre_hz or centre)


def _as_asked(capture: Recording, swap_iq: bool, skip: int) -> Recording:
    kept = replace(capture.part(skip, capture.samples), skipped=skip)
    if swap_iq:
        return replace(kept, read=lambda first, count: kept.read(first, count)[:, ::-1])
    return kept
