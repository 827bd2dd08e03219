"""fxmodel.testbench, and the examples of docs/own-hdl.md."""

import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

from fxmodel import FxmodelError, testbench
from fxmodel.rtl.tools import run_tool, simulator_environment
from fxmodel.vectors.store import make_vectors, write_vectors
from tests.helpers import EXAMPLES, ROOT, config
from tests.verification.own_modules import FOLDER, RECEIVER, command

PAGE = (ROOT / "docs/own-hdl.md").read_text()
_RUNNER = """
import sys
from cocotb_tools.runner import get_runner
runner = get_runner("icarus")
top = {"hdl_toplevel": sys.argv[1], "timescale": ("1ns", "1ps")}
runner.build(sources=[sys.argv[2]], includes=[sys.argv[3]], always=True, **top)
runner.test("my_test", test_dir=".", **top)
"""
_STREAM_TEST = """
import random, cocotb, fxmodel
from cocotb.clock import Clock
from fxmodel.testbench import Scoreboard

@cocotb.test()
async def noise_with_stalls_and_a_reset(dut):
    Clock(dut.clk, 10, "ns").start(start_high=False)
    board = Scoreboard(dut, "receiver", fxmodel.load_config("core.toml"))
    for clock in range(700):
        dut.rst.value = clock in (0, 200)
        dut.s_axis_tdata.value = random.getrandbits(32)
        dut.s_axis_tvalid.value = clock < 600
        dut.s_axis_tuser.value, dut.s_axis_tlast.value = clock % 41 == 1, clock in (333, 599)
        dut.m_axis_tready.value = random.random() < 0.8
        await dut.clk.rising_edge
    assert board.check() > 250
"""


def fenced(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.M | re.S)


def simulated(test, top, source):
    Path("my_test.py").write_text(test)
    line = [sys.executable, "-c", _RUNNER, top, str(source), str(source.parent)]
    return run_tool(line, Path.cwd(), simulator_environment("icarus"), 120)[1]


@pytest.mark.slow
def test_the_pages_examples_run(cli, icarus):
    for line in "".join(fenced("sh")).splitlines():
        arguments = shlex.split(line)[1:]
        assert cli(*arguments, *["--sim", icarus] * ("verify" in arguments)).status == 0
    reading, test = fenced("python")
    exec(reading, {})
    root = Path("examples/hdl/root.v")
    assert "PASS=1 FAIL=0" in simulated(test, "my_root", root)
    root.write_text(root.read_text().replace("radicand < 0 ? 0 : ", ""))
    assert "expected 0; inputs radicand (s23/21) = -5" in simulated(test, "my_root", root)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edits", "words"),
    [([], "PASS=1 FAIL=0"), ([("q * c - i * s", "q * c + i * s")], "receiver, output 0: s_")],
)
def test_the_scoreboard_follows_a_top_level(edits, words, cli, icarus):
    command("receiver", *edits)
    assert words in simulated(_STREAM_TEST, "own_top", FOLDER / "top.sv")


@pytest.mark.slow
def test_each_model_gives_the_stored_vectors(tmp_path):
    write_vectors(make_vectors(RECEIVER, 3), tmp_path)
    vectors = testbench.read_vectors(str(tmp_path))
    cfg, rows = vectors.cfg, lambda table, case="link": [*vectors.table(table, case).values()]

    def same(outputs, expected):
        return np.array_equal([*outputs.values()], expected)

    *samples, _, _ = rows("input")
    windows = np.reshape(samples, (4, -1, cfg.frame.length))[..., :4].reshape(4, -1)
    applied = np.repeat(rows("status")[:2], cfg.frame.length, axis=1)
    operands, reciprocals = rows("reciprocal", None)
    assert same(testbench.reciprocal(operands, cfg), [reciprocals])
    assert same(testbench.projection(*windows, cfg), rows("projection"))
    assert same(testbench.moments(*rows("frame_sums"), cfg), rows("moments")[:3])
    assert same(testbench.estimator(*windows, cfg), rows("status")[:2])
    assert same(testbench.compensator(*samples, *applied, cfg), rows("output")[:2])
    assert same(testbench.core(*rows("input", "cut_short"), cfg), rows("output", "cut_short"))
    assert same(testbench.receiver(*rows("adc", "adc_corners"), cfg), rows("output", "adc_corners"))


@pytest.mark.parametrize("method", ["least-squares", "blind", "weighted", "combined"])
def test_the_estimator_answers_each_window_from_that_window(method):
    cfg, size = config(method, block=8, frame={"data_length": 0}), 8 * 40
    rng = np.random.default_rng(1)
    g = rng.integers(-9000, 9000, (2, size))
    d = rng.integers(-90, 90, (2, size)) + [[1], [-1]] * g // 16
    gains = testbench.estimator(*d, *g, cfg)["gain"]
    assert len(gains) == 40 and gains[0] and abs(gains[-1] / 2**18 - 1 / 15) < 0.002


def test_one_code_gives_one_code():
    assert testbench.square_root(1 << 19) == {"root": 1 << 20}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: testbench.square_root(1 << 22), "give codes from -4194304 to 4194303"),
        (lambda: testbench.reciprocal(0.5), "integer code"),
        (lambda: testbench.moments([1, 2], [1, 2, 3], 0), "differ in length"),
        (lambda: testbench.projection([0] * 7, 0, 0, 0), "8 samples at a time"),
        (lambda: testbench.receiver([0], [0]), "needs a down-converter"),
        (lambda: testbench.read_vectors(EXAMPLES), "no manifest.json"),
        (lambda: testbench.read_vectors(ROOT / "tests/stored/vectors-v1").table("x"), "no table"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(FxmodelError, match=words):
        call()


def test_the_examples_are_copied_and_an_edited_one_is_kept(cli):
    assert {"ble.toml", "wifi_training.csv"} < set(cli.json("examples")["files"])
    Path("examples/ble.toml").write_text("# mine")
    assert "--force" in cli.refusal("examples")
    assert Path("examples/ble.toml").read_text() == "# mine"
