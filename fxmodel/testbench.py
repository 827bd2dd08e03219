"""For your own testbench: stored vectors, each part's bit-true model, and a cocotb scoreboard."""

from os import PathLike
from pathlib import Path

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.vectors import store
from fxmodel.vectors.layout import Fields, layout
from fxmodel.verification.models import (
    compensator,
    core,
    estimator,
    moments,
    projection,
    q_matrix,
    receiver,
    reciprocal,
    square_root,
)
from fxmodel.verification.scoreboard import Scoreboard
from fxmodel.words.arithmetic import Codes

__all__ = [
    "Scoreboard",
    "Vectors",
    "compensator",
    "core",
    "estimator",
    "moments",
    "projection",
    "q_matrix",
    "read_vectors",
    "receiver",
    "reciprocal",
    "square_root",
]


class Vectors:
    """A vector set. `cases` and `tables` are lists of names, and each case starts from a reset."""

    def __init__(self, stored: store.VectorSet) -> None:
        self.cfg, self.seed = stored.cfg, stored.seed
        self._cases, self._layout = {case.name: case for case in stored.cases}, layout(stored.cfg)
        self.cases, self.tables = list(self._cases), list(self._layout)

    def formats(self, table: str) -> Fields:
        """Each field's `bits`, `fraction` and `signed`."""
        _require(table, "table", self.tables)
        return dict(self._layout[table])

    def table(self, table: str, case: str | None = None) -> dict[str, Codes]:
        """Each field's codes, in one case or else in all of them in turn."""
        fields = self.formats(table)
        if case is not None:
            _require(case, "case", self.cases)
        parts = [self._cases[name].tables[table] for name in ([case] if case else self.cases)]
        return dict(zip(fields, np.hstack(parts), strict=True))


def read_vectors(folder: str | PathLike[str]) -> Vectors:
    """Of a folder that `fxmodel vectors` wrote, or an export's vectors/."""
    return Vectors(store.read_vectors(Path(folder)))


def _require(name: str, kind: str, names: list[str]) -> None:
    if name not in names:
        raise FxmodelError(f"the vector set has no {kind} {name!r}: choose from {', '.join(names)}")
