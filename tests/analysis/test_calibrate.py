"""Every receiver here is built in the frequency domain, without the project's link simulator."""

import tracemalloc
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from scipy import signal as dsp

from fxmodel import Config, Receiver, load_config
from fxmodel.analysis.calibration.excerpts import excerpts
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.survey import survey
from tests.analysis.test_captures import WIFI as CAPTURE
from tests.helpers import saved
from tests.signals import mismatched, noise, pairs, wifi_like

WIFI_OPTIONS = ("--rate", "80M", "--if", "17M", "--decimate", 4)
WIFI_BAND = 17 / 80 + np.linspace(-0.1, 0.1, 21)
WHOLE_BAND = np.linspace(-0.4, 0.4, 81)
SPREAD = (-0.37, -0.21, -0.06, 0.12, 0.29, 0.39)
COUNT = 40_000


@pytest.fixture(autouse=True)
def no_plot(request, monkeypatch):
    """One test draws it."""
    if "true_report" not in request.node.name:
        monkeypatch.setattr("fxmodel.cli.calibrate.figure", Mock())
        request.getfixturevalue("no_plots")


def skewed(samples, slope=0.0):
    return lambda f: np.exp(-2j * np.pi * f * samples) * (1 - slope * f**2)


SOUND_CARD = skewed(0.0075, 0.05)


def low_pass(corner):
    return lambda f: dsp.freqs(*dsp.butter(5, corner, analog=True), f)[1]


def filtered(samples, response):
    return np.fft.ifft(np.fft.fft(samples) * response(np.fft.fftfreq(len(samples))))


def through(samples, q_response, i_response=np.ones_like):
    return filtered(samples.real, i_response).real + 1j * filtered(samples.imag, q_response).real


def tones(cycles, levels=0.1, count=COUNT, noise_level=1e-3):
    rng = np.random.default_rng(0)
    phases = np.outer(np.arange(count), cycles) + rng.random(len(cycles))
    air = np.sum(np.multiply(levels, np.exp(2j * np.pi * phases)), axis=1)
    return mismatched(air + noise_level * noise(rng, count))


