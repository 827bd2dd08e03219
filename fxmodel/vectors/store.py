"""Vector sets on disk: one $readmemh file a table, and a manifest."""

import json
from dataclasses import dataclass
from hashlib import sha256
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from fxmodel.config import Config
from fxmodel.config.schema import from_tables, to_tables
from fxmodel.errors import FxmodelError
from fxmodel.support.files import read_text, require_file
from fxmodel.vectors.golden import Case, Stimulus, golden_case
from fxmodel.vectors.layout import Fields, layout
from fxmodel.vectors.stimuli import standard_stimuli
from fxmodel.words.arithmetic import Codes
from fxmodel.words.packing import unpack

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
MAX_TABLE_BYTES = 1 << 28
_PACKING = "one hexadecimal word a line; two's complement fields at their offsets; cases in order"


@dataclass(frozen=True)
class VectorSet:
    cfg: Config
    seed: int
    cases: list[Case]


def make_vectors(cfg: Config, seed: int, stimuli: dict[str, Stimulus] | None = None) -> VectorSet:
    stimuli = stimuli or standard_stimuli(cfg, seed)
    return VectorSet(cfg, seed, [golden_case(name, each, cfg) for name, each in stimuli.items()])


def hex_lines(table: Codes, fields: Fields) -> bytes:
    """Each column of `table` as one line, packed as `packing.pack` does."""
    digits = np.zeros(
        (-(-sum(word.bits for word in fields.values()) // 4), table.shape[1]), np.uint8
    )
    offset = 0
    for codes, word in zip(table, fields.values(), strict=True):
        bits = codes & ((1 << word.bits) - 1)
        for digit in range(offset // 4, (offset + word.bits + 3) // 4):
            shift = 4 * digit - offset
            digits[digit] |= (bits >> shift if shift >= 0 else bits << -shift).astype(np.uint8) & 15
        offset += word.bits
    lines = np.pad(digits[::-1].T, ((0, 0), (0, 1)), constant_values=16)
    return lines.tobytes().translate(bytes.maketrans(bytes(range(17)), b"0123456789abcdef\n"))


def write_vectors(vectors: VectorSet, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tables = {}
    for name, fields in layout(vectors.cfg).items():
        content = b"".join(hex_lines(case.tables[name], fields) for case in vectors.cases)
        (folder / f"{name}.hex").write_bytes(content)
        tables[name] = {
            "sha256": sha256(content).hexdigest(),
            "rows": [case.tables[name].shape[1] for case in vectors.cases],
            "fields": _described(fields),
        }
    config = to_tables(vectors.cfg)
    manifest = {
        "version": FORMAT_VERSION,
        "seed": vectors.seed,
        "packing": _PACKING,
        "cases": [case.name for case in vectors.cases],
        "config": config,
        "config_sha256": _digest(config),
        "tables": tables,
    }
    (folder / MANIFEST).write_bytes(json.dumps(manifest, indent=1).encode() + b"\n")


def read_vectors(folder: Path) -> VectorSet:
    if not (folder / MANIFEST).is_file():
        raise FxmodelError(
            f"{folder} has no {MANIFEST}: give a folder that `fxmodel vectors` wrote"
        )
    try:
        manifest = json.loads(read_text(folder / MANIFEST, "manifest"))
        version = manifest["version"]
        if version == FORMAT_VERSION:
            return _read_set(manifest, folder)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = error if isinstance(error, FxmodelError) else f"{MANIFEST} is malformed ({error!r})"
        raise FxmodelError(
            f"the vector set in {folder} is damaged: {cause}. Write it again with `fxmodel vectors`"
        ) from None
    raise FxmodelError(
        f"the vector set in {folder} has version {version!r}, and this fxmodel reads version "
        f"{FORMAT_VERSION}: upgrade fxmodel"
    )


def _read_set(manifest: dict[str, Any], folder: Path) -> VectorSet:
    if _digest(manifest["config"]) != manifest["config_sha256"]:
        raise FxmodelError("its configuration does not match its checksum")
    cfg, seed = from_tables(manifest["config"]), manifest["seed"]
    cases = [Case(str(name), {}) for name in manifest["cases"]]
    if not cases or not isinstance(seed, int) or seed < 0:
        raise FxmodelError("it lists no cases, or no seed")
    for name, fields in layout(cfg).items():
        entry = manifest["tables"][name]
        codes = _read_table(folder / f"{name}.hex", entry, fields)
        rows = entry["rows"]
        if len(rows) != len(cases) or min(rows) < 0 or sum(rows) != codes.shape[1]:
            raise FxmodelError(f"{name}.hex does not have the rows that the manifest lists")
        for case, part in zip(cases, np.split(codes, np.cumsum(rows)[:-1], axis=1), strict=True):
            case.tables[name] = part
    return VectorSet(cfg, seed, cases)


def _read_table(path: Path, entry: dict[str, Any], fields: Fields) -> Codes:
    require_file(path, "table", MAX_TABLE_BYTES)
    content = path.read_bytes().replace(b"\r\n", b"\n")  # as git may check it out on Windows
    if sha256(content).hexdigest() != entry["sha256"]:
        raise FxmodelError(f"{path.name} does not match its checksum")
    if entry["fields"] != _described(fields):
        raise FxmodelError(f"the fields of {path.name} do not fit the configuration")
    rows = [unpack(int(line, 16), fields.values()) for line in content.split()]
    return np.array(rows, dtype=np.int64).reshape(-1, len(fields)).T


def _described(fields: Fields) -> dict[str, dict[str, int]]:
    offsets = accumulate((word.bits for word in fields.values()), initial=0)
    return {
        name: {"offset": offset, **vars(word)}
        for (name, word), offset in zip(fields.items(), offsets, strict=False)
    }


def _digest(config: Any) -> str:
    return sha256(json.dumps(config, sort_keys=True).encode()).hexdigest()
