"""Reading users' text, and writing results without losing or half-writing anything."""

import codecs
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fnmatch import fnmatch
from hashlib import file_digest
from pathlib import Path

from fxmodel.errors import FxmodelError

MAX_TEXT_BYTES = 1 << 20
# Lists what fxmodel wrote into a folder, so that a later run can tell it from the user's work.
RECEIPT = ".fxmodel-files"
STANDARD_STREAM = Path("-")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path, what: str, max_bytes: int) -> int:
    """The size of a file that exists and is not too large."""
    if not path.is_file():
        cause = "is a folder" if path.is_dir() else "does not exist"
        raise FxmodelError(f"the {what} {path} {cause}: check the path")
    size = path.stat().st_size
    if size > max_bytes:
        raise FxmodelError(
            f"the {what} {path} has {size:,} bytes, over the limit of {max_bytes:,}: "
            "check that it is the right file, or shorten it"
        )
    return size


def read_text(path: Path, what: str, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """A small text file, in whichever encoding and line ending it was saved."""
    require_file(path, what, max_bytes)
    try:
        text = decode_text(path.read_bytes())
    except OSError as error:
        raise FxmodelError(f"cannot read the {what} {path}: {error.strerror}") from None
    if "\0" in text:
        raise FxmodelError(f"the {what} {path} is not text: save it as UTF-8 text")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def decode_text(raw: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, errors="replace")
    for zeros, encoding in ((raw[1::2], "utf-16-le"), (raw[::2], "utf-16-be")):
        if zeros.count(0) > 0.9 * len(zeros):
            return raw.decode(encoding, errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every code page; only comments and titles can differ.
        return raw.decode("cp1252", errors="replace")


def write_files(files: dict[str, str], folder: Path) -> list[str]:
    """Write text files with Unix line endings, and return their names."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
    return list(files)


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return file_digest(stream, "sha256").hexdigest()


@contextmanager
def output_folder(
    target: Path, force: bool = False, replaces: str = "", inputs: Sequence[Path] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `target` once all are written.

    A file in `target` is replaced only if fxmodel wrote it and it is unchanged, or with `force`.
    Unchanged files from an earlier run that match the pattern `replaces` go too. `inputs` stay.
    """
    if target == STANDARD_STREAM:
        raise FxmodelError(
            "--out takes a folder, and `-` is not standard output here: name a folder, or use "
            "`fxmodel stream` to write corrected samples into a pipe"
        )
    existing = next(folder for folder in (target, *target.absolute().parents) if folder.exists())
    if not existing.is_dir():
        raise FxmodelError(f"{existing} is a file: give --out a folder")
    scratch = Path(tempfile.mkdtemp(prefix=".fxmodel-", dir=existing)).absolute()
    try:
        yield scratch
        for path in inputs:
            if path.resolve().parent == target.resolve() and (scratch / path.name).exists():
                raise FxmodelError(
                    f"the result would replace its input {path}: choose another --out"
                )
        _publish(scratch, target, force, replaces)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _publish(scratch: Path, target: Path, force: bool, replaces: str) -> None:
    written = {
        path.relative_to(scratch).as_posix(): sha256(path)
        for path in sorted(scratch.rglob("*"))
        if path.is_file()
    }
    receipt = _read_receipt(target)
    for name, digest in written.items():
        path = target / name
        blocker = next((p for p in path.parents if p.is_file()), path if path.is_dir() else None)
        if blocker:
            raise FxmodelError(f"{blocker} is in the way of {path}: choose another --out")
        if path.exists() and not force and sha256(path) not in (digest, receipt.get(name)):
            raise FxmodelError(
                f"{path} exists, and is not as fxmodel left it: "
                "choose another --out, or pass --force to replace it"
            )
    for name in [name for name in receipt if name not in written and fnmatch(name, replaces)]:
        path, digest = target / name, receipt.pop(name)
        if (
            path.is_file()
            and path.resolve().is_relative_to(target.resolve())
            and sha256(path) == digest
        ):
            path.unlink()
    lines = (f"{digest}  {name}\n" for name, digest in sorted((receipt | written).items()))
    (scratch / RECEIPT).write_text("".join(lines), encoding="utf-8", newline="\n")
    for name in (*written, RECEIPT):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).replace(target / name)


def _read_receipt(folder: Path) -> dict[str, str]:
    if not (folder / RECEIPT).is_file():
        return {}
    lines = (folder / RECEIPT).read_text(encoding="utf-8", errors="replace").splitlines()
    return {name: digest for digest, _, name in (line.partition("  ") for line in lines)}
