"""The parts of `make signoff` that fit a test run."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from fxmodel import Config
from fxmodel.rtl.sources import rtl_sources
from signoff import __main__ as signoff
from signoff import configurations, mutants, mutation, proofs, prover, ranges, soak, sweeps
from signoff.cache import ROOT, Cache
from signoff.common import RTL
from signoff.modes import MODES

PROOFS = {proof.name: proof for proof in proofs.proofs_for(Config())}
with_yosys = pytest.mark.xdist_group("yosys")


@pytest.fixture
def cache(tmp_path):
    return Cache(tmp_path)


@with_yosys
@pytest.mark.parametrize("name", ["AXI4-Lite", "output", "reciprocal"])
@pytest.mark.slow
def test_a_proof_holds_and_catches_its_planted_faults(name, cache):
    assert proofs.faults_of(PROOFS[name], cache) == []


@with_yosys
@pytest.mark.slow
def test_a_planted_fault_that_changes_nothing_is_reported(cache):
    harmless = prover.Fault("a comment", "round", "ties to even", "", "")
    assert "not caught" in prover.catches(PROOFS["output"], harmless, cache)[0]


@with_yosys
@pytest.mark.slow
def test_the_adcs_crossing_holds_for_any_two_clocks(cache):
    assert prover.holds(PROOFS["ADC crossing"], cache) == []


def test_the_cache_needs_no_simulator(tmp_path):
    script = "import pathlib, sys, signoff.cache as c; c.Cache(pathlib.Path(sys.argv[1])).put(1, 2)"
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=ROOT, env={"PATH": ""}, check=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["2"]


@pytest.mark.slow
def test_every_planted_fault_still_fits_the_rtl():
    for proof in PROOFS.values():
        for fault in proof.faults:
            assert rtl_sources(proof.cfg)[f"fxmodel_{fault.module}.sv"].count(fault.old) == 1, fault


@pytest.mark.slow
def test_a_dense_sweep_at_the_real_widths(verilator):
    finding = sweeps.sweep(Config(), most_operands=1 << 17)
    assert finding.passed, finding.summary


@pytest.mark.slow
def test_a_short_soak(verilator):
    finding = soak.soak(MODES["combined"], samples=3_200_000)
    assert finding.passed, finding


@pytest.mark.parametrize("seed", [2])
@pytest.mark.slow
def test_a_random_configuration(seed, icarus, verilator):
    assert configurations.faults(seed) == []


@pytest.mark.slow
def test_the_modes_hold_all_of_the_rtl():
    held = {name for cfg in MODES.values() for name in rtl_sources(cfg)}
    assert {path.name for path in RTL} <= held


def test_the_mutants_are_single_faults_drawn_evenly_from_all_sites():
    everywhere = mutants.every_mutant(mutation.SEED)
    sample = everywhere[: mutation.COUNT]
    assert len({each.kind for each in sample}) == 7
    assert all(each.source() != each.path.read_text() for each in sample)
    drawn = Counter(each.path.parent for each in sample)
    for folder, sites in Counter(each.path.parent for each in everywhere).items():
        expected = sites * len(sample) / len(everywhere)
        assert abs(drawn[folder] - expected) < 3 * expected**0.5
    assert set(mutation.EQUIVALENT) <= {each.name for each in everywhere}, "stale explanations"


@pytest.mark.parametrize(
    ("module", "old", "new", "fate"),
    [
        ("fifo", "if (push) written", "if (1'b1) written", "killed"),
        ("axi_lite", "{s_axil_wstrb,", "{4'hf,", "killed"),
        ("axi_lite", "&& !w_free &&", "&&", "killed"),
        ("axi_lite", "!s_axil_bready", "1'b0", "killed"),
        ("axi_lite", "!s_axil_rready", "1'b0", "killed"),
        ("axi_lite", "OKAY = 2'b00", "OKAY = 2'b10", "killed"),
        ("controls", "frames_value_we(snapshot)", "frames_value_we(1'b1)", "killed"),
        ("receiver_controls", "if (snapshot)", "if (1'b1)", "killed"),
        ("controls", "32 - ", "32 - ;", "did not compile"),
        ("axi_lite", "ADDRESS_BITS = 8", "ADDRESS_BITS =  8", "same code"),
    ],
)  # fmt: skip
@pytest.mark.slow
def test_the_fate_of_a_planted_fault(module, old, new, fate, cache, icarus):
    (path,) = (each for each in RTL if each.stem == f"fxmodel_{module}")
    ((line, text),) = (each for each in enumerate(path.read_text().splitlines()) if old in each[1])
    mutant = mutants.Mutant("planted", path, line, text.replace(old, new))
    assert mutation.fate(mutant, cache, most_trials=1 + (module == "fifo")) == fate


@pytest.mark.slow
def test_the_signoff_resumes_and_keeps_one_report(tmp_path, monkeypatch, icarus, verilator):
    def sign_off(part):
        assert signoff.main([part, "--out", str(tmp_path)]) == 0
        return Path(tmp_path, "report.md").read_text()

    assert "| ranges | PASS" in sign_off("ranges")
    monkeypatch.setattr(ranges, "run", None)  # a second run would raise
    monkeypatch.setattr(sweeps, "sweep", lambda _: signoff.Finding(True, "swept"))
    report = sign_off("sweeps")
    assert "| ranges | PASS" in report and "swept" in report and "| soak | not run" in report

    monkeypatch.setattr(signoff, "files_digest", lambda *_: "another commit")
    monkeypatch.setattr(sweeps, "sweep", None)  # whose own sources have not changed
    report = sign_off("sweeps")
    assert "| ranges | not run" in report and "swept" in report


def test_another_process_finds_a_result(cache, tmp_path, icarus, verilator):
    cache.put("inputs", [1])
    code = f"from signoff.cache import *; exit(Cache(Path({str(tmp_path)!r})).get('inputs') != [1])"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
