"""The link's bursts and impairments, and the studies that start at its ADC."""

import numpy as np
import pytest
from scipy import signal

from fxmodel import Config, Receiver, load_config, run_float
from fxmodel.link.adc import impair
from fxmodel.link.band import Band
from fxmodel.link.simulator import simulate
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.reference.estimators import compensate
from fxmodel.studies.trials import Batch, Trials, affordable_trials
from tests.helpers import EXAMPLES, NU, compared, config, median_sir, saved

AT_IF = {"rate_hz": 8e6, "if_hz": 1e6, "decimate": 4}
BURSTS = {"duty": 0.5, "burst_frames": 5}
UNEQUAL = {"skew": 0.02, "filter_corners_hz": ["3M", "2.97M"]}
# Takes 0.1 sample of delay out of Q, up to a quarter of the rate.
_TURNS = 2j * np.pi * np.linspace(-0.25, 0.25, 51)
ADVANCE = np.linalg.lstsq(np.exp(_TURNS[:, None] * np.arange(4, -5, -1)), np.exp(0.1 * _TURNS))[
    0
].real


def at_if(method="subspace", downconverter=None, **sections):
    return config(method, downconverter=AT_IF | (downconverter or {}), **sections)


@pytest.mark.parametrize("cfg", [Config(), load_config(EXAMPLES / "ofdm.toml")], ids=["", "OFDM"])
def test_bursts_keep_their_duty_and_only_they_are_marked(cfg):
    cfg = cfg.replace(link={"duty": 0.2, "burst_frames": 3, "frames": 90})
    received = simulate(cfg, 1, np.random.default_rng(0))
    marked = np.zeros(received.d.shape[1], dtype=bool)
    marked[received.starts[:, None] + np.arange(cfg.frame.length)] = True
    assert marked.mean() == pytest.approx(0.2, abs=0.01) and marked[-1]
    assert np.array_equal(np.abs(received.wanted[0]) > 0, marked)
    gaps = np.diff(received.starts) - cfg.frame.length
    assert np.count_nonzero(gaps) == 29 and len(set(gaps)) > 10


def test_noise_after_the_mixer_pulls_the_estimate_towards_zero():
    link = {"post_mixer_snr_db": 0, "sir_in_db": 0, "fading": False, "frames": 200}
    received = simulate(config(link=link), 20, np.random.default_rng(0))
    estimate = run_float(received.d, received.g, config("blind")).nu[:, -1].mean()
    assert abs(estimate / NU) == pytest.approx(0.55, abs=0.05)


def test_the_recording_holds_the_dc_the_skew_and_the_filters(cli):
    def recorded(name, **link):
        cfg = at_if(link={"frames": 200, **BURSTS, **link})
        report = cli.json("simulate", "--config", saved(cfg), "--out", name)
        assert report["samples"] == pytest.approx(200 * 56 * 4 / 0.5, rel=0.02)
        return np.fromfile(f"{name}/link.sigmf-data", "<i2").reshape(-1, 2).T / 2**15

    plain, impaired = recorded("plain"), recorded("impaired", adc_dc_dbfs=-20, **UNEQUAL)
    assert np.hypot(*(impaired - plain).mean(axis=1)) == pytest.approx(0.1, rel=0.01)
    assert np.ptp(impaired[0] - plain[0]) <= 2**-15
    hertz, cross = signal.csd(plain[1], impaired[1], 8e6, nperseg=2048)
    band = (hertz > 0.2e6) & (hertz < 1.8e6)
    i, q = (
        signal.freqs(*signal.butter(3, corner, analog=True), hertz)[1] for corner in (3e6, 2.97e6)
    )
    expected = q / i * np.exp(-2j * np.pi * hertz / 8e6 * 0.02)
    measured = cross / signal.welch(plain[1], 8e6, nperseg=2048)[1]
    assert np.abs(measured - expected)[band].max() < 1e-3 < np.abs(expected - 1)[band].min()


