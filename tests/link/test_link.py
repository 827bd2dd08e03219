"""Output SIR on the simulated link, against medians from a separate float implementation."""

import numpy as np
import pytest

from fxmodel import Config, load_config
from fxmodel.config.methods import METHODS
from fxmodel.link.metrics import closed_form_quantiles, image_rejection_db
from fxmodel.link.waveforms import BLOCKERS, jakes
from tests.helpers import EXAMPLES, NU, compared, config, median_sir

OFDM = load_config(EXAMPLES / "ofdm.toml")
ECHO = {"echoes": [[1, 0.5]], "fading": False}
BURSTS = {"duty": 0.5, "burst_frames": 5}
FAST = {"doppler_hz": 1000, "frames": 1}


def test_the_uncorrected_receiver():
    assert pytest.approx(-0.060667475 + 0.019578940j) == NU
    assert image_rejection_db(0j, NU) == pytest.approx(24.42, abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frames", "snr", "sir", "subspace", "least_squares", "blind"),
    [
        (1, 35, 0, 44.8, 44.8, 26.5),
        (1, 35, -10, 44.7, 44.7, 22.1),
        (10, 35, 0, 54.9, 54.9, 36.5),
        (10, 35, -10, 54.9, 54.9, 32.1),
        (10, 25, -10, 45.0, 45.0, 32.0),
        (10, 15, -10, 35.1, 35.1, 31.8),
        (10, 35, -40, 54.9, 54.9, 31.4),
        (10, 15, 20, 46.1, 40.4, 62.2),
    ],
)
def test_each_estimators_median(frames, snr, sir, subspace, least_squares, blind):
    def median(method, fewer=1):
        link = {"frames": frames, "snr_db": snr, "sir_in_db": sir}
        return median_sir(config(method, link=link), (20_000 if frames == 1 else 4000) // fewer)

    assert median("subspace") == pytest.approx(subspace, abs=0.5)
    assert median("least-squares") == pytest.approx(least_squares, abs=0.7)
    assert median("blind") == pytest.approx(blind, abs=0.7)
    assert median("weighted", fewer=4) >= blind - 3
    assert median("combined", fewer=4) >= subspace - 1.5


@pytest.mark.parametrize(
    ("link", "length", "training", "expected"),
    [
        ({}, 8, {"slopes": 1}, 54.5),
        ({}, 8, {"slopes": 2}, 53.7),
        ({"offset_hz": 1500}, 8, {}, 47.7),
        ({"offset_hz": 1500}, 8, {"slopes": 1}, 54.4),
        ({"offset_hz": 15e3}, 8, {}, 29.4),
        ({"offset_hz": 15e3}, 8, {"slopes": 2}, 52.0),
        ({"dc_db": -30}, 8, {}, 48.7),
        ({"dc_db": -30}, 8, {"dc": True}, 54.3),
        (ECHO, 16, {}, 30.2),
        (ECHO, 16, {"taps": 2}, 57.7),
        (FAST, 64, {}, 37.4),
        (FAST, 64, {"segments": 4}, 47.7),
        (FAST, 64, {"segments": 16}, 52.0),
    ],
    ids=str,
)
def test_a_wider_q_survives_what_the_papers_does_not(link, length, training, expected):
    cfg = config(frame={"training_length": length}, training=training, link=link)
    assert median_sir(cfg, 4000) == pytest.approx(expected, abs=0.7)


def test_the_closed_form():
    summary = compared(config(), 6000)["sir_db"]["float"]
    closed_form = closed_form_quantiles(np.array([0.1, 0.5, 0.9]), 35, 70)
    assert closed_form[1] == pytest.approx(35 + 10 * np.log10(70) + 1.59, abs=0.01)
    assert [summary[key] for key in ("p10", "median", "p90")] == pytest.approx(closed_form, abs=0.5)


@pytest.mark.parametrize(("sir_in_db", "limit_db"), [(0, 0.05), (-10, 0.05), (-40, 0.5)])
def test_the_default_word_lengths_lose_little(sir_in_db, limit_db):
    report = compared(config(link={"sir_in_db": sir_in_db}), 4000, fixed=True)
    assert report["sir_loss_db"]["datapath"]["high"] <= limit_db


@pytest.mark.parametrize(
    "cfg",
    [
        config("least-squares"),
        config("blind"),
        config(training={"segments": 2}),
        config(training={"slopes": 1, "dc": True}),
        config(frame={"training_length": 16}, training={"taps": 3, "max_rows": 6}),
        config(training={"samples": [(3, 1), (-1, 1), (0, 0), (1, -3), (-3, -3), (1, 1)]}),
        OFDM,
    ],
    ids=["least squares", "blind", "segments", "slopes and dc", "taps", "own training", "OFDM"],
)
def test_fixed_point_follows_float_in_each_mode(cfg):
    report = compared(cfg, 1000, fixed=True)
    for measure in ("sir", "sinr"):
        loss = report[f"{measure}_loss_db"]["datapath"]
        assert max(-loss["low"], loss["high"]) <= 0.1


@pytest.mark.parametrize(("bits", "expected"), [(8, 25.5), (12, 48.6)])
def test_the_adcs_loss_is_reported_apart(bits, expected):
    report = compared(config(widths={"input": bits}, link={"sir_in_db": -30}), 3000, fixed=True)
    assert report["sir_db"]["adc"]["median"] == pytest.approx(expected, abs=0.7)
    assert report["sir_loss_db"]["adc"]["low"] > 5 > 0.2 > report["sir_loss_db"]["datapath"]["high"]


def test_grouped_pilots_beat_one_q_on_multipath_ofdm():
    one_q = OFDM.replace(training={"segments": 1, "slopes": 0})
    assert median_sir(OFDM, 1000) > median_sir(one_q, 1000) + 15


@pytest.mark.parametrize("method", ["weighted", "combined"])
def test_weighting_gains_from_the_gaps_between_bursts(method):
    trained = median_sir(config(link=BURSTS), 1000)
    assert median_sir(config(method, link=BURSTS), 1000) > trained + 5


@pytest.mark.slow
def test_only_a_training_survives_a_synchronous_blocker():
    link = BURSTS | {"blocker": "synchronous"}
    medians = {method: median_sir(config(method, link=link), 1000) for method in METHODS}
    assert min(medians["subspace"], medians["combined"]) > 52
    assert max(medians["blind"], medians["weighted"]) < 30


@pytest.mark.slow
@pytest.mark.parametrize("link", [{}, BURSTS], ids=["continuous", "bursts"])
@pytest.mark.parametrize("method", ["weighted", "combined"])
def test_the_block_methods_lose_little_at_the_default_word_lengths(method, link):
    report = compared(Config().replace(estimator={"method": method}, link=link), 2000, fixed=True)
    assert all(report[f"{each}_loss_db"]["datapath"]["high"] <= 0.1 for each in ("sir", "sinr"))


@pytest.mark.parametrize("band", [1, 0.3])
@pytest.mark.parametrize("kind", BLOCKERS)
def test_each_blocker_has_unit_power_inside_its_band(kind, band):
    spectrum = np.fft.fft(BLOCKERS[kind](np.random.default_rng(0), (200, 2000), band), norm="ortho")
    inside = np.abs(np.fft.fftfreq(2000)) <= band / 2
    assert np.mean(np.abs(spectrum * inside) ** 2) == pytest.approx(1, abs=0.05)


def test_fading_decorrelates_as_a_bessel_function():
    from scipy.special import j0

    fade = jakes(np.random.default_rng(0), (4000, 100), 0.01)
    correlation = np.mean(fade * fade[:, :1].conj(), axis=0)
    assert np.abs(correlation - j0(2 * np.pi * 0.01 * np.arange(100))).max() < 0.06
