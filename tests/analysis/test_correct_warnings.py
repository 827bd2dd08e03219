"""A recording gives the right result, or a warning or refusal that names the cause."""

import json
from pathlib import Path

import numpy as np
import pytest

from fxmodel.analysis.image.excerpts import Excerpts
from fxmodel.analysis.image.uncertainty import Uncertainty
from fxmodel.config.methods import METHODS
from scripts import measure_forecast
from tests.signals import mismatched, noise, pairs, rejection_db

OUT = Path("build/correct")
COUNT = 60_000
LOW_IF = ("--rate", "1M", "--if", "200k", "--decimate", 4)

pytestmark = pytest.mark.usefixtures("no_plots")


def tone(cycles, count=COUNT):
    return np.exp(2j * np.pi * cycles * np.arange(count))


def floor(level, count=COUNT):
    return level * noise(np.random.default_rng(0), count)


def channel(cycles, seed):
    spectrum = noise(np.random.default_rng(seed), COUNT)
    return np.fft.ifft(spectrum * (abs(np.fft.fftfreq(COUNT) - cycles) < 0.1), norm="ortho")


def blocked(blocker=20):
    return channel(0.2, 1) + blocker * channel(-0.2, 2) + floor(0.02)


def corrected(cli, signal, *options, method="weighted"):
    np.save("x.npy", signal)
    return cli.json("correct", "x.npy", "--method", method, *(options or ("--if", 0)))


def delivered_db(cycles, last):
    """A tone over its mirror, in the last samples of the output."""
    output = np.fromfile(OUT / "corrected.sigmf-data", "<c8")[-last:] * np.hanning(last)
    kept, image = (abs(np.vdot(tone(each, last), output)) for each in (cycles, -cycles))
    return 20 * np.log10(kept / image)


def says(report, words):
    return any(words in warning for warning in report["warnings"])


@pytest.mark.slow
def test_the_forecast_holds_over_a_few_links_of_the_study():
    trials = [each for seed in range(8) for each in measure_forecast.trials(seed)]
    assert {each.method for each in trials} == set(METHODS)
    score = measure_forecast.Score.of(trials)
    assert score.met and score.slopes_found > 0.9


def test_trainings_show_a_slope_that_the_correlation_misses():
    trial = next(measure_forecast.trials(161))
    assert trial.method == "subspace" and trial.called_flat and not trial.flat
    assert trial.forecast_db == pytest.approx(trial.truth_db, abs=4)


@pytest.mark.parametrize("method", ["blind", "weighted"])
@pytest.mark.slow
def test_a_sample_of_skew_is_not_flat_and_its_forecast_is_true(cli, method):
    signal = mismatched(tone(0.11) + tone(0.03) + floor(0.1))
    report = corrected(cli, signal.real[1:] + 1j * signal.imag[:-1], method=method)
    assert not report["flat"] and len(report["warnings"]) == 1 and says(report, "calibrate")
    for cycles in (0.03, 0.11):
        assert report["expected_rejection_db"] == pytest.approx(delivered_db(cycles, 9999), abs=3)
    assert report["warnings"][0] in cli("correct", "x.npy", "--if", 0, "--method", method).out


def test_calibrate_is_named_only_for_a_recording_that_it_takes(cli):
    signal = mismatched(tone(0.11, 4000) + tone(-0.3, 4000) + floor(0.01, 4000))
    report = corrected(cli, signal.real + 1j * (signal.imag - 0.1 * np.gradient(signal.imag)))
    assert not report["flat"] and says(report, "six tones") and not says(report, "calibrate")
    assert "too few" in cli.refusal("calibrate", "x.npy")


@pytest.mark.slow
def test_the_curves_follow_a_known_skew(cli):
    signal, late = blocked(), 0.03
    response = np.exp(-2j * np.pi * late * np.fft.rfftfreq(COUNT))
    skewed = signal.real + 1j * np.fft.irfft(np.fft.rfft(signal.imag) * response)
    image = {key: np.array(each) for key, each in corrected(cli, skewed, *LOW_IF)["image"].items()}
    offsets, outer = image["cycles"] / 4, abs(image["cycles"]) > 0.2
    before, after = (-20 * np.log10(np.pi * late * abs(f)) for f in (0.2 + offsets, offsets))
    assert image["before_db"] == pytest.approx(before, abs=2)
    assert image["after_db"][outer] == pytest.approx(after[outer], abs=4)


def test_a_flat_mismatch_ends_at_the_floor_of_the_measurement(cli):
    report = corrected(cli, mismatched(blocked()), *LOW_IF)
    image = {key: np.array(values) for key, values in report["image"].items()}
    assert report["flat"] and not report["warnings"]
    assert image["before_db"] == pytest.approx(24.4, abs=0.5)
    assert 0.3 < np.mean(10 ** ((image["floor_db"] - image["after_db"]) / 10)) < 2


