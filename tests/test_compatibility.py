"""What docs/compatibility.md promises. tests/stored/ is as releases wrote it."""

import inspect
import json
import re
from dataclasses import fields
from hashlib import sha256
from pathlib import Path

import numpy as np
import pytest

import fxmodel
from fxmodel.design import design_for
from fxmodel.design.summary import summarise
from fxmodel.design.timing import timing_for
from fxmodel.rtl.sources import HDL
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.store import make_vectors, read_vectors

STORED = Path(__file__).parent / "stored"
RELEASED = json.loads((STORED / "cores-v1.json").read_text())
RELEASED |= json.loads((STORED / "506c7fd/cores.json").read_text())
VECTOR_SETS = sorted(path.parent for path in STORED.rglob("manifest.json"))
STREAM_PORTS = [
    f"{side}_axis_t{name}" for side in "sm" for name in ("data", "user", "last", "valid", "ready")
]
STATUS_PORTS = ["estimate_valid", "estimate_gain", "estimate_phase", "low_energy", "out_of_range"]
STATUS_PORTS += ["cut_short", "projection_saturations", "output_saturations"]


def test_a_version_1_configuration_opens_whole():
    cfg = fxmodel.load_config(STORED / "config-v1.toml")
    assert cfg == read_vectors(STORED / "vectors-v1").cfg
    assert (cfg.widths.input, cfg.training.slopes, cfg.link.echoes) == (12, 1, ((2, 0.25),))
    assert (cfg.training.samples[1], cfg.downconverter.if_hz) == ((-1, 3), -2.5e6)


@pytest.mark.parametrize("folder", VECTOR_SETS, ids=lambda folder: folder.name)
def test_a_stored_vector_set_opens_whole_and_the_model_still_agrees(folder):
    vectors = read_vectors(folder)
    for case in vectors.cases:
        from_adc = case.tables["cases"][0, 0] > 0
        *codes, markers, ends = case.tables["adc" if from_adc else "input"]
        stimulus = Stimulus(np.array(codes), np.flatnonzero(markers), tuple(np.flatnonzero(ends)))
        np.testing.assert_equal(golden_case(case.name, stimulus, vectors.cfg).tables, case.tables)


def test_every_stored_set_is_found():
    assert len(VECTOR_SETS) == 6


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_core_keeps_its_integers_identifier_and_throughput(name):
    released = RELEASED[name]
    cfg = fxmodel.Config().replace(**released["config"])
    digest = sha256()
    for case in make_vectors(cfg, 1).cases:
        for table in sorted(case.tables):
            digest.update(case.tables[table].astype("<i8").tobytes())
    assert digest.hexdigest() == released["vectors_sha256"]
    assert summarise(cfg)["identifier"] == released["identifier"]
    if "shortest_frame" not in released:
        assert summarise(cfg)["keeps_rate"]
        return
    for behind_decimator in (False, cfg.downconverter.if_hz is not None):
        timing = timing_for(design_for(cfg), behind_decimator)
        assert timing.shortest_frame <= released["shortest_frame"] * timing.clocks


def test_the_python_names():
    signatures = {
        fxmodel.load_config: "path",
        fxmodel.run_fixed: "d g cfg markers trace",
        fxmodel.run_float: "d g cfg markers",
        fxmodel.Stream: "cfg fixed trace",
        fxmodel.Stream.push: "self d g markers last",
        fxmodel.Receiver: "cfg fixed trace",
        fxmodel.Receiver.push: "self adc markers last",
        fxmodel.Receiver.control: "self bypass freeze clear load if_hz equaliser",
        fxmodel.Stream.control: "self bypass freeze clear load",
    }
    for function, names in signatures.items():
        assert list(inspect.signature(function).parameters) == names.split()
    assert [entry.name for entry in fields(fxmodel.Result)] == [
        "s_hat", "nu", "low_energy", "out_of_range", "cut_short", "saturations", "trace",
        "restarted",
    ]  # fmt: skip
    assert issubclass(fxmodel.FxmodelError, ValueError)


@pytest.mark.parametrize(("top", "more"), [("core", []), ("receiver", ["filter_saturations"])])
def test_the_top_level_ports(top, more):
    text = (HDL / f"fxmodel_{top}.sv").read_text()
    ports = re.findall(r"^ +(?:in|out)put +wire +(?:\[.*?\])? *(\w+)", text, re.M)
    assert ports == ["clk", "rst", *STREAM_PORTS, *STATUS_PORTS, *more]