def keyed(cycles, period, levels=(0, 1)):
    """Every edge finds the carrier at the same phase, so its splash is the same each time."""
    keys = np.repeat(np.random.default_rng(period).choice(levels, COUNT // period), period)
    return mismatched(0.3 * keys * np.exp(2j * np.pi * cycles * np.arange(COUNT))) + tones(
        [], noise_level=0.005
    )


def sound_card_dirt(count=COUNT):
    """DC, hum, 1/f noise and spurs common to I and Q, none of which passes the mixer."""
    n, rng = np.arange(count), np.random.default_rng(1)
    hum = sum(3e-3 / k * np.cos(2 * np.pi * k * n / 960 + k) for k in range(1, 20))
    spurs = sum(3e-3 * np.cos(2 * np.pi * f * n) for f in (1 / 12, 0.25, 0.3255))
    flicker = filtered(1e-4 * noise(rng, count), lambda f: (np.abs(f) + 1e-4) ** -0.5)
    return 0.03 - 0.02j + (1 + 0.6j) * (hum + spurs) + flicker


def recorded(samples):
    np.rint(pairs(samples) * 2**15).clip(-(2**15), 2**15 - 1).astype("<i2").tofile("x.cs16")
    return "x.cs16"


def calibrated(cli, samples, *options):
    report = cli.json("calibrate", recorded(samples), "--out", "out", *options)
    return report, load_config("out/core.toml")


def best_rejection_db(taps, response, cycles):
    """The power mean that the taps leave, behind the best gain and phase."""
    taps = taps or [1]
    lined_up = np.exp(2j * np.pi * cycles * (len(taps) // 2))
    left = dsp.freqz(taps, worN=2 * np.pi * cycles)[1] * lined_up * response(cycles)
    return -10 * np.log10(np.mean(np.abs((left - left.mean()) / (left + left.mean())) ** 2))


def bit_true_rejection_db(cfg, traffic):
    """Runs the traffic, freezes the core, and measures what tones in the image band leave."""
    receiver, length, powers = Receiver(cfg), 4000, []
    receiver.push(traffic)
    receiver.control(freeze=True)
    for cycles in np.rint(WIFI_BAND * length) / length:
        tone = through(
            mismatched(0.5 * np.exp(-2j * np.pi * cycles * np.arange(length))), SOUND_CARD
        )
        output = receiver.push(tone).s_hat[-512:]
        at_image = np.exp(-8j * np.pi * (cycles - 17 / 80) * np.arange(len(output)))
        powers.append(abs(np.average(output * at_image, weights=np.kaiser(len(output), 12))) ** 2)
    return -10 * np.log10(np.mean(powers) / 0.5**2)


def other_traffic():
    return through(0.6 * wifi_like((0, 5, -3) * 8, blocker_db=20, seed=7)[0], SOUND_CARD)


def traffic(count=100_000):
    """Bursts at 17 MHz of 80, a blocker 20 dB stronger on their image, and noise 30 dB weaker."""
    rng = np.random.default_rng(0)

    def channel(centre):
        return filtered(2 * noise(rng, count), lambda f: np.abs(f - centre) < 0.11)

    bursts = channel(17 / 80) * np.repeat(rng.random(count // 1000) < 0.6, 1000)
    return mismatched(0.01 * bursts + 0.1 * channel(-17 / 80) + 6e-4 * noise(rng, count))


@pytest.mark.skipif(not CAPTURE.exists(), reason="FXMODEL_CAPTURES names no recordings")
@pytest.mark.slow
def test_the_wifi_capture_reaches_80_db_and_its_taps_hold_on_other_traffic(cli):
    capture = through(np.fromfile(CAPTURE, "<i2").astype(float).view(complex) / 2**15, SOUND_CARD)
    report, cfg = calibrated(cli, capture, *WIFI_OPTIONS)
    assert len(report["taps"]) <= 9 and report["warnings"] == []
    assert bit_true_rejection_db(cfg.replace(equaliser={"taps": None}), capture) < 58
    assert bit_true_rejection_db(cfg, capture) >= 80
    assert bit_true_rejection_db(cfg, other_traffic()) >= 80


@pytest.mark.slow
def test_bursty_traffic_gives_taps_that_hold_and_a_true_report(cli):
    report, cfg = calibrated(cli, through(traffic(), SOUND_CARD), *WIFI_OPTIONS)
    assert cfg.equaliser.taps == tuple(report["taps"]) and cfg.estimator.method == "weighted"
    assert report["check"]["passed"] and not report["flat"]
    assert bit_true_rejection_db(cfg, other_traffic()) >= 80
    assert report["skew_samples"] == pytest.approx(0.0075, abs=5e-4)
    assert report["skew_ns"] == pytest.approx(report["skew_samples"] * 12.5)
    true_gain = 1 + 20 * np.log10(np.abs(SOUND_CARD(np.array(report["band"]["cycles"]))))
    assert report["band"]["gain_db"] == pytest.approx(true_gain, abs=0.005)
    for name, taps in (("gain_and_phase", None), ("equalised", report["taps"])):
        truth = best_rejection_db(taps, SOUND_CARD, WIFI_BAND)
        assert report["rejection_db"][name] == pytest.approx(truth, abs=6 if taps else 1)
    assert Path("out/calibration.png").stat().st_size > 10_000


@pytest.mark.slow
@pytest.mark.parametrize("late", [1, -1])
def test_a_whole_sample_of_skew_is_mended_from_two_tones(cli, late):
    samples = through(tones([0.03, 0.11], noise_level=0.01), skewed(late))
    report, _ = calibrated(cli, samples)
    assert report["taps"] == pytest.approx(np.roll([0, 1, 0], -late), abs=0.01)
    assert any("extrapolated" in warning for warning in report["warnings"])
    cli.json("correct", "x.cs16", "--config", "out/core.toml", "--out", "corrected")
    output = np.fromfile("corrected/corrected.sigmf-data", "<c8")[COUNT // 2 :]
    spectrum = np.abs(np.fft.fft(output * np.hanning(len(output))))
    for place in (600, 2200):
        assert spectrum[place] > 10 ** (50 / 20) * spectrum[-place]


@pytest.mark.slow
@pytest.mark.parametrize("skew", [0.3, -1.0075])
def test_tones_outweigh_a_sound_cards_dirt_and_a_mirrored_carrier(cli, skew):
    response = skewed(skew, 0.05)
    air = tones([*SPREAD, 0.21], [0.1] * 6 + [0.005])
    report, _ = calibrated(cli, through(air, response) + sound_card_dirt())
    assert report["frequencies"]["left_out"] >= 1
    assert best_rejection_db(report["taps"], response, WHOLE_BAND) > 70


@pytest.mark.slow
def test_unequal_analogue_filters_are_equalised(cli):
    i, q = low_pass(0.35), low_pass(0.357)
    samples = through(traffic(), q, i)
    report, _ = calibrated(
        cli, samples + 1e-4 * noise(np.random.default_rng(0), len(samples)), *WIFI_OPTIONS
    )
    before, after = (
        best_rejection_db(taps, lambda f: q(f) / i(f), WIFI_BAND) for taps in (None, report["taps"])
    )
    assert before < 42 and after > 75


@pytest.mark.slow
def test_tuning_sees_the_equalised_signal(cli):
    report, cfg = calibrated(cli, through(traffic(COUNT), skewed(1)), *WIFI_OPTIONS, "--tune")
    assert cfg.equaliser.taps and report["tuning"][0]["rejection_db"] > 65
    assert cfg.link.sir_in_db == pytest.approx(-20, abs=3)


@pytest.mark.slow
def test_a_flat_receiver_gets_no_taps_though_its_noise_has_no_mismatch(cli):
    air = tones(SPREAD, [0.1, 0.003, 0.03, 0.01, 0.1, 0.001], noise_level=0)
    samples = air + 2e-3 * noise(np.random.default_rng(2), COUNT) + sound_card_dirt()
    finished = cli("calibrate", recorded(samples), "--out", "out")
    assert finished.status == 0 and "the mismatch is flat" in finished.out
    assert load_config("out/core.toml").equaliser.taps is None


@pytest.mark.slow
def test_taps_that_the_other_part_contradicts_are_not_given(cli):
    samples, length = through(tones(SPREAD), skewed(0.02)), (COUNT - 128) // 32
    for excerpt in (1, 6, 11, 12, 17, 22, 27, 28):  # those that are kept back
        part = slice(64 + excerpt * length, 64 + (excerpt + 1) * length)
        samples[part] = tones(SPREAD)[part]
    report, cfg = calibrated(cli, samples)
    assert not report["check"]["passed"] and cfg.equaliser.taps is None
    assert "did not confirm" in report["warnings"][0] and abs(report["skew_samples"]) < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("skew", [0, 0.05])
def test_two_keyed_carriers_show_the_skew_that_there_is(cli, skew):
    report, _ = calibrated(cli, through(keyed(0.07, 250) + keyed(-0.26, 100), skewed(skew)))
    assert report["skew_samples"] == pytest.approx(skew, abs=2e-3) and report["flat"] == (not skew)
    assert (report["gain_db"], report["phase_deg"]) == pytest.approx((1, 2), abs=0.1)


@pytest.mark.slow
def test_a_mismatch_that_no_real_filter_has_is_named(cli):
    cycles = np.linspace(-0.41, 0.37, 14)
    # Each tone has its own gain in Q, which is higher on one side of 0 Hz than on the other.
    each = np.exp(2j * np.pi * np.outer(np.arange(COUNT), cycles))
    samples = 0.04 * (each.real.sum(axis=1) + 1j * each.imag @ (1 + 0.02 * cycles))
    report, _ = calibrated(cli, samples + 1e-3 * noise(np.random.default_rng(0), COUNT))
    assert any("smooth response" in warning for warning in report["warnings"])


@pytest.mark.slow
@pytest.mark.parametrize(("skew", "built"), [(1, 7), (0.0075, 5)])
def test_an_equaliser_that_is_built_keeps_its_length(cli, skew, built):
    path = saved(Config().replace(equaliser={"taps": np.eye(built)[built // 2].tolist()}))
    report, cfg = calibrated(cli, through(tones(SPREAD), skewed(skew)), "--config", path)
    before, after = (
        best_rejection_db(taps, skewed(skew), WHOLE_BAND) for taps in (None, cfg.equaliser.taps)
    )
    assert len(cfg.equaliser.taps) == built and after > before + 6
    assert any("supports more" in warning for warning in report["warnings"]) == (skew != 1)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: tones([], noise_level=0.1), "noise alone"),
        (lambda: tones([]) + sound_card_dirt(), "cannot support a fit"),
        (lambda: tones([0.1, -0.1, 0.23, -0.23]), "mirrored tones"),
        (lambda: tones([0.1, -0.1, 0.23, -0.23], [0.1, 0.02] * 2), "mirror frequencies"),
        (lambda: tones([0.11]), "one frequency only"),
        (lambda: keyed(0.07, 250), "one frequency only"),
        (lambda: keyed(-0.2, 50), "one frequency only"),
        (lambda: keyed(0.15, 20, (-1, 1)), "one frequency only"),
        (lambda: tones(SPREAD, count=3000), "too few"),
        (lambda: tones(SPREAD, 0.4), "Lower the gain"),
        (lambda: tones(SPREAD).real + 0j, "real-only"),
    ],
)
def test_a_recording_that_cannot_support_a_fit_is_refused(cli, make, cause):
    assert cause in cli.refusal("calibrate", recorded(through(make(), SOUND_CARD)), "--out", "out")
    assert not Path("out").exists()


def test_a_long_recording_gives_its_bursts_in_bounded_memory():
    def read(first, count):
        n = np.arange(first, first + count)
        return pairs(np.exp(0.7j * n) * np.where(n % 70_000 < 2000, 0.5, 1e-3))

    recording = Recording(Path("long"), 9_000_000, read)
    found = survey(Recording(Path("long"), 70_000, read))
    tracemalloc.start()
    fitted, kept_back = excerpts(recording, found)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 25e6
    assert np.mean([np.abs(each.samples).max() > 0.1 for each in fitted + kept_back]) > 0.9