@pytest.mark.parametrize(
    ("keys", "limit"),
    [("[widths]\ncoefficients = 8", "words"), ("[downconverter]\nstopband_db = 30", "filter")],
)
def test_the_forecast_counts_the_words_and_the_filter(cli, keys, limit):
    Path("cheap.toml").write_text(keys)
    signal = mismatched(channel(-0.2, 2) + floor(1e-3))
    report = corrected(cli, signal, *LOW_IF, "--config", "cheap.toml")
    assert min(report["limits_db"], key=report["limits_db"].get) == limit
    left = np.fromfile(OUT / "corrected.sigmf-data", "<c8")[5000:-100]
    assert report["expected_rejection_db"] == pytest.approx(
        10 * np.log10(signal.var() / left.var()), abs=6
    )


@pytest.mark.parametrize("railed", [20, 100, 2000])
def test_a_bad_start_is_withstood_or_named(cli, railed):
    codes = np.rint(pairs(mismatched(0.12 * tone(0.11) + floor(0.01))) * 128 + 128).astype("u1")
    codes[:railed] = 0
    codes.tofile("x.cu8")
    command = ("correct", "x.cu8", "--if", 0, "--method")
    assert rejection_db(cli.json(*command, "weighted")) > 60
    finished = cli(*command, "blind")
    assert f"--skip {railed}" in finished.out + finished.err
    skipped = cli.json(*command, "blind", "--skip", railed)
    assert rejection_db(skipped) > 60 and not skipped["warnings"]


@pytest.mark.parametrize("method", ["blind", "weighted"])
def test_a_mute_under_dc_changes_nothing(cli, method):
    signal = mismatched(0.12 * tone(0.11, 200_000) + floor(0.01, 200_000)) + 0.03 + 0.03j
    signal[50_000:150_000] = 0
    assert rejection_db(corrected(cli, signal, method=method)) > 62
    assert delivered_db(0.11, 50_000) > 60


@pytest.mark.parametrize(
    ("signal", "options", "words"),
    [
        (lambda: floor(1), (), "as uncertain as"),
        (lambda: mismatched(tone(0.11) + 0.1 * tone(-0.11) + floor(0.1)), (), "own mirror"),
        (lambda: mismatched(channel(0, 1).real + floor(0.5)), (), "own mirror"),
        (lambda: mismatched(blocked()), ("--rate", "1M", "--if", "420k", "--decimate", 16), "--if"),
        (lambda: mismatched(blocked())[:600], LOW_IF, "Too little"),
    ],
    ids=["noise", "mirrored tones", "BPSK at 0 Hz", "wrong IF", "short"],
)
def test_a_doubtful_result_names_its_cause(cli, signal, options, words):
    assert says(corrected(cli, signal(), *options), words)


def test_the_wrong_sign_of_the_if_is_pointed_out(cli):
    np.save("x.npy", mismatched(blocked()))
    right, wrong = (
        cli("correct", "x.npy", *LOW_IF, "--if", if_hz, "--method", "weighted").out
        for if_hz in ("200k", "-200k")
    )
    assert "26 dB above the wanted" in right and "sign of --if" in wrong


def test_each_capture_is_corrected_on_its_own(cli):
    plain = tone(0.11) + floor(0.01)
    parts = {1e8: mismatched(plain), 2e8: plain[:20], 9e8: mismatched(plain.conj()).conj()[:30_000]}
    np.concatenate(list(parts.values())).astype("<c8").tofile("x.sigmf-data")
    starts = np.cumsum([0, *map(len, parts.values())]).tolist()
    captures = [
        {"core:sample_start": n, "core:frequency": f} for n, f in zip(starts, parts, strict=False)
    ]
    info = {"core:datatype": "cf32_le", "core:sample_rate": 1e6, "core:version": "1.2.0"}
    Path("x.sigmf-meta").write_text(json.dumps({"global": info, "captures": captures}))
    report = cli.json("correct", "x.sigmf-meta", "--if", 0, "--method", "blind")
    assert [each["phase_deg"] for each in report["captures"]] == pytest.approx([2, -2], abs=0.02)
    assert says(report, "leaves out capture 2") and delivered_db(0.11, 20_000) > 60
    written = json.loads((OUT / "corrected.sigmf-meta").read_text())["captures"]
    assert written == [captures[0], {"core:sample_start": COUNT, "core:frequency": 9e8}]


def test_excerpts_find_a_rare_blocker_in_a_long_signal():
    parts = np.ones((4, 1 << 21), dtype=np.int16)
    parts[2, 1_234_000:1_236_100] = 100
    excerpts = Excerpts(parts.shape[1], 1024)
    for chunk in np.array_split(parts, 77, axis=1):
        excerpts.add(chunk, chunk[:2], np.zeros(chunk.shape[1], dtype=bool), np.ones(2))
    g = excerpts.received.signals[1].ravel()
    assert excerpts.starts[-1] == parts.shape[1] - 1024
    assert (
        len(g) < 1.01 * (1 << 18) and np.count_nonzero(g.real == 100) >= 1024 and g.real.min() == 1
    )


def test_the_uncertainty_forgets_as_the_core_does():
    rng, memory, variances = np.random.default_rng(0), 8, []
    for _ in range(20):
        uncertainty = Uncertainty(rows=1, memory=memory)
        for sigma in (1, 0.01):  # the bad first half has left the moments by the end
            uncertainty.add(np.vstack([np.full((2, 3000), 0.5), sigma * noise(rng, 3000)]))
        variances.append(uncertainty.variance)
    assert np.mean(variances) == pytest.approx(0.01**2 / (2 << memory), rel=0.15)
