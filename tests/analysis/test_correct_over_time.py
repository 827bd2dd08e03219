"""What goes wrong part of the way through, and whether each warning's next step mends it."""

import re
from pathlib import Path

import numpy as np
import pytest

from fxmodel import load_config
from fxmodel.analysis.correction import plots
from fxmodel.analysis.image import excerpts
from tests.analysis.test_correct_warnings import (
    COUNT,
    LOW_IF,
    OUT,
    blocked,
    channel,
    corrected,
    delivered_db,
    floor,
    says,
    tone,
)
from tests.signals import mismatched, noise, pairs, rejection_db

pytestmark = pytest.mark.usefixtures("no_plots")

TIME = np.arange(COUNT)


def receiver(signal, gain_db=1.0, phase_deg=2.0):
    """With a positive gain Q is the larger, and with a positive phase it leads."""
    return (
        signal.real + 1j * 10 ** (gain_db / 20) * (signal * np.exp(1j * np.radians(phase_deg))).imag
    )


def carrier(cycles):
    return tone(cycles) + floor(0.01)


def samples_in(warning):
    return [int(each.replace(",", "")) for each in re.findall(r"sample ([\d,]*\d)", warning)]


def heeded(cli, warning, *options):
    """`correct` once more, with the keys and the options that the warning gives."""
    keys = re.findall(r"\w+\.\w+ = (?:\[.*?\]|\w+)", warning)
    Path("heeded.toml").write_text("\n".join(keys))
    flags = " ".join(re.findall(r"--skip \d+|--swap-iq|--method [a-z]+", warning)).split()
    assert keys or flags
    return cli.json(
        "correct",
        "x.npy",
        "--config",
        "heeded.toml",
        "--method",
        "weighted",
        *(options or ("--if", 0)),
        *flags,
    )


def test_the_signs_of_gain_and_phase(cli):
    turns = 0.7 * TIME
    report = corrected(cli, np.cos(turns) + 1j * 1.1 * np.sin(turns + np.radians(4)) + floor(1e-3))
    assert (report["gain_db"], report["phase_deg"]) == pytest.approx((0.828, 4), abs=0.01)


@pytest.mark.parametrize(
    ("cycles", "late", "at", "method"),
    [(0.23, 1, 54_000, "weighted"), (0.03, 1, 30_000, "weighted"), (0.11, -1, 18_000, "blind")],
)
def test_a_rail_that_slips_is_placed_and_mended(cli, cycles, late, at, method):
    signal = receiver(carrier(cycles))
    slipped = signal.real + 1j * np.where(at <= TIME, np.roll(signal.imag, late), signal.imag)
    report = corrected(cli, slipped, method=method)
    (warning,) = report["warnings"]
    assert samples_in(warning) == [pytest.approx(at, abs=100)]
    assert f"1 sample {'late' if late > 0 else 'early'}" in warning
    assert report["expected_rejection_db"] == pytest.approx(delivered_db(cycles, 3000), abs=3)
    assert rejection_db(heeded(cli, warning)) > 60


@pytest.mark.parametrize(("rail", "hiss"), [("Q", 0), ("I", 0.003)])
def test_a_rail_that_dies_is_placed(cli, rail, hiss):
    signal = receiver(carrier(0.11))
    (signal.imag if rail == "Q" else signal.real)[48_000:] = 0
    report = corrected(cli, signal + floor(hiss)[::-1])
    (warning,) = report["warnings"]
    assert samples_in(warning) == [pytest.approx(48_000, abs=1000)] and f"{rail} rail" in warning
    assert report["expected_rejection_db"] < 3 and rejection_db(report) > 50


def test_a_word_that_is_lost_between_i_and_q(cli):
    words = np.delete(pairs(mismatched(blocked())).ravel(), [2 * 41_000 + 1, -1])
    (warning,) = corrected(cli, words.view(complex), *LOW_IF, "--skip", 1000)["warnings"]
    assert samples_in(warning) == [pytest.approx(41_000, abs=400)] and "swapped" in warning
    assert rejection_db(heeded(cli, warning, *LOW_IF)) > 55


