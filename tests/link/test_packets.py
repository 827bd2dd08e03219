"""The radio that hops, and the packets that it loses."""

from pathlib import Path

import numpy as np
import pytest

from fxmodel import Config
from fxmodel.link import gfsk
from fxmodel.link.hops import draw_hops
from fxmodel.link.packets import Packets
from fxmodel.reference.estimators import gain_and_phase
from tests.helpers import config, saved

RECEIVER = Config().replace(
    estimator={"method": "weighted"},
    downconverter={"rate_hz": 8e6, "if_hz": 1e6, "decimate": 4, "dc_block": True, "dc_memory": 5},
    link={"blocker": "bursts", "frames": 2},
)


@pytest.mark.parametrize("period", [2, 5])
def test_gfsk_turns_a_quarter_a_bit_and_is_heard_over_noise_but_not_under_it(period):
    rng = np.random.default_rng(1)
    ones = gfsk.modulate(np.ones(20, bool), period)
    assert ones[11 * period] / ones[10 * period] == pytest.approx(1j)
    bits = rng.random(4000) < 0.5
    sent = gfsk.modulate(bits, period)
    noise = rng.normal(size=(len(sent), 2)) @ [1, 1j] * np.sqrt(period / 2)
    wrong = [
        np.mean(gfsk.demodulate(sent + 10 ** (-db / 20) * noise, period) != bits) for db in (18, 5)
    ]
    assert wrong[0] == 0 and 0.03 < wrong[1] < 0.2


def test_hops_have_the_configured_steps():
    link = config(link={"hop_gain_db": 0.3, "hop_level_db": 12, "hop_dc_dbfs": -40}).link
    hops = draw_hops(link, 3000, np.random.default_rng(2))
    gain, phase = gain_and_phase(hops.nu)
    assert (gain.mean(), gain.std(), phase.mean(), phase.std()) == pytest.approx(
        (1, 0.3, 2, 0.5), rel=0.05
    )
    assert np.ptp(20 * np.log10(hops.level)) == pytest.approx(12, abs=0.1)
    assert 10 * np.log10(np.mean(abs(hops.dc) ** 2)) == pytest.approx(-40, abs=0.3)


def test_the_blocker_lies_on_the_image_at_its_level():
    cfg = RECEIVER.replace(link={"blocker": "noise", "duty": 0.5, "hop_dc_dbfs": -150})
    (adc,) = Packets(cfg, 6, np.random.default_rng(3)).received(30, mismatch=False)
    above, below = np.sum(abs(np.fft.fft(adc)).reshape(2, -1) ** 2, axis=1)
    assert 10 * np.log10(below / (2 * above)) == pytest.approx(30, abs=0.5)


@pytest.mark.slow
@pytest.mark.parametrize("cfg", [RECEIVER, config("combined", 12)], ids=["receiver", "core"])
def test_compare_shows_the_packets_that_tracking_keeps(cli, cfg):
    report = cli.json("compare", "--config", saved(cfg), "--trials", 12, "--jobs", 1)["packet_loss"]
    at = report["blocker_db"].index(50)
    lost = {name: shares[at] for name, shares in report["lost_percent"].items()}
    assert lost["no_mismatch"] == 0 and lost["with_tracking"] < 20
    assert lost["uncorrected"] >= lost["without_tracking"] >= 30
    assert report["lost_percent"]["uncorrected"][0] == 0
    assert Path("build/compare/packets_lost.png").read_bytes()[1:4] == b"PNG"


@pytest.mark.slow
def test_compare_says_what_it_assumes_and_what_dc_steps_need(cli):
    slow = saved(RECEIVER.replace(downconverter={"dc_memory": 12}))
    text = cli("compare", "--config", slow, "--trials", 2, "--packets", 1, "--jobs", 1).out
    assert "are assumptions" in text and "dc_memory = 5" in text


def test_packets_are_refused_for_a_method_that_cannot_track(cli):
    assert "weighted or combined" in cli("compare", "--packets", 5).err


def test_simulate_hops_when_a_step_is_set(cli):
    cfg = RECEIVER.replace(link={"frames": 8, "hop_dc_dbfs": -20})
    assert cli.json("simulate", "--config", saved(cfg))["frames"] == 8
    codes = np.fromfile("build/simulate/link.sigmf-data", "<i2").reshape(8, -1, 2)
    assert np.std(codes.mean(axis=1) / 2**15) == pytest.approx(0.07, rel=0.5)
