"""The formats that `correct` writes, and the configuration that starts from its result."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from sigmf import sigmffile

from fxmodel import load_config
from fxmodel.support.sideline import Sideline
from tests.analysis.test_correct_warnings import OUT, corrected, floor, tone
from tests.cli.test_stream import IF, RATE, sensor, under_a_neighbour
from tests.signals import mismatched

SIGNAL = mismatched(0.02 * tone(0.11, 9000) + floor(2e-4, 9000))
DATA = OUT / "corrected.sigmf-data"


@pytest.mark.parametrize(("name", "dtype"), [("cs16", "<i2"), ("cs8", "i1"), ("cu8", "u1")])
def test_an_integer_format_holds_the_same_samples_after_the_gain(cli, no_plots, name, dtype):
    corrected(cli, SIGNAL)
    exact, half = np.fromfile(DATA, "<f4"), 2 ** (int(name[2:]) - 1)
    assert not corrected(cli, SIGNAL, "--if", 0, "--output-format", name, "--gain", 20)["warnings"]
    written = np.fromfile(DATA, dtype).astype(int) - half * (name == "cu8")
    assert np.abs(written - 10 * half * exact).max() < 0.51
    described = sigmffile.fromfile(OUT / "corrected.sigmf-meta")
    described.validate()
    assert described.read_samples().view("f4") == pytest.approx(10 * exact, abs=1 / half)


@pytest.mark.parametrize(("gain_db", "words"), [(0, "rounding"), (60, "clipped")])
def test_a_gain_that_does_not_suit_the_format_is_mended(cli, no_plots, gain_db, words):
    options = ("--if", 0, "--output-format", "cu8", "--gain")
    (warning,) = corrected(cli, SIGNAL, *options, gain_db)["warnings"]
    assert words in warning
    assert not corrected(cli, SIGNAL, *options, re.search(r"--gain (-?\d+)", warning)[1])[
        "warnings"
    ]
    assert 220 < np.fromfile(DATA, "u1").max() < 255


def test_a_core_can_start_from_the_result(cli, no_plots):
    corrected(cli, SIGNAL)
    cold, warm = (load_config(OUT / name) for name in ("core.toml", "start.toml"))
    assert cold.estimator.start_gain_db is None
    assert (warm.estimator.start_gain_db, warm.estimator.start_phase_deg) == pytest.approx(
        (1, 2), abs=0.02
    )
    assert warm.replace(estimator={"start_gain_db": None, "start_phase_deg": None}) == cold


@pytest.mark.slow
def test_another_process_draws_the_same_plots(cli, monkeypatch):
    corrected(cli, SIGNAL)
    plots = {path: path.read_bytes() for path in OUT.glob("*.png")}
    monkeypatch.setattr("threading.active_count", lambda: 1)  # other tests leave idle ones
    monkeypatch.setattr("fxmodel.cli.correct.LONG_INPUT", 0)
    corrected(cli, SIGNAL, "--if", 0, "--out", "again")
    assert len(plots) == 2
    assert all(
        (OUT.parent.parent / "again" / path.name).read_bytes() == data
        for path, data in plots.items()
    )


def test_a_job_that_fails_in_the_other_process_raises_its_error_here(tmp_path, monkeypatch):
    monkeypatch.setattr("threading.active_count", lambda: 1)
    with pytest.raises(FileNotFoundError), Sideline(lambda: None) as sideline:
        sideline.do((tmp_path / "made").mkdir)
        sideline.do((tmp_path / "absent/folder").mkdir)
    assert (tmp_path / "made").is_dir()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("rtl_433"), reason="rtl_433 is missing: apt install rtl-433")
def test_rtl_433_reads_the_output(cli, no_plots):
    Path("x.bin").write_bytes(under_a_neighbour(sensor(0xA7, 213, 48)))
    receiver = ("--rate", RATE, "--if", IF, "--decimate", 4, "--method", "weighted")
    report = cli.json(
        "correct", "x.bin", "--format", "cs16:12", *receiver, "--output-format", "cu8", "--gain", 36
    )
    assert not report["warnings"]
    decoder = ["rtl_433", "-c", os.devnull, "-s", "250k", "-r", f"cu8:{DATA}", "-F", "json"]
    packets = subprocess.run(decoder, capture_output=True, check=True).stdout.splitlines()
    assert {json.loads(packet)["temperature_C"] for packet in packets} == {21.3}