@pytest.mark.parametrize(
    "cfg",
    [
        at_if(link=UNEQUAL),
        at_if(downconverter={"if_hz": -1.7e6}, link={"skew": 0.1}, equaliser={"taps": ADVANCE}),
        at_if(downconverter={"stopband_db": 30}),
        at_if(downconverter={"stopband_db": 50, "stages": "auto"}),
    ],
    ids=["unequal", "equalised", "stopband", "cascade"],
)
def test_the_bands_sir_is_what_tones_through_the_receiver_show(cfg):
    def gain(centre_hz):
        hertz = centre_hz + np.linspace(-0.8e6, 0.8e6, 401)[1::2, None].round(-3)
        air = np.exp(2j * np.pi * hertz / 8e6 * np.arange(2000))
        receiver = Receiver(cfg, fixed=False)
        receiver.control(freeze=True, load=estimate)
        adc = impair((1 - NU.conjugate()) * air + NU * air.conj(), cfg)
        return np.mean(np.abs(receiver.push(adc, last=True).s_hat[:, 100:400]) ** 2)

    band, if_hz = Band(cfg), cfg.downconverter.if_hz
    estimate = band.best_estimate + 1e-5
    assert band.rejection_db(estimate) == pytest.approx(
        10 * np.log10(gain(if_hz) / gain(-if_hz)), abs=0.3
    )


@pytest.mark.parametrize("method", ["subspace", "blind", "weighted", "combined"])
def test_the_scored_estimate_is_the_one_that_corrected_the_frame(method):
    for link in ({}, BURSTS, {"frames": 1}, {"frames": 8}):
        cfg = at_if(method, link=link)
        trials = Trials.draw(cfg, Batch(1, 0, 3))
        result, first = trials.run(cfg, fixed=False), trials.scored.start
        d, g = FloatDownconverter(trials.downconverter).push(*trials.inputs, last=True)[..., first]
        assert compensate(d, g, trials.applied(result)) == pytest.approx(result.s_hat[:, first])


@pytest.mark.slow
@pytest.mark.parametrize("stages", [1, "auto"])
def test_a_good_down_converter_gives_the_figures_of_d_and_g(stages):
    report = compared(at_if(downconverter={"if_hz": 1.7e6, "stages": stages}), 1000, fixed=True)
    expected = compared(config(), 4000)
    for key in ("sir_db", "sinr_db"):
        assert report[key]["fixed"]["median"] == pytest.approx(
            expected[key]["float"]["median"], abs=0.8
        )
    assert report["sinr_loss_db"]["datapath"]["high"] < 0.01


def test_skew_limits_the_sir_and_the_equaliser_cures_it():
    skewed = at_if("weighted", link={"skew": 0.1, **BURSTS})
    flat = median_sir(skewed.replace(link={"skew": 0}), 300)
    # Half the phase error leaks, and it runs evenly over +-0.1 cycles a sample.
    limit = -10 - 20 * np.log10(np.pi * 0.1 * 0.1 / np.sqrt(3))
    assert median_sir(skewed, 300) == pytest.approx(limit, abs=0.7) and flat > limit + 30
    cured = compared(skewed.replace(equaliser={"taps": ADVANCE}), 300, fixed=True)
    assert cured["sir_db"]["fixed"]["median"] > flat - 5


@pytest.mark.slow
def test_dc_block_saves_the_estimate_from_the_adcs_dc():
    narrow = {"if_hz": 0.9e6, "decimate": 2}
    cfg = at_if("blind", narrow, link={"adc_dc_dbfs": -10, "frames": 100})
    clean = median_sir(cfg.replace(link={"adc_dc_dbfs": None}), 60)
    assert median_sir(cfg, 60) < clean - 10
    assert median_sir(cfg.replace(downconverter={"dc_block": True}), 60) > clean - 1


def test_a_study_of_d_and_g_refuses_what_acts_at_the_adc(cli):
    refused = cli("compare", "--config", saved(config(link={"skew": 0.01})))
    assert refused.status == 2 and "downconverter.if_hz" in refused.err


def test_ofdm_with_an_if_starts_behind_the_fft_and_says_so(cli):
    ofdm = load_config(EXAMPLES / "ofdm.toml")
    chained = saved(ofdm.replace(downconverter=AT_IF))
    report = cli.json("compare", "--config", chained, "--trials", 100, "--jobs", 1)
    assert report["points"] == [compared(ofdm, 100, fixed=True)]
    assert "leaves out the down-converter" in report["notes"][0]


def test_only_long_trials_are_fewer():
    assert affordable_trials([Config()], 10_000) == 10_000
    assert 200 < affordable_trials([Config(), at_if()], 10_000) < 2000
    assert affordable_trials([load_config(EXAMPLES / "wifi.toml")], 10_000) == 200
