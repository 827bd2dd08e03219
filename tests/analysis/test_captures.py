"""Real recordings, which are not part of the project. docs/recordings.md credits them."""

import os
from pathlib import Path

import numpy as np
import pytest

from fxmodel.recordings.formats import open_recording
from fxmodel.vectors.store import read_vectors
from fxmodel.verification.verify import Options, verify
from tests.helpers import ROOT
from tests.signals import WIFI_FILE, mismatched, rejection_db

CAPTURES = Path(os.environ.get("FXMODEL_CAPTURES", ROOT.parent / "shared/captures")).absolute()
WIFI = CAPTURES / "wifi_lowif_80M.cs16"
BEACON = CAPTURES / "V16-beacon-NB-IoT-uplink.sigmf-meta"

pytestmark = [
    pytest.mark.skipif(not WIFI.exists(), reason="FXMODEL_CAPTURES names no recordings"),
    pytest.mark.usefixtures("no_plots"),
]


@pytest.mark.parametrize("example", [False, True])
def test_all_wifi_packets_give_58_db(cli, example):
    Path("wifi.toml").write_text(
        f"[training]\nfile = '{CAPTURES}/wifi_ltf.csv'\ntaps = 16\nslopes = 1"
    )
    options = ("--rate", "80e6", "--if", "17e6", "--decimate", 4)
    report = cli.json("correct", WIFI, "--config", WIFI_FILE if example else "wifi.toml", *options)
    assert report["frames"] == 20 and report["bit_true"]
    assert rejection_db(report) >= 58


@pytest.mark.parametrize("method", ["weighted", "combined"])
def test_the_gaps_between_wifi_packets_give_92_db(cli, method):
    report = cli.json("correct", WIFI, "--config", WIFI_FILE, "--method", method)
    assert rejection_db(report) >= 92 and report["expected_rejection_db"] > 85
    assert report["bit_true"] and report["flat"] and not report["warnings"]


@pytest.mark.slow
def test_skew_on_wifi_packets_is_measured(cli):
    i, q = np.fromfile(WIFI, "<i2").reshape(-1, 2).T
    late = np.exp(-2j * np.pi * 0.0075 * np.fft.rfftfreq(len(q)))
    np.save("x.npy", i + 1j * np.fft.irfft(np.fft.rfft(q) * late))
    report = cli.json("correct", "x.npy", "--config", WIFI_FILE, "--method", "weighted")
    # The leak is pi times the skew times the offset, which is even over +-0.1 cycles a sample.
    true_db = -20 * np.log10(np.pi * 0.0075 * 0.1 / np.sqrt(3))
    assert not report["flat"] and report["expected_rejection_db"] == pytest.approx(true_db, abs=2)


@pytest.mark.signoff
def test_the_chained_rtl_is_bit_exact_on_wifi_packets(cli, icarus):
    stretch = ("--start", 17_000, "--samples", 6000)
    cli.json("vectors", "--recording", WIFI, "--config", WIFI_FILE, *stretch, "--out", "v")
    vectors = read_vectors(Path("v"))
    assert np.count_nonzero(vectors.cases[0].tables["status"][0]) == 2
    assert verify(vectors, icarus, Options(blocks=("receiver",))).passed


def test_a_real_sigmf_recording_is_read_and_corrected_blind(cli):
    recording = open_recording(BEACON)
    assert (recording.samples, recording.rate_hz) == (512_000, 640e3)
    signal = recording.signal(0, recording.samples)
    assert np.array_equal(
        signal.view(float) * 2**15, np.fromfile(BEACON.with_suffix(".sigmf-data"), "<i2")
    )
    np.save("x.npy", mismatched(signal))
    report = cli.json("correct", "x.npy", "--if", 0, "--method", "blind")
    assert rejection_db(report) > 60 and report["flat"] and not report["warnings"]