@pytest.mark.parametrize("span", [range(30_000, 34_500), range(COUNT - 2200, COUNT)])
def test_a_short_slip_in_a_long_recording_is_not_missed(cli, monkeypatch, span):
    monkeypatch.setattr(excerpts, "_MOST_SAMPLES", 1 << 13)  # four zones
    signal = receiver(carrier(0.2))
    signal.imag[span] = np.roll(signal.imag, 1)[span]
    signal[span] *= 0.9  # so that it is not its zone's strongest
    (warning,) = corrected(cli, signal)["warnings"]
    assert samples_in(warning)[0] == pytest.approx(span.start, abs=100)


@pytest.mark.parametrize(("method", "options"), [("blind", ()), ("weighted", ("--float",))])
def test_a_late_change_is_placed_and_a_short_memory_follows_it(cli, method, options):
    signal = np.where(TIME < 57_000, receiver(carrier(0.11)), receiver(carrier(0.11), 0.4, -2))
    report = corrected(cli, signal, "--if", 0, *options, method=method)
    warning, after_db = report["warnings"][0], report["image_over_time"]["after_db"]
    assert samples_in(warning) == [pytest.approx(57_000, abs=100)]
    assert "0.40 dB and -2.0 degrees" in warning
    assert report["expected_rejection_db"] == pytest.approx(delivered_db(0.11, 1500), abs=2)
    assert after_db[-1] == pytest.approx(delivered_db(0.11, 500), abs=2) and after_db[60] > 45
    assert not heeded(cli, warning)["warnings"] and delivered_db(0.11, 500) > 42


def test_a_step_at_a_low_if_is_followed_by_tracking(cli):
    signal = np.where(TIME < 50_000, receiver(blocked(100), 1.3, 3), receiver(blocked(100)))
    (warning,) = corrected(cli, signal, *LOW_IF, method="blind")["warnings"]
    assert samples_in(warning) == [pytest.approx(50_000, abs=400)] and "dc_memory" not in warning
    tracked = heeded(cli, warning, *LOW_IF)
    assert tracked["restarts"] >= 1 and not tracked["warnings"]
    assert tracked["expected_rejection_db"] == pytest.approx(rejection_db(tracked), abs=10)
    assert rejection_db(tracked) > 65


def test_a_drift_is_followed(cli):
    report = corrected(cli, receiver(carrier(0.11), 1, 2 + 2 * TIME / COUNT))
    (warning,), lagging_db = report["warnings"], delivered_db(0.11, 5000)
    assert report["expected_rejection_db"] == pytest.approx(lagging_db, abs=2)
    tracked = heeded(cli, warning)
    assert delivered_db(0.11, 5000) > tracked["expected_rejection_db"] - 3 > lagging_db + 6


@pytest.mark.parametrize(
    ("make", "gain_db", "phase_deg", "method"),
    [
        (lambda: carrier(0.11), -6, 0, "weighted"),
        (lambda: carrier(0.11), 9, 3, "blind"),
        (lambda: floor(1), -6, 3, "blind"),
        (blocked, 1, 40, "weighted"),
    ],
)
def test_a_mismatch_beyond_the_range_is_reported_as_it_is(cli, make, gain_db, phase_deg, method):
    report = corrected(cli, receiver(make(), gain_db, phase_deg), method=method)
    for key, true in (("gain_db", gain_db), ("phase_deg", phase_deg)):
        assert report[key] == pytest.approx(true, abs=max(4 * report["uncertainty"][key], 0.01))
    (warning,) = report["warnings"]
    assert "beyond the core's range" in warning and report["flat"] and not report["in_range"]
    assert report["expected_rejection_db"] < 20 and not (OUT / "start.toml").exists()
    if phase_deg < 26:
        assert heeded(cli, warning)["expected_rejection_db"] > 40


