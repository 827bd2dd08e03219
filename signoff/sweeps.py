"""The square root and the reciprocal at their real widths, which the solver cannot prove."""

import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.rtl.sources import rtl_sources
from fxmodel.rtl.tools import first_error, run_tool
from signoff.cache import Cache, files_digest
from signoff.common import Finding, build_with_verilator, reached_from

BENCH = Path(__file__).parent / "sweep_tb.sv"


def run(cfg: Config, cache: Cache) -> Finding:
    inputs = reached_from(["fxmodel_square_root", "fxmodel_reciprocal"], rtl_sources(cfg))
    inputs["bench"] = files_digest("signoff/sweep*")
    return cache.finding(inputs, lambda: sweep(cfg))


def sweep(cfg: Config, most_operands: int = 1 << 24) -> Finding:
    operands = 3 << design_for(cfg).formats.determinant.fraction
    stride = (operands // most_operands + 1) | 1  # odd, so that every low bit is exercised
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        program = build_with_verilator(cfg, BENCH, Path(scratch), [f"-GSTRIDE=64'd{stride}"])
        _, log = run_tool([str(program)], Path(scratch), os.environ, timeout=1800)
    if not (passed := re.search(r"PASS: (\d+)", log)):
        return Finding(False, first_error(log))
    extent = "all" if stride == 1 else f"one in {stride}, or"
    return Finding(
        True, f"root and reciprocal are the nearest for {extent} {int(passed[1]):,} operands"
    )
