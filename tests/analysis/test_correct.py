"""`fxmodel correct` on recordings with a known mismatch."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import soundfile
from sigmf import sigmffile

from fxmodel import load_config
from fxmodel.analysis.correction import run
from fxmodel.analysis.image import excerpts
from fxmodel.recordings import recording
from tests.helpers import contents
from tests.signals import WIFI, WIFI_FILE, mismatched, noise, pairs, rejection_db, wifi_like

OUT = Path("build/correct")
BLIND = ("--if", 0, "--method", "blind")


pytestmark = pytest.mark.usefixtures("no_plots")


def corrected(cli, signal, *options):
    np.save("x.npy", signal)
    return cli.json("correct", "x.npy", "--config", WIFI_FILE, *options)


def positions():
    return np.loadtxt(OUT / "frames.csv", delimiter=",", skiprows=1, ndmin=2)[:, 0]


@pytest.mark.parametrize(
    ("scene", "least_db"),
    [
        ({}, 55),
        ({"packets_db": (0, -25, 10, -10, -22, 5, -18, 0)}, 55),
        ({"blocker_db": 40}, 75),
        ({"blocker_db": 35, "packets_db": (-10,) * 8, "noise_db": -10}, 55),
    ],
    ids=["plain", "near and far", "strong blocker", "0 dB SNR under a blocker"],
)
def test_every_packet_is_found_and_the_image_goes(cli, scene, least_db):
    signal, starts = wifi_like(**scene)
    report = corrected(cli, signal)
    assert report["frames"] == len(starts) and report["bit_true"]
    assert np.abs(positions() - starts).max() <= 6
    assert rejection_db(report) > least_db
    assert report["image_rejection_db"] == pytest.approx(24.4, abs=0.3)
    assert abs(report["gain_db"] - 1) < 4 * report["uncertainty"]["gain_db"]
    assert abs(report["phase_deg"] - 2) < 4 * report["uncertainty"]["phase_deg"]


def test_the_output_is_valid_sigmf_with_the_image_gone(cli):
    signal, starts = wifi_like(blocker_db=30)
    corrected(cli, signal)
    written = sigmffile.fromfile(OUT / "corrected.sigmf-meta")
    written.validate()
    assert written.get_global_field("core:sample_rate") == 20e6
    assert len(written.get_annotations()) == len(starts)
    power = np.abs(written.read_samples()) ** 2
    assert len(power) == len(signal) / 4
    assert power[-500:-100].mean() < power[50:150].mean() / 300  # no packet in either stretch
    assert load_config(OUT / "core.toml") == WIFI.replace(downconverter={"dc_block": True})


def test_any_format_and_level_give_the_same_estimate(cli):
    signal, _ = wifi_like()
    expected = corrected(cli, signal)
    np.rint(pairs(signal) * 2047).astype("<i2").tofile("twelve_bits.cs16")
    np.rint(pairs(signal) * 127 + 127.5).astype("u1").tofile("rtl_sdr.cu8")
    (pairs(signal) * 3e4).astype("<f4").tofile("counts.cf32")
    soundfile.write("faint.wav", pairs(signal) * 1e-5, 80_000_000, "FLOAT")
    for name in ("twelve_bits.cs16", "rtl_sdr.cu8", "counts.cf32", "faint.wav"):
        report = cli.json("correct", name, "--config", WIFI_FILE)
        allowed = 2 if name.endswith("cu8") else 0.2  # 8 bits add noise of their own
        for key, sigma in expected["uncertainty"].items():
            assert report[key] == pytest.approx(expected[key], abs=allowed * sigma), name


@pytest.mark.parametrize("method", ["subspace", "weighted", "combined"])
def test_float_on_request_agrees_with_the_hardware(cli, method):
    signal, _ = wifi_like()
    fixed, exact = (corrected(cli, signal, "--method", method, *each) for each in ([], ["--float"]))
    assert fixed["bit_true"] and not exact["bit_true"] and rejection_db(fixed) > 55
    for key, sigma in exact["uncertainty"].items():
        assert fixed[key] == pytest.approx(exact[key], abs=sigma)
        assert fixed["uncertainty"][key] == pytest.approx(sigma, rel=0.3)


def test_combined_lists_its_trainings_and_works_without_them(cli):
    signal, starts = wifi_like()
    report = corrected(cli, signal, "--method", "combined")
    assert np.abs(positions() - starts).max() <= 6 and report["blocks"] > 100
    assert report["outside_the_core"][1] == "the search for trainings"
    report = corrected(cli, wifi_like(packets_db=(-200,) * 8)[0], "--method", "combined")
    assert rejection_db(report) > 70 and len(positions()) > 100
    assert "training" in report["warnings"][0]


def test_positions_from_the_user(cli):
    signal, starts = wifi_like()
    report = corrected(cli, signal, "--positions", ",".join(map(str, starts[:3])))
    assert positions().tolist() == starts[:3].tolist() and rejection_db(report) > 50


@pytest.mark.parametrize("method", ["subspace", "blind", "combined"])
def test_the_chunk_size_changes_nothing(cli, monkeypatch, method):
    signal, _ = wifi_like()
    report, whole = corrected(cli, signal, "--method", method), contents(OUT)
    monkeypatch.setattr(recording, "CHUNK", 4999)
    assert corrected(cli, signal, "--method", method)["image"] == report["image"]
    for name in ("corrected.sigmf-data", "frames.csv"):
        assert contents(OUT)[name] == whole[name]


def test_a_long_run_of_blocks_is_thinned_in_the_log(cli, monkeypatch):
    monkeypatch.setattr(run, "MOST_ROWS", 100)
    report = corrected(cli, wifi_like()[0], "--method", "weighted")
    assert report["frames"] > 250 and 50 < len(positions()) <= 100
    assert set(np.diff(positions())) == {4 * 32}


@pytest.mark.slow
def test_blind_at_zero_if_is_not_biased_by_dc(cli):
    signal = mismatched(noise(np.random.default_rng(0), 400_000))
    np.save("plain.npy", signal)
    np.save("offset.npy", signal + (3 - 2j))
    plain, offset = (cli.json("correct", name, *BLIND) for name in ("plain.npy", "offset.npy"))
    assert rejection_db(plain) > 50
    assert offset["gain_db"] == pytest.approx(plain["gain_db"], abs=1e-3)
    assert offset["phase_deg"] == pytest.approx(plain["phase_deg"], abs=1e-2)


def test_clipping_in_the_recording_is_reported(cli):
    codes = np.clip(pairs(mismatched(noise(np.random.default_rng(0), 9000))) * 70, -128, 127)
    np.rint(codes).astype("i1").tofile("x.cs8")
    on_rails = np.count_nonzero(np.abs(np.rint(codes)).max(axis=1) >= 127)
    assert cli.json("correct", "x.cs8", *BLIND)["clipping"]["recording"] == on_rails > 100


@pytest.mark.parametrize(
    ("scene", "options"),
    [
        ({"packets_db": (-200,) * 30}, ["--config", WIFI_FILE]),
        ({"packets_db": (-200,) * 30}, ["--rate", "80M", "--if", "17M", "--decimate", 4]),
        ({}, ["--config", WIFI_FILE, "--if", "-17e6"]),
        ({}, ["--config", WIFI_FILE, "--decimate", 2]),
    ],
    ids=["noise", "noise and a short training", "wrong sign", "wrong decimation"],
)
def test_no_training_is_an_error_and_writes_nothing(cli, scene, options):
    np.save("x.npy", wifi_like(**scene)[0])
    assert "no training found" in cli.refusal("correct", "x.npy", *options)
    assert [path.name for path in Path().iterdir()] == ["x.npy"]


def test_the_example_runs_on_a_signal_that_the_project_makes(cli):
    made = cli.json("simulate", "--config", WIFI_FILE)
    report = cli.json("correct", made["recording"], "--config", WIFI_FILE)
    assert report["frames"] == made["frames"] and rejection_db(report) > 55


def test_the_input_is_never_replaced(cli):
    corrected(cli, wifi_like()[0])
    before = contents(OUT)
    again = ("correct", OUT / "corrected.sigmf-meta", *BLIND, "--force")
    assert "would replace its input" in cli.refusal(*again)
    assert contents(OUT) == before


@pytest.mark.slow
def test_ten_times_the_length_takes_no_more_memory(cli, monkeypatch):
    monkeypatch.setattr(recording, "CHUNK", 1 << 15)  # so that both lengths count as long
    monkeypatch.setattr("fxmodel.recordings.survey.LONGEST_START", 1 << 13)
    monkeypatch.setattr(excerpts, "_MOST_SAMPLES", 1 << 13)
    monkeypatch.setattr("fxmodel.analysis.correction.run.MOST_SAMPLES", 1 << 11)
    monkeypatch.setattr("fxmodel.analysis.search._STRETCH", 1 << 12)
    signal, peaks = pairs(wifi_like()[0]).astype("<f4"), []
    corrected(cli, wifi_like()[0])  # imports, and fills the caches
    for repeats in (2, 20):
        np.tile(signal, (repeats, 1)).tofile("x.cf32")
        tracemalloc.start()
        assert cli.json("correct", "x.cf32", "--config", WIFI_FILE)["frames"] == 8 * repeats
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