def test_a_correction_that_does_harm_says_so(cli):
    signal = 4 * (1 + 2 * channel(0, 1).real) * tone(1.3e-4) + carrier(0.21)
    report = corrected(cli, signal, method="blind")
    before, after = map(int, re.findall(r"(\d+) dB", report["warnings"][0]))
    assert "worse" in report["warnings"][0] and report["made_worse"] and before > 70
    assert after == pytest.approx(delivered_db(0.21, 45_000), abs=6)
    assert report["expected_rejection_db"] < after + 1 and not (OUT / "start.toml").exists()


def test_noise_from_after_the_mixer_is_no_change_and_no_harm(cli):
    bursts = mismatched(channel(-0.2, 2) * (TIME % 20_000 < 6000))
    assert not corrected(cli, bursts + floor(0.02), *LOW_IF)["warnings"]


def hopping(moves):
    """Forty dwells under a blocker 50 dB stronger, each with its own mismatch and DC."""
    rng, dwell = np.random.default_rng(3), np.arange(4 * COUNT) // 6000
    air = np.concatenate([0.003 * channel(0.2, n) + channel(-0.2, 9 + n) for n in range(4)])
    gain_db, phase_deg, dc = (moves * size * noise(rng, 40)[dwell] for size in (0.1, 0.7, 0.1))
    return receiver(air + floor(3e-4, len(air)), 1 + gain_db.real, 2 + phase_deg.real) + dc, air


def left_db(air):
    """What is left of the blocker in the output, which otherwise holds 0.003 of a channel."""
    output = np.fromfile(OUT / "corrected.sigmf-data", "<c8")[2000:]
    return 10 * np.log10(air.var() / (output.var() - air.var() * 0.003**2))


@pytest.mark.slow
def test_a_radio_that_hops_is_told_to_track_and_tuning_does(cli):
    signal, air = hopping(True)
    report = corrected(cli, signal, *LOW_IF)
    (warning,) = report["warnings"]
    assert "estimator.track = true and downconverter.dc_memory = 5" in warning
    assert report["expected_rejection_db"] == pytest.approx(left_db(air), abs=5)
    tuned = cli("correct", "x.npy", *LOW_IF, "--tune").out
    cfg = load_config(OUT / "core.toml")
    assert cfg.estimator.track and cfg.downconverter.dc_memory == 5
    assert (
        20 <= int(re.search(r"Restarts +(\d+)", tuned)[1]) <= 80 and "changes during" not in tuned
    )
    tracked = heeded(cli, warning, *LOW_IF)
    assert tracked["expected_rejection_db"] == pytest.approx(left_db(air), abs=5)
    assert left_db(air) > report["expected_rejection_db"] + 3
    assert not says(tracked, "changes during")


@pytest.mark.slow
def test_tuning_adds_no_tracking_to_a_radio_that_stands_still(cli):
    np.save("x.npy", hopping(False)[0][:COUNT])
    assert cli.json("correct", "x.npy", *LOW_IF, "--tune")["restarts"] == 0
    cfg = load_config(OUT / "core.toml")
    assert not cfg.estimator.track and cfg.downconverter.dc_memory == 12


def test_the_plot_is_scaled_to_the_settled_estimate(monkeypatch):
    figures, count = [], np.arange(1, 1001)
    monkeypatch.setattr(plots, "_save", lambda figure, _: figures.append(figure))
    nu = 0.05 + 0.1 * np.cos(count) / count**1.5
    plots.draw_estimate(plots.AgainstTime(count, nu, (1e-4, 1e-4), 1001, None), None, Path())
    gains, panel = 20 * np.log10(1 - 2 * nu), figures[0].axes[1]
    assert np.ptp(gains[200:]) > np.ptp(panel.get_ylim()) / 4
