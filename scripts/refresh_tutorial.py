"""Follow docs/tutorial.md in an empty folder, and put each command's output and plots back in it.

A `toml` fence is saved under the name in its first comment. A `console` fence holds commands, each
after a `$`, and their output.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.pages import DOCS

PAGE = DOCS / "tutorial.md"
PLOTS = {
    "build/correct/spectrum.png": "tutorial_spectrum.png",
    "build/correct/estimate.png": "tutorial_estimate.png",
}
_FENCE = re.compile(r"^```(toml|console)\n(.*?)^```", re.M | re.S)


def commands(fence: str) -> list[str]:
    return [line.removeprefix("$ ") for line in fence.splitlines() if line.startswith("$ ")]


def followed(folder: Path, run: Callable[[str], str]) -> str:
    """The page, with what `run` returns after each command."""

    def step(fence: re.Match[str]) -> str:
        language, body = fence.groups()
        if language == "toml":
            (folder / body.split()[1]).write_text(body, encoding="utf-8")
            return fence[0]
        session = "".join(f"$ {command}\n{run(command)}" for command in commands(body))
        return f"```console\n{session}```"

    return _FENCE.sub(step, PAGE.read_text(encoding="utf-8"))


def in_shell(command: str, folder: Path) -> str:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        command, shell=True, cwd=folder, env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE, text=True, check=True,
    ).stdout  # fmt: skip


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        empty = Path(scratch)
        PAGE.write_text(followed(empty, lambda each: in_shell(each, empty)), encoding="utf-8")
        for made, kept in PLOTS.items():
            shutil.copy(empty / made, DOCS / "images" / kept)
