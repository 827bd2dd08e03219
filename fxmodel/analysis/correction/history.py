"""The estimate against time, as rows of frames.csv and as points to plot."""

from collections import Counter
from typing import TextIO

import numpy as np

from fxmodel.reference.estimators import gain_and_phase
from fxmodel.words.arithmetic import Codes, Flags, Signal

FLAGS = ("low_energy", "out_of_range", "cut_short")
HEADER = ",".join(("position", "gain_db", "phase_deg", *FLAGS))
MOST_ROWS = 1 << 14
_POINTS = 2048


class History:
    """Of one capture, which begins at sample `offset` of the output. One row in `every` is kept."""

    def __init__(self, log: TextIO, samples: int, offset: int, every: int) -> None:
        self.used = self.restarts = 0
        self._jumps, self._updates, self._last = 0.0, 0, np.zeros(0, complex)
        self.unused = Counter(dict.fromkeys(FLAGS, 0))
        self._log, self._samples, self._offset, self._every = log, samples, offset, every
        self._rows = 0
        self._positions = np.full(_POINTS + 1, -1)
        self._nu = np.zeros(_POINTS + 1, dtype=complex)

    @property
    def curve(self) -> tuple[Codes, Signal]:
        """Positions and estimates. The last is the last that the core made."""
        filled = self._positions >= 0
        return self._positions[filled], self._nu[filled]

    def add_estimates(self, positions: Codes, nu: Signal) -> None:
        slots = positions * _POINTS // self._samples
        last = np.diff(slots, append=_POINTS + 1) > 0
        self._positions[slots[last]], self._nu[slots[last]] = positions[last], nu[last]

    @property
    def jumps(self) -> float:
        """The squared steps that the estimate took at its restarts, as a mean over all updates."""
        return self._jumps / max(self._updates, 1)

    def add_restarts(self, nu: Signal, restarted: Flags) -> None:
        steps = np.diff(nu, prepend=np.append(self._last, nu[:1])[:1])[restarted]
        self.restarts, self._updates = self.restarts + len(steps), self._updates + len(nu)
        self._jumps += float(np.sum(np.abs(steps) ** 2))
        self._last = np.append(self._last, nu[-1:])[-1:]

    def add_rows(self, positions: Codes, nu: Signal, flags: Flags) -> None:
        self.used += int(np.count_nonzero(~flags.any(axis=0)))
        self.unused.update(dict(zip(FLAGS, flags.sum(axis=1).tolist(), strict=True)))
        kept = np.s_[-self._rows % self._every :: self._every]
        self._rows += len(positions)
        rows = np.vstack(
            [positions[kept] + self._offset, *gain_and_phase(nu[kept]), flags[:, kept]]
        )
        self._log.write("%d,%.5f,%.5f,%d,%d,%d\n" * rows.shape[1] % tuple(rows.T.ravel().tolist()))
