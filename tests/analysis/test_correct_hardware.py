"""`fxmodel correct` runs the exported receiver, and nothing else."""

from pathlib import Path

import numpy as np
import pytest

from fxmodel import Config, load_config
from fxmodel.analysis.source import Source
from fxmodel.recordings.formats import open_recording
from fxmodel.vectors.store import read_vectors
from fxmodel.verification.verify import Options, verify
from tests.helpers import saved
from tests.radios import RADIOS, RATE, received
from tests.signals import mismatched, noise, pairs, rejection_db

OUT = Path("build/correct")
DC = 0.02 - 0.012j

pytestmark = pytest.mark.usefixtures("no_plots")


def on_the_air(name, if_hz, **scene):
    """Twelve-bit codes with DC in x.cs16, and the receiver in radio.toml."""
    signal, _ = received(RADIOS[name], if_hz=if_hz, **scene)
    np.rint(pairs(0.8 * signal + DC) * 2048).astype("<i2").tofile("x.cs16")
    cfg = RADIOS[name].config(slopes=2, taps=3, max_rows=8)
    saved(cfg.replace(downconverter={"if_hz": if_hz}, widths={"adc": 12}), "radio.toml")
    text = Path("radio.toml").read_text()
    Path("radio.toml").write_text(
        text.replace("dc_block = false\n", "").replace("memory = 8\n", "")
    )
    return "x.cs16", "--config", "radio.toml"


@pytest.mark.parametrize(
    ("name", "if_hz", "scene", "least_db"),
    [
        ("access address", RATE / 2, {"bursts": 60, "snr_db": 22}, 79),
        ("spread", RATE * 0.625, {"bursts": 30, "snr_db": 17}, 79),
        ("midamble", RATE * 0.37, {"bursts": 100, "snr_db": 21}, 73),
    ],
    ids=["like BLE", "like Zigbee", "like GSM"],
)
@pytest.mark.slow
def test_weighted_needs_only_the_adcs_samples(cli, name, if_hz, scene, least_db):
    reports = [
        cli.json("correct", *on_the_air(name, if_hz, seed=seed, **scene), "--method", "weighted")
        for seed in range(1, 6)
    ]
    assert np.median([rejection_db(report) for report in reports]) >= least_db
    assert [report["warnings"] for report in reports] == [[]] * 5
    assert reports[0]["outside_the_core"] == ["scaling into the ADC's 12 bits"]


def test_dc_stays_in_when_the_configuration_has_no_dc_block(cli):
    radio = on_the_air("midamble", RATE * 0.37, bursts=60)
    blocked = cli.json("correct", *radio, "--method", "weighted")
    cfg = load_config(OUT / "core.toml")
    assert cfg.downconverter.dc_block
    saved(cfg.replace(downconverter={"dc_block": False}), "radio.toml")
    left_in = cli.json("correct", *radio)
    assert rejection_db(left_in) < rejection_db(blocked) - 10
    assert left_in["expected_rejection_db"] == pytest.approx(rejection_db(left_in), abs=6)
    assert any("dc_block = true" in warning for warning in left_in["warnings"])


@pytest.mark.parametrize("method", ["weighted", "combined", "subspace", "blind"])
@pytest.mark.slow
def test_the_rtl_gives_the_output_of_correct_bit_for_bit(cli, request, method):
    file, *options = on_the_air("access address", RATE / 2, bursts=3, gap=0.1)
    report = cli.json("correct", file, *options, "--method", method)
    stretch = ("--recording", file, "--samples", 1600, "--out", "v")
    assert cli.json("vectors", *stretch, *options, "--method", method)["start"] == 0
    vectors = read_vectors(Path("v"))
    assert vectors.cfg == load_config(OUT / "core.toml")
    tables = vectors.cases[0].tables
    assert np.array_equal(tables["adc"][:2].T.ravel(), np.fromfile(file, "<i2", 2 * 1600))
    assert tables["adc"][2].any() == (method != "weighted") and tables["status"][:2].any()

    # The stretch ends with tlast, which flushes the filter with zeros.
    expected = tables["output"][:2, :-32].T.ravel()
    written = np.fromfile(OUT / "corrected.sigmf-data", "<f4", len(expected))
    assert np.array_equal(written * round(10 ** (report["level_gain_db"] / 20)) * 2**17, expected)
    if method == "combined":  # it has all the blocks that the others have
        assert verify(
            vectors, request.getfixturevalue("verilator"), Options(blocks=("receiver",))
        ).passed


@pytest.mark.parametrize(
    ("name", "peak", "shift", "adc_bits", "factor"),
    [
        ("x.cs16", 2000, 0, 12, 1),
        ("x.cs16", 2000, 4, 12, 1),
        ("x.cs16", 100, 0, 12, 1),
        ("x.cs16", 2000, 0, 16, 8),
        ("x.cs16", 30_000, 0, 16, 1),
        ("x.cs8", 80, 0, 12, 1),
    ],
)
def test_an_unclipped_recording_loses_no_bits(tmp_path, name, peak, shift, adc_bits, factor):
    signal = pairs(noise(np.random.default_rng(0), 5000))
    codes = np.rint(signal / np.abs(signal).max() * peak).astype(int)
    (codes << shift).astype("<i2" if name == "x.cs16" else "i1").tofile(tmp_path / name)
    cfg = Config().replace(downconverter={"if_hz": 0}, widths={"adc": adc_bits})
    source = Source(open_recording(tmp_path / name, name[2:]), cfg)
    assert np.array_equal(source.adc_codes(source.recording.read(0, 5000)), factor * codes.T)


def test_the_half_codes_of_an_unsigned_recording_stay_apart(tmp_path):
    codes = np.rint(pairs(noise(np.random.default_rng(0), 5000)) * 30).astype(int)
    (codes + 128).astype("u1").tofile(tmp_path / "x.cu8")
    cfg = Config().replace(downconverter={"if_hz": 0}, widths={"adc": 8})
    source = Source(open_recording(tmp_path / "x.cu8"), cfg)
    assert np.array_equal(source.adc_codes(source.recording.read(0, 5000)), codes.T)


@pytest.mark.parametrize("shift", [0, 4])
def test_a_clipped_recording_meets_the_cores_rail(cli, shift):
    n = np.arange(60_000)
    level = np.where(n % 6000 < 2000, 2.5, 0.5)
    signal = level * np.exp(0.7j * n) + 0.01 * noise(np.random.default_rng(0), len(n))
    codes = np.rint(pairs(mismatched(signal)) * 2048).clip(-2048, 2047).astype("<i2")
    (codes << shift).tofile("x.cs16")
    report = cli.json("correct", "x.cs16", "--if", 0, "--method", "weighted")
    assert report["unused_frames"]["out_of_range"] == pytest.approx(len(n) / 3 / 32, abs=20)
    assert rejection_db(report) > 60 and "clip" in report["warnings"][0]
