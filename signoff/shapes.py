"""Simulates the part that shares multipliers, in shapes beyond those that the blocks ask of it."""

import itertools
import json
import os
import sys
from pathlib import Path

from fxmodel.rtl.sources import BUNDLE
from fxmodel.rtl.tools import run_tool, simulator_environment
from fxmodel.support.files import write_files

_INPUTS = ["clk", "rst", "in_valid", "in_first", "in_tag", "a", "b", "addends"]
_SHAPES = [  # sums, terms, clocks
    (1, 1, 1), (2, 2, 1), (2, 2, 2), (2, 2, 4), (4, 2, 3), (4, 2, 9), (3, 2, 5),
    (4, 5, 4), (5, 3, 2), (1, 7, 3), (2, 9, 48), (3, 1, 2), (2, 4, 1),
]  # fmt: skip
_FINISHES: list[dict[str, int]] = [
    {},
    {"HAS_ADDENDS": 1, "SATURATES": 1, "SHIFT": 3, "OUT_BITS": 8},
    {"SHIFT": 2, "OUT_BITS": 17},
    {"ACCUMULATES": 1, "HAS_ADDENDS": 1},
    {"ACCUMULATES": 1, "SATURATES": 1},
    {"ACCUMULATES": 1, "SATURATES": 1, "SHIFT": 1, "OUT_BITS": 10},
]


def bench() -> str:
    """Icarus lets cocotb drive only the inputs that something assigns."""
    lines = ["module fxmodel_bench;"]
    for n, ((sums, terms, clocks), finish) in enumerate(itertools.product(_SHAPES, _FINISHES)):
        given = {"SUMS": sums, "TERMS": terms, "CLOCKS": clocks}
        given |= {"A_BITS": 6, "B_BITS": 5, "SUM_BITS": 18} | finish
        parameters = ", ".join(f".{name}({value})" for name, value in given.items())
        lines.append(f"fxmodel_products #({parameters}) u_products_{n} ();")
        lines += [f"initial if ($time != 0) force u_products_{n}.{port} = 0;" for port in _INPUTS]
    return "\n".join([*lines, "endmodule", ""])


def failure(sources: dict[str, str], folder: Path, timeout: float | None = None) -> str | None:
    """The log, unless every shape gives the exact sums."""
    job = {
        "simulator": "icarus",
        "bundle": str(BUNDLE),
        "sources": write_files(sources | {"fxmodel_bench.sv": bench()}, folder),
        "build_args": [],
        "modules": ["cocotb_tests.test_products"],
        "waves": False,
        "seed": 1,
    }
    write_files({"job.json": json.dumps(job)}, folder)
    env = simulator_environment("icarus")
    env["PYTHONPATH"] = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
    _, log = run_tool(
        [sys.executable, "-m", "fxmodel.verification.cocotb_job"], folder, env, timeout
    )
    return None if "TESTS=1 PASS=1" in log else log
