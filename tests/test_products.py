"""The part that shares multipliers, in shapes beyond those that the blocks ask of it."""

import itertools
import json
import os
import sys

import pytest

from fxmodel.design.schedule import schedule
from fxmodel.rtl.sources import BUNDLE, HDL
from fxmodel.rtl.tools import run_tool, simulator_environment
from fxmodel.support.files import write_files

INPUTS = ["clk", "rst", "in_valid", "in_first", "in_tag", "a", "b", "addends"]
SHAPES = [  # sums, terms, clocks
    (1, 1, 1), (2, 2, 1), (2, 2, 2), (2, 2, 4), (4, 2, 3), (4, 2, 9), (3, 2, 5),
    (4, 5, 4), (5, 3, 2), (1, 7, 3), (2, 9, 48), (3, 1, 2), (2, 4, 1),
]  # fmt: skip
MODES = [
    {},
    {"HAS_ADDENDS": 1, "SATURATES": 1, "SHIFT": 3, "OUT_BITS": 8},
    {"SHIFT": 2, "OUT_BITS": 17},
    {"ACCUMULATES": 1, "HAS_ADDENDS": 1},
    {"ACCUMULATES": 1, "SATURATES": 1, "SHIFT": 1, "OUT_BITS": 10},
]


def bench():
    """Icarus lets cocotb drive only the inputs that something assigns."""
    lines = ["module fxmodel_bench;"]
    for n, ((sums, terms, clocks), mode) in enumerate(itertools.product(SHAPES, MODES)):
        given = {"SUMS": sums, "TERMS": terms, "CLOCKS": clocks}
        given |= {"A_BITS": 6, "B_BITS": 5, "SUM_BITS": 18} | mode
        parameters = ", ".join(f".{name}({value})" for name, value in given.items())
        lines.append(f"fxmodel_products #({parameters}) u_products_{n} ();")
        lines += [f"initial if ($time != 0) force u_products_{n}.{port} = 0;" for port in INPUTS]
    return "\n".join([*lines, "endmodule", ""])


def test_every_schedule_gives_the_exact_sums(icarus, tmp_path):
    sources = {path.name: path.read_text() for path in HDL.glob("common/*.sv")}
    job = {"simulator": icarus, "bundle": str(BUNDLE), "build_args": [], "waves": False, "seed": 1}
    job["sources"] = write_files(sources | {"fxmodel_bench.sv": bench()}, tmp_path)
    job["modules"] = ["cocotb_tests.test_products"]
    write_files({"job.json": json.dumps(job)}, tmp_path)
    env = simulator_environment(icarus) | {"PYTHONPATH": os.pathsep.join(sys.path)}
    _, log = run_tool([sys.executable, "-m", "fxmodel.rtl.cocotb_job"], tmp_path, env)
    assert "TESTS=1 PASS=1" in log, log


@pytest.mark.parametrize(
    ("sums", "terms", "clocks", "multipliers"),
    [(2, 2, 1, 4), (2, 2, 3, 2), (2, 2, 4, 1), (4, 5, 4, 5), (4, 3, 2, 6), (1, 7, 3, 3)],
)
def test_multipliers_follow_the_work_in_a_clock(sums, terms, clocks, multipliers):
    assert schedule(sums, terms, clocks).multipliers == multipliers
