"""Configurations as TOML files."""

import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from fxmodel.config import Config
from fxmodel.config.checks import reject_unknown
from fxmodel.config.schema import from_tables, to_tables
from fxmodel.design import design_for
from fxmodel.errors import FxmodelError
from fxmodel.support.files import read_text
from fxmodel.training.reader import read_training

_WINDOWS_PATH = re.compile(r"""^(\s*(?:training\.)?file\s*=\s*)"([^"\n]*\\[^"\n]*)\"""", re.M)
_PASTED_SPACE = re.compile(r"\u00a0(?==)|(?<==)\u00a0")
_PAIR_ON_FOUR_LINES = re.compile(r"\[\n +(\S+),\n +(\S+),\n +\]")


def load_config(path: str | PathLike[str]) -> Config:
    """Read a TOML configuration. Any key left out keeps its default."""
    return read_config(Path(path))


def read_config(path: Path, method: str | None = None) -> Config:
    """`method` is the command line's, which the file's estimator.track may rest on."""
    tables = config_tables(path)
    try:
        estimator = tables.get("estimator")
        if method and isinstance(estimator, dict) and estimator.get("track"):
            estimator.setdefault("method", method)
        if isinstance(tables.get("training"), dict):
            _inline_training_file(tables["training"], path.parent)
        cfg = from_tables(tables)
        design_for(cfg)  # refuses what only the derived formats show to be impossible
    except FxmodelError as error:
        raise FxmodelError(f"{path}: {error}") from None
    return cfg


def config_tables(path: Path) -> dict[str, Any]:
    """The keys that the file itself sets, unchecked."""
    text = _PASTED_SPACE.sub(" ", read_text(path, "configuration"))
    try:
        return tomllib.loads(_WINDOWS_PATH.sub(_with_forward_slashes, text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FxmodelError(
            f"{path} is not valid TOML: {error}. Write `key = value`, with straight quotes around "
            "text and a point in decimals"
        ) from None


def config_text(cfg: Config) -> str:
    """TOML that stands alone: every key, and the training's samples in place of its file."""
    import tomli_w

    return _PAIR_ON_FOUR_LINES.sub(r"[\1, \2]", tomli_w.dumps(to_tables(cfg)))


def _with_forward_slashes(match: re.Match[str]) -> str:
    # TOML would read the "\t" of "data\training.csv" as a tab.
    return match[1] + '"' + re.sub(r"\\(?!u[0-9a-fA-F]{4})\\?", "/", match[2]) + '"'


def _inline_training_file(training: dict[str, Any], folder: Path) -> None:
    reject_unknown(training, ["file", *vars(Config().training)], "in [training]")
    if "file" not in training:
        return
    name = training.pop("file")
    if not isinstance(name, str) or "\0" in name:
        raise FxmodelError(f'training.file is {name!r}: it must be a path, such as "pilots.csv"')
    if "samples" in training:
        raise FxmodelError("training.file and training.samples are both set: keep one")
    training["samples"] = read_training(folder / Path(name.replace("\\", "/")).expanduser())
