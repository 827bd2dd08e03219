"""What a running stream has to tell."""

import os
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fxmodel.reference.estimators import gain_and_phase

_TERMINAL_SECONDS = 0.5
_LOG_SECONDS = 1, 10  # a log gets its first line soon, and the others seldom


@dataclass
class Status:
    samples: int = 0
    outputs: int = 0
    nu: complex = 0
    clipped: int = 0  # input samples at or near the ADC's rails
    saturated: int = 0  # inside the receiver
    output_clipped: int = 0
    restarts: int = 0

    def report(self) -> dict[str, Any]:
        gain_db, phase_deg = (float(each) + 0.0 for each in gain_and_phase(self.nu))
        counts = {name: count for name, count in vars(self).items() if name != "nu"}
        return {"gain_db": gain_db, "phase_deg": phase_deg, **counts}

    def __str__(self) -> str:
        return (
            "{samples:,} samples: gain {gain_db:+z.3f} dB, phase {phase_deg:+z.2f} deg, "
            "clipped {clipped:,} in and {output_clipped:,} out, restarts {restarts:,}"
        ).format_map(self.report())


class Display:
    """Standard error: one line that changes on a terminal, or else a line now and then."""

    def __init__(self, silent: bool = False) -> None:
        self._silent = silent
        self._terminal = bool(sys.stderr and sys.stderr.isatty())
        self._due = 0.0
        self._shown = 0  # characters of the line that changes

    def show(self, status: Status) -> None:
        now = time.monotonic()
        first, later = (_TERMINAL_SECONDS,) * 2 if self._terminal else _LOG_SECONDS
        self._due = self._due or now + first
        if now < self._due:
            return
        self._due = now + later
        if self._terminal:
            line, room = str(status), _columns() - 1
            self._replace_line(line if len(line) <= room else line.partition(": ")[2][:room])
        else:
            self._write(f"{status}\n")

    def note(self, text: str) -> None:
        self.clear()
        self._write(f"{text}\n")

    def clear(self) -> None:
        if self._shown:
            self._replace_line("")

    def _replace_line(self, line: str) -> None:
        # The cursor goes back, so that a decoder on the same terminal writes over the line.
        self._write(f"\r{line.ljust(self._shown)}\r")
        self._shown = len(line)

    def _write(self, text: str) -> None:
        if sys.stderr and not self._silent:
            with suppress(OSError):  # the samples matter more
                print(text, end="", file=sys.stderr, flush=True)


def _columns() -> int:
    return os.get_terminal_size(sys.stderr.fileno()).columns or 80
