"""`correct --tune`: the choice of method, block and Q, and the link that it measures."""

import numpy as np
import pytest

from fxmodel import Config, load_config
from fxmodel.analysis.tuning import tune
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.rate import keeps_rate
from fxmodel.link.adc import to_adc
from fxmodel.link.metrics import image_rejection_db
from fxmodel.link.simulator import simulate
from fxmodel.reference.estimators import mismatch_nu
from tests.helpers import NU, saved
from tests.radios import RADIOS, RATE, Radio, received, source_of, white
from tests.signals import mismatched, noise, rejection_db

ADDRESS = RADIOS["access address"]
UNTRAINED = Config().replace(downconverter=vars(ADDRESS.config().downconverter))


@pytest.fixture
def tuned(tmp_path):
    def run(signal, cfg=None, **options):
        return tune(source_of(signal, cfg or ADDRESS.config(), tmp_path), **options)

    return run


def true_rejection_db(cfg):
    return image_rejection_db(mismatch_nu(cfg.link.gain_db, cfg.link.phase_deg), NU)


@pytest.mark.slow
def test_gaps_go_to_the_blocks_and_the_link_is_measured(tuned):
    cfg, alternatives, warnings, _ = tuned(received(ADDRESS, bursts=30, offset=0.03, snr_db=22)[0])
    assert cfg.estimator.method == alternatives[0].method == "weighted" and not warnings
    assert {each.method for each in alternatives} == {"blind", "weighted", "subspace", "combined"}
    assert true_rejection_db(cfg) > 70
    link = cfg.link
    assert (link.snr_db, link.sir_in_db) == pytest.approx((22, -17), abs=1.5)
    assert link.duty == pytest.approx(0.5, abs=0.07)
    assert link.offset_hz == pytest.approx(0.03 * RATE, abs=300)
    assert (link.rate_hz, link.blocker, link.fading) == (RATE, "bursts", False)


def test_short_gaps_get_a_short_block(tuned):
    cfg = UNTRAINED.replace(estimator={"block": 256})
    signal, _ = received(ADDRESS, bursts=60, gap=0.15, snr_db=40)
    assert tuned(signal, cfg, trained=False).cfg.estimator.block <= 32


def test_a_synchronous_blocker_goes_to_the_training(tuned):
    radio = RADIOS["midamble"]
    cfg = tuned(received(radio, bursts=60, synchronous=True, snr_db=35)[0], radio.config()).cfg
    assert cfg.estimator.method in ("subspace", "combined") and cfg.training.taps > 1
    assert cfg.link.blocker == "synchronous" and true_rejection_db(cfg) > 75


def test_blocks_that_agree_on_a_wrong_answer_are_overruled(tuned):
    # A mirror image on the air, outside the trainings: no scatter tells it from a mismatch.
    signal, starts = received(ADDRESS, bursts=30, blocker_db=10, snr_db=30)
    outside = np.ones(len(signal))
    outside[np.rint(4 * starts[:, None]).astype(int) + np.arange(-60, 380)] = 0
    cfg, alternatives, *_ = tuned(signal + 0.02 * outside * signal.conj())
    assert cfg.estimator.method == "subspace" and true_rejection_db(cfg) > 55
    blocks = next(each for each in alternatives if each.method == "weighted")
    assert "biased" in blocks.note and blocks.rejection_db < 40


def test_q_follows_the_channel_and_the_hardware(tuned):
    radio = Radio(white, 4096, RADIOS["long"].sync[:127], 200)  # a prime: no segments
    signal, _ = received(radio, gap=0.1, offset=0.002, echoes=(1, 0, 0.5j), snr_db=20)
    tight = radio.config().replace(frame={"data_length": 0})
    roomy = tight.replace(hardware={"lanes": 4, "clocks_per_sample": 4})
    slow, fast = (tuned(signal, cfg, keep_method=True) for cfg in (tight, roomy))
    for cfg, *_ in (slow, fast):
        assert keeps_rate(cfg) and cfg.training.taps >= 3 and true_rejection_db(cfg) > 55
    assert "limited by the frame" in slow.alternatives[0].note and fast.cfg.training.slopes
    assert fast.alternatives[0].rejection_db > slow.alternatives[0].rejection_db + 3


def test_the_users_method_and_memory_stay(tuned):
    cfg = ADDRESS.config().replace(estimator={"method": "least-squares", "memory": 3})
    chosen = tuned(received(ADDRESS, bursts=8)[0], cfg, keep_method=True, keep_memory=True).cfg
    assert (chosen.estimator.method, chosen.estimator.memory) == ("least-squares", 3)


def test_a_wrong_training_leaves_the_blocks_and_a_warning(tuned):
    cfg, _, warnings, _ = tuned(received(RADIOS["BPSK header"])[0])
    assert cfg.estimator.method == "weighted" and "No training was found" in warnings[0]


def test_an_snr_that_cannot_be_measured_is_not_made_up(tuned):
    signal = mismatched(0.1 * noise(np.random.default_rng(0), 40_000))
    _, _, (warning,), measured = tuned(signal, UNTRAINED, trained=False)
    assert "link.snr_db" in warning and "snr_db" not in measured and "sir_in_db" in measured


def test_the_default_training_is_used_where_it_is_sent(tuned):
    cfg = UNTRAINED.replace(downconverter={"passband": 0.95}, link={"frames": 30, "fading": False})
    sent = simulate(cfg, 1, np.random.default_rng(0))
    chosen = tuned(to_adc(sent.d[0], sent.g[0], downconverter_for(cfg)), cfg, trained=False).cfg
    assert chosen.estimator.method in ("subspace", "combined") and true_rejection_db(chosen) > 50


@pytest.mark.slow
def test_the_tuned_configuration_gives_its_result_again_and_describes_the_radio(cli, no_plots):
    np.save("x.npy", received(ADDRESS, offset=0.03)[0])
    report = cli.json("correct", "x.npy", "--config", saved(ADDRESS.config()), "--tune")
    assert report["method"] == "weighted" and rejection_db(report) > 70
    cfg = saved(load_config("build/correct/core.toml"), "tuned.toml")
    again = cli.json("correct", "x.npy", "--config", cfg)
    assert (again["gain_db"], again["phase_deg"]) == (report["gain_db"], report["phase_deg"])
    study = cli.json("compare", "--config", cfg, "--trials", 20, "--float", "--jobs", 1)
    simulated = study["points"][0]["sir_db"]["float"]["median"] - load_config(cfg).link.sir_in_db
    assert simulated == pytest.approx(report["expected_rejection_db"], abs=8)
