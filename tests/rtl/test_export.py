"""The exported folder, away from the checkout."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pyslang.ast import Compilation
from pyslang.syntax import SyntaxTree

from fxmodel import load_config
from fxmodel.area import describe_area
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.tops import TOPS
from fxmodel.rtl.export import export
from fxmodel.rtl.tools import run_tool, simulator_environment, tool_environment
from signoff.lint import slang_complaints
from tests.helpers import ROOT, config, contents, saved
from tests.rtl.benches import SHORT_FILTER

RECEIVER = config(
    "least-squares",
    memory=2,
    downconverter={"rate_hz": 8, "if_hz": 1.7, "decimate": 2, "passband": 0.5},
    widths={"input": 12, "adc": 8},
    equaliser={"taps": [0.01, 1, -0.02]},
    link={"frames": 3},
)
LIVE = config("weighted", downconverter=SHORT_FILTER, frame={"tlast": "pass"}).replace(
    estimator={"track": True}, link={"frames": 3}
)


@pytest.fixture
def exported(cli):
    cli.json("export", "--out", "my core", "--config", saved(config(memory=3)))
    return Path("my core").absolute()


@pytest.fixture(scope="module")
def receiver(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rx1")
    export(RECEIVER, "rx1", 1, folder)
    return folder


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    export(LIVE, "rx2", 1, folder)
    return folder


def tool(*command, folder=Path()):
    return run_tool(command, folder, tool_environment())


def flip_one_bit(path):
    lines = path.read_text().splitlines()
    lines[500] = f"{int(lines[500], 16) ^ 1:x}"
    path.write_text("\n".join(lines) + "\n")


@pytest.mark.slow
def test_the_testbench_passes_and_one_flipped_bit_fails_it(exported, simulator):
    def run():
        return run_tool([exported / "run.sh", simulator], Path(), simulator_environment(simulator))

    passed, log = run()
    assert passed and "PASS" in log
    flip_one_bit(exported / "vectors/output.hex")
    passed, log = run()
    assert not passed and "FAIL: output, case 0, after 500 samples" in log


@pytest.mark.slow
def test_the_same_through_fusesoc(exported, simulator):
    env = simulator_environment(simulator) | {"XDG_CACHE_HOME": str(Path.cwd())}
    command = ["fusesoc", "--cores-root", exported, "run", "--target", "sim", "--tool", simulator]
    passed, log = run_tool([*command, "fxmodel:dsp:fxmodel"], Path(), env)
    assert passed and "PASS" in log, log
    (copied,) = Path("build").glob("*/*/vectors/output.hex")
    assert copied.read_bytes() == (exported / "vectors/output.hex").read_bytes()
    flip_one_bit(copied)
    again = {"icarus": ["make", "run"], "verilator": ["./Vfxmodel_tb"]}[simulator]  # with no build
    passed, log = run_tool(again, copied.parents[1], env)
    assert not passed and "FAIL: output" in log


@pytest.mark.slow
@pytest.mark.parametrize(("tool_name", "kind"), [("vivado", "xdc"), ("quartus", "sdc")])
def test_fusesoc_gives_each_tool_the_adcs_constraints(receiver, tool_name, kind, tmp_path):
    env = tool_environment() | {"XDG_CACHE_HOME": str(tmp_path)}
    command = ["fusesoc", "--cores-root", receiver, "run", "--setup", "--target", "adc"]
    options = ["--tool", tool_name, "fxmodel:dsp:rx1"]
    run_tool([*command, *options], tmp_path, env)  # which may stop for want of a device
    (description,) = tmp_path.rglob("*.eda.yml")
    assert re.findall(r"constraints/(\S+)", description.read_text()) == [f"rx1_adc.{kind}"]
    assert "toplevel: rx1_receiver_adc" in description.read_text()


def test_missing_vectors_cannot_pass(exported, icarus):
    (exported / "vectors/status.hex").unlink()
    passed, log = run_tool([exported / "run.sh"], Path(), tool_environment())
    assert not passed and "cannot open" in log


@pytest.mark.slow
def test_two_configurations_live_in_one_design(exported, receiver, icarus):
    sources = [
        folder / name
        for folder, bench in ((exported, "fxmodel_tb.sv"), (receiver, "rx1_tb.sv"))
        for name in (*(folder / "files.f").read_text().split(), bench)
    ]
    for top in ("fxmodel_tb", "rx1_tb"):
        assert tool("iverilog", "-g2012", "-s", top, *sources) == (True, "")
        passed, log = tool("vvp", "-n", "a.out")
        assert passed and "PASS" in log


@pytest.mark.slow
@pytest.mark.parametrize("top", TOPS)
def test_the_vectors_pass_through_each_wrapper(receiver, top, icarus):
    passed, log = tool(receiver / "run.sh", top)
    assert passed and "PASS" in log, log


@pytest.mark.slow
@pytest.mark.parametrize("top", ["receiver", "receiver_axil", "receiver_adc"])
def test_so_do_those_of_a_live_receiver(live, top, icarus):
    passed, log = tool(live / "run.sh", top)
    assert passed and "PASS" in log, log


def test_a_wrong_register_fails_the_testbench(receiver, icarus, tmp_path):
    path = shutil.copytree(receiver, tmp_path / "copy") / "rtl/rx1_controls.sv"
    path.write_text(path.read_text().replace("(frames + ", "(frames + 1 + "))
    passed, log = tool(tmp_path / "copy/run.sh", "receiver_axil")
    assert not passed and "FAIL: counters" in log


def test_an_old_verilator_is_never_started(exported, verilator):
    old = Path("old/verilator").absolute()
    old.parent.mkdir()
    old.write_text('#!/bin/sh\n[ "$1" = --version ] || touch "$0.ran"\necho Verilator 5.006\n')
    old.chmod(0o755)
    (exported / "files.f").write_text("missing.sv\n")  # which spares a build
    for others, message in (
        (os.defpath, "older than 5.036"),
        (tool_environment()["PATH"], "missing.sv"),  # the wheel takes its place
    ):
        env = {"PATH": f"{old.parent}{os.pathsep}{others}"}
        passed, log = run_tool([exported / "run.sh", "verilator"], Path(), env)
        assert not passed and message in log
    assert not old.with_suffix(".ran").exists()


def test_the_folder_stands_alone(exported):
    assert load_config(exported / "config.toml") == config(memory=3)
    everything = b"".join(contents(exported).values()).decode()
    assert str(ROOT) not in everything and str(exported) not in everything
    assert "$readmem" not in everything
    assert describe_area(config(memory=3)) in (exported / "README.md").read_text()


def test_the_ports_agree_in_every_language(receiver):
    files = [receiver / name for name in (receiver / "files.f").read_text().split()]
    files += receiver.glob("wrappers/*.v")
    assert slang_complaints(files, [f"rx1_{top}_wrapper" for top in TOPS]) == []
    compilation = Compilation()
    for path in files:
        compilation.addSyntaxTree(SyntaxTree.fromFile(str(path)))
    vhdl = (receiver / "wrappers/rx1_components.vhd").read_text()
    templates = (receiver / "instance.svh").read_text()

    def ports(instance):
        return [
            (port.name, port.direction.name.lower(), port.type.bitWidth)
            for port in instance.body.portList
        ]

    for top in TOPS:
        wrapper = compilation.getRoot().find(f"rx1_{top}_wrapper")
        inner = ports(wrapper.body.find("u_top"))
        assert ports(wrapper) == [("aclk", "in", 1), ("aresetn", "in", 1), *inner[2:]]
        component = vhdl.partition(f"component {wrapper.name} ")[2].partition("end component")[0]
        declared = re.findall(r"(\w+) +: (\w+) +std_logic(?:_vector\((\d+) downto 0)?", component)
        assert [(name, way, int(high or 0) + 1) for name, way, high in declared] == ports(wrapper)
        template = templates.partition(f"rx1_{top} ")[2].partition(");")[0]
        assert re.findall(r"\.(\w+)\(", template) == [name for name, _, _ in inner]


def test_each_wrapper_is_verilog_2001_and_names_its_interfaces(receiver, icarus):
    for top in TOPS:
        path = receiver / f"wrappers/rx1_{top}_wrapper.v"
        assert tool("iverilog", "-g2001", "-i", "-t", "null", path) == (True, "")
        text = path.read_text()
        buses = "s_axis:" * ("adc" not in top) + "m_axis" + ":s_axil" * top.endswith("axil")
        assert f"ASSOCIATED_BUSIF {buses}, ASSOCIATED_RESET aresetn" in text
        for bus, signal in re.findall(r"\.(\w_axi\w)_(\w+)\(", text):
            assert re.search(rf' {bus} {signal.upper()}" \*\)[^\[]*(\[.*)? {bus}_{signal}\b', text)


def test_ghdl_analyses_the_components(receiver, tmp_path):
    if not (shutil.which("ghdl") or os.environ.get("FXMODEL_REQUIRE_TOOLS")):
        pytest.skip("GHDL is not installed: sudo apt-get install ghdl")
    for standard in ("93", "08"):
        command = ["ghdl", "-a", f"--std={standard}", receiver / "wrappers/rx1_components.vhd"]
        assert tool(*command, folder=tmp_path) == (True, "")


@pytest.mark.parametrize("language", ["c -std=c99", "c++ -std=c++11"])
def test_the_c_header_compiles_to_word_accesses(receiver, language, tmp_path, verilator):
    step = round(1.7 / 8 * 2**32)  # a single filter is as wide as its IF allows
    (tmp_path / "use.c").write_text(
        f"""#include <stddef.h>
        #include "{receiver}/rx1_registers.h"
        #define HOLDS(name, claim) typedef char name[claim ? 1 : -1]
        #define AT(member) offsetof(rx1_receiver_registers_t, member)
        HOLDS(core, sizeof(rx1_registers_t) == 0x30 && AT(core.gain) == 0x18);
        HOLDS(restarts, AT(core.restarts) == 0x2c && RX1_REGISTERS__FLAGS__RESTARTED_bm == 16);
        HOLDS(receiver, AT(phase_step) == 0x44 && AT(taps) == 0x80);
        HOLDS(aligned, __alignof__(rx1_registers_t) == 4);
        HOLDS(tunable, RX1_PHASE_STEP_MIN == {step} && {step} < RX1_PHASE_STEP_MAX);
        unsigned char bypass(rx1_registers_t *core) {{
            core->control |= RX1_REGISTERS__CONTROL__BYPASS_bm;
            return core->flags;
        }}"""
    )
    strict = ["-Wall", "-Wextra", "-pedantic-errors", "-O2", "-fdump-rtl-final=final"]
    command = ["gcc", "-x", *language.split(), *strict, "-c", "use.c"]
    assert tool(*command, folder=tmp_path) == (True, "")
    accesses = re.findall(r"\(mem(?:/\w)*:(\w+)", (tmp_path / "final").read_text())
    assert accesses == ["SI"] * 3, "GCC calls a word SI, and a byte QI"


def test_the_manuals_c_example_loads_the_models_taps(receiver, tmp_path, verilator):
    (example,) = re.findall("```c\n(.*?)```", (ROOT / "docs/registers.md").read_text(), re.S)
    word, rng = downconverter_for(RECEIVER).equaliser.tap, np.random.default_rng(1)
    near_ties = np.add.outer(np.arange(-4, 4) + 0.5, [0, 1e-9, -1e-9, 1e-3, -1e-3]) * word.step
    taps = np.array([*near_ties.flat, -2, 2, 2 - 1e-9, 0, *rng.uniform(-2, 2, 200)])
    (tmp_path / "use.c").write_text(
        f"""#include <stdio.h>
        #include "{receiver}/rx1_registers.h"
        static rx1_receiver_registers_t registers = {{.tap_count = 1}};
        #define BASE &registers
        int main(void) {{
            for (double taps[1]; scanf("%lf", taps) == 1;) {{
                {example.replace("rx0", "rx1").replace("RX0", "RX1")}
                printf("%ld\\n", (long)(int32_t)registers.taps[0]);
            }}
        }}"""
    )
    assert tool("gcc", "-std=c99", "-Wall", "-Wextra", "use.c", folder=tmp_path) == (True, "")
    typed = " ".join(map(str, taps))
    words = subprocess.check_output([tmp_path / "a.out"], input=typed, text=True).split()
    assert [int(each) >> (32 - word.bits) for each in words] == word.rom_codes(taps).tolist()


@pytest.mark.parametrize("name", ["1st", "rx 0", "a;b", "rx\n", ""])
def test_a_name_that_is_no_identifier_is_refused(cli, name):
    assert "--name" in cli.refusal("export", "--name", name)
