"""The exported folder, away from the checkout."""

import re
from pathlib import Path

import pytest

from fxmodel import load_config
from fxmodel.rtl.tools import run_tool, simulator_environment, tool_environment
from tests.helpers import ROOT, config, contents, saved

RECEIVER = config(
    "least-squares",
    memory=2,
    downconverter={"rate_hz": 8, "if_hz": 1.7, "decimate": 2, "passband": 0.5},
    widths={"input": 12},
)


@pytest.fixture
def exported(cli):
    cli.json("export", "--out", "my core", "--config", saved(config(memory=3)))
    return Path("my core").absolute()


def flip_one_bit(path):
    lines = path.read_text().splitlines()
    lines[500] = f"{int(lines[500], 16) ^ 1:x}"
    path.write_text("\n".join(lines) + "\n")


def test_the_testbench_passes_and_one_flipped_bit_fails_it(exported, simulator):
    def run():
        return run_tool([exported / "run.sh", simulator], Path(), simulator_environment(simulator))

    passed, log = run()
    assert passed and "PASS" in log
    flip_one_bit(exported / "vectors/output.hex")
    passed, log = run()
    assert not passed and "FAIL: output, case 0, after 500 samples" in log


def test_the_same_through_fusesoc(exported, simulator):
    env = simulator_environment(simulator) | {"XDG_CACHE_HOME": str(Path.cwd())}
    command = ["fusesoc", "--cores-root", exported, "run", "--target", "sim", "--tool", simulator]
    passed, log = run_tool([*command, "fxmodel:dsp:fxmodel"], Path(), env)
    assert passed and "PASS" in log, log
    flip_one_bit(exported / "vectors/output.hex")
    passed, log = run_tool([*command, "fxmodel:dsp:fxmodel"], Path(), env)
    assert not passed and "FAIL: output" in log


def test_missing_vectors_cannot_pass(exported, icarus):
    (exported / "vectors/status.hex").unlink()
    passed, log = run_tool([exported / "run.sh"], Path(), tool_environment())
    assert not passed and "cannot open" in log


def test_two_configurations_live_in_one_design(cli, exported, icarus):
    cli.json("export", "--out", "second", "--name", "rx1", "--config", saved(RECEIVER))
    sources = [
        folder / name
        for folder, bench in ((exported, "fxmodel_tb.sv"), (Path("second"), "rx1_tb.sv"))
        for name in (*(folder / "files.f").read_text().split(), bench)
    ]
    for top in ("fxmodel_tb", "rx1_tb"):
        built, log = run_tool(
            ["iverilog", "-g2012", "-s", top, *sources], Path(), tool_environment()
        )
        assert built and not log
        passed, log = run_tool(["vvp", "-n", "a.out"], Path(), tool_environment())
        assert passed and "PASS" in log


def test_the_folder_stands_alone(exported):
    assert load_config(exported / "config.toml") == config(memory=3)
    everything = b"".join(contents(exported).values()).decode()
    assert str(ROOT) not in everything and str(exported) not in everything
    assert "$readmem" not in everything


def test_the_template_connects_every_port(exported):
    template = (exported / "instance.svh").read_text().partition("fxmodel_core_axil")[0]
    header = (exported / "rtl/fxmodel_core.sv").read_text().partition(");")[0]
    assert len(re.findall(r"^ +\.\w+\(", template, re.M)) == len(
        re.findall("(?:in|out)put ", header)
    )


def test_the_c_header_compiles(exported, verilator):
    Path("use.cpp").write_text(f'#include "{exported}/fxmodel_registers.h"\n')
    assert run_tool(["g++", "-fsyntax-only", "use.cpp"], Path(), tool_environment()) == (True, "")


@pytest.mark.parametrize("name", ["1st", "rx 0", "a;b", "rx\n", ""])
def test_a_name_that_is_no_identifier_is_refused(cli, name):
    assert "--name" in cli.refusal("export", "--name", name)
