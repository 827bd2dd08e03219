"""Remembers finished measurements, so that an interrupted search resumes."""

import json
from contextlib import suppress
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any


class Journal:
    """One JSON line a result. Without a path it lasts for this run only."""

    def __init__(self, path: Path | None = None) -> None:
        self.measured = 0
        self._path = path
        self._release = version("fxmodel")
        self._results: dict[str, Any] = {}
        if path and path.exists():
            for line in path.read_text(encoding="utf-8", errors="replace").splitlines():
                with suppress(ValueError, TypeError):  # an interruption can cut a line short
                    name, result = json.loads(line)
                    self._results[name] = result

    def find(self, key: tuple[Any, ...]) -> Any:
        return self._results.get(self._name(key))

    def record(self, key: tuple[Any, ...], result: Any) -> None:
        name = self._name(key)
        self._results[name] = result
        self.measured += 1
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="utf-8") as lines:
                lines.write("\n" + json.dumps([name, result]))

    def _name(self, key: tuple[Any, ...]) -> str:
        return sha256(repr((self._release, key)).encode()).hexdigest()[:32]
