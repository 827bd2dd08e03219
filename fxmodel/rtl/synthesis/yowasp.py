"""Yosys and nextpnr, as PyPI builds them."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from fxmodel.errors import FxmodelError
from fxmodel.rtl.tools import first_error, run_tool, tool_environment


def require_tool(tool: str) -> None:
    if not shutil.which(f"yowasp-{tool}", path=tool_environment()["PATH"]):
        raise FxmodelError(
            f"{tool} is not installed: run `pip install '.[synth]'` in the fxmodel folder"
        )


def run_yowasp(tool: str, arguments: Sequence[str], folder: Path) -> str:
    """The tools see only the folder that they run in, so every path must be relative."""
    require_tool(tool)
    succeeded, log = run_tool([f"yowasp-{tool}", *arguments], folder, tool_environment())
    if not succeeded:
        raise FxmodelError(f"{tool} failed: {first_error(log)}")
    return log
