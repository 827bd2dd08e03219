import json
from pathlib import Path

import pytest

from fxmodel.area import estimate_area
from fxmodel.area.families import FAMILIES
from fxmodel.rtl import synthesis
from fxmodel.rtl.synthesis import routing
from fxmodel.vectors.stimuli import standard_stimuli
from fxmodel.vectors.store import make_vectors
from scripts.measure_area import BUDGETS, DESIGNS, NARROW, area_of, over_budget
from tests.helpers import config, saved
from tests.rtl.netlists import simulated

# Yosys compiles itself on its first run; one worker does that while the others test.
pytestmark = pytest.mark.xdist_group("yosys")


@pytest.mark.slow
def test_the_7_series_core_is_within_budget_and_gives_the_golden_outputs(cli, icarus):
    report = cli.json("synth", "--target", "xc7", "--out", ".")
    assert report["dsp"] and report["lut"] and over_budget(report) == []

    stimuli = standard_stimuli(config(), 1)
    del stimuli["forgetting"]  # 13,000 clocks, at a few hundred a second
    log = simulated(
        Path("xc7/netlist.v").read_text(), "xc7", make_vectors(config(), 1, stimuli), icarus
    )
    assert "PASS" in log and f"in {len(stimuli)} cases" in log, log


@pytest.mark.slow
@pytest.mark.parametrize("widths", [{}, NARROW], ids=["default", "narrow"])
def test_the_ecp5_core_is_within_budget_and_near_the_cost_model(widths):
    cfg = config(widths=widths)
    report = synthesis.synthesise(cfg, "ecp5", seeds=())
    assert over_budget(report) == []
    assert estimate_area(cfg) == pytest.approx(area_of(report), rel=0.05)


@pytest.mark.slow
def test_the_7_series_receiver_is_within_budget_and_gives_the_golden_outputs(cli, verilator):
    cfg = DESIGNS["ble"].cfg
    report = cli.json("synth", "--target", "xc7", "--config", saved(cfg), "--out", "synth")
    assert over_budget(report, "ble") == []
    estimate = estimate_area(cfg, "xc7")
    assert (estimate.dsp, estimate.lut) == (report["dsp"], pytest.approx(report["lut"], rel=0.15))

    log = simulated(Path("synth/xc7/netlist.v").read_text(), "xc7", make_vectors(cfg, 1), verilator)
    assert "PASS" in log, log


@pytest.mark.slow
def test_the_ice40_example_fits_and_gives_the_golden_outputs(cli, verilator):
    cfg, kept = DESIGNS["ble_ice40"].cfg, Path("synth")
    kept.mkdir()
    report = synthesis.synthesise(cfg, "ice40", seeds=(), keep_in=kept)
    assert report["cells"] > report["lut"] and over_budget(report, "ble_ice40") == []
    estimate = estimate_area(cfg, "ice40")
    assert estimate.dsp == report["dsp"]
    assert FAMILIES["ice40"].cells(estimate) == pytest.approx(report["cells"], rel=0.1)

    log = simulated((kept / "netlist.v").read_text(), "ice40", make_vectors(cfg, 1), verilator)
    assert "PASS" in log, log


@pytest.mark.slow
def test_the_whole_band_is_routed_on_an_ice40(cli):
    report = cli.json("synth", "--target", "ice40", "--config", saved(DESIGNS["whole_band_8"].cfg))
    assert report["fmax_mhz"] and over_budget(report, "whole_band_8") == []


@pytest.mark.signoff
def test_a_design_too_large_for_an_ice40_is_told_what_it_lacks(cli):
    report = cli.json("synth", "--target", "ice40", status=1)
    assert report["fmax_mhz"] is None and report["excess"]["dsp"] == [report["dsp"], 8]
    assert "multipliers of 8" in report["warnings"][0]


@pytest.mark.parametrize("name", sorted(BUDGETS.keys() - FAMILIES.keys()))
def test_each_budget_has_room_for_its_designs_multipliers(name):
    built = DESIGNS[name]
    for target in BUDGETS[name]:
        dsp = estimate_area(built.cfg, target, built.top).dsp
        assert dsp and over_budget({"target": target, "dsp": dsp}, name) == []


def test_a_budget_can_be_missed():
    assert len(over_budget({"target": "ecp5", "dsp": 15, "lut": 10, "fmax_mhz": 119})) == 2
    assert len(over_budget({"target": "xc7", "dsp": 9, "lut": 3501}, "ble")) == 2
    assert len(over_budget({"target": "ecp5", "fmax_mhz": 119}, "ofdm")) == 1
    assert len(over_budget({"target": "ice40", "cells": 4801, "fmax_mhz": 31}, "ble_ice40")) == 2


def test_only_a_seed_that_misses_its_target_is_tried_again(tmp_path, monkeypatch):
    achieved = {"1": 115, "1-again": 122, "2": 110, "2-again": 101, "3": 121}
    step = {"delay": 1, "type": "routing", "to": {"cell": "a"}}

    def nextpnr(tool, arguments, folder):
        name = Path(arguments[arguments.index("--report") + 1])
        assert ("--placer-heap-timingweight" in arguments) == ("again" in name.stem)
        fmax = {"clk": {"achieved": achieved.pop(name.stem)}}
        paths = [{"from": "clk", "to": "clk", "path": [step]}]
        (folder / name).write_text(json.dumps({"fmax": fmax, "critical_paths": paths}))

    monkeypatch.setattr(routing, "run_yowasp", nextpnr)
    report = routing.Routing(tmp_path, (1, 2, 3), 1, None).timing("nextpnr", [], 120)
    assert (report["fmax_mhz_by_seed"], report["fmax_mhz"], achieved) == ([122, 110, 121], 121, {})


def test_a_missing_tool_names_its_extra(cli, monkeypatch):
    monkeypatch.setattr(synthesis.yowasp, "tool_environment", lambda: {"PATH": str(Path.cwd())})
    assert "pip install '.[synth]'" in cli.refusal("synth", "--target", "ecp5")
