"""Tells a recording's format from its name, and opens it."""

from dataclasses import replace
from pathlib import Path

from fxmodel.errors import FxmodelError
from fxmodel.recordings.containers import COMPRESSED, open_npy, open_sigmf, open_wav
from fxmodel.recordings.raw import likelier_format, open_raw
from fxmodel.recordings.recording import MAX_SAMPLES, Recording
from fxmodel.support.files import require_file

_NAMES = {
    "cu8": "uc8 complex16u",
    "cs8": "ci8 sc8 c8 complex16s",
    "cs16": "ci16 ci16_le sc16 c16 cshort complex32s",
    "cs32": "ci32 ci32_le sc32",
    "cf32": "cf32_le fc32 cfile complex",
    "cf64": "cf64_le fc64",
    "wav": "wave",
    "npy": "",
    "sigmf": "sigmf-meta sigmf-data",
}
_FORMATS = {alias: name for name, aliases in _NAMES.items() for alias in (name, *aliases.split())}
_CONTAINERS = {"sigmf": open_sigmf, "wav": open_wav, "npy": open_npy}
_REAL_ONLY = {"u8", "s8", "i8", "s16", "i16", "f32", "f64"}


def open_recording(
    path: Path, given_format: str | None = None, swap_iq: bool = False, skip: int = 0
) -> Recording:
    """The longest capture, with a warning if the file has others."""
    return max(open_captures(path, given_format, swap_iq, skip), key=lambda each: each.samples)


def open_captures(
    path: Path, given_format: str | None = None, swap_iq: bool = False, skip: int = 0
) -> tuple[Recording, ...]:
    """Each stretch of the file that has its own tuning, less its first `skip` samples."""
    recording = _open(path, given_format, swap_iq)
    if skip >= recording.samples:
        raise FxmodelError(
            f"--skip {skip} leaves none of the {recording.samples} samples: lower it"
        )
    return (recording.after(skip),)


def _open(path: Path, given_format: str | None, swap_iq: bool) -> Recording:
    if not path.exists() and Path(f"{path}.sigmf-meta").is_file():
        path = Path(f"{path}.sigmf-meta")
    if not require_file(path, "recording", 16 * MAX_SAMPLES):
        raise FxmodelError(f"the recording {path} is empty: record it again")
    name = _format_of(path, given_format)
    if name in _CONTAINERS:
        recording = _CONTAINERS[name](path)
    elif not given_format and (other := likelier_format(path, name)):
        raise FxmodelError(
            f"{path} is named as {name} but reads like {other}: say which with --format"
        )
    else:
        recording = open_raw(
            path.with_suffix(".sigmf-data") if path.suffix == ".sigmf-meta" else path, name
        )
    if not recording.samples:
        raise FxmodelError(f"the recording {path} is empty: record it again")
    if recording.samples > MAX_SAMPLES:
        raise FxmodelError(
            f"{path} has {recording.samples:,} samples, over the limit of {MAX_SAMPLES:,}: split it"
        )
    if swap_iq:
        return replace(recording, read=lambda first, count: recording.read(first, count)[:, ::-1])
    return recording


def _format_of(path: Path, given: str | None) -> str:
    name = (given or path.suffix).lower().lstrip(".")
    if not given and path.name.lower().endswith(COMPRESSED):
        return "sigmf"
    if name in _FORMATS:
        return _FORMATS[name]
    choices = ", ".join(_NAMES)
    if given:
        raise FxmodelError(f"--format {given} is not known: use one of {choices}")
    cause = "usually means real-only samples" if name in _REAL_ONLY else "does not tell its format"
    raise FxmodelError(f"the name of {path} {cause}: give --format, one of {choices}")
