"""`fxmodel.Receiver`, on signals made here and not by the link simulator."""

import numpy as np
import pytest

import fxmodel
from fxmodel import FxmodelError
from fxmodel.config.methods import METHODS
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.stream.sideband import Sideband

IF, NU = 0.2, mismatch_nu(0.6, -3)
ESTIMATORS = [
    (name, track) for name in METHODS for track in (False, True) if METHODS[name].in_blocks >= track
]


def config(method="weighted", **sections):
    receiver = {"rate_hz": 1e6, "if_hz": IF * 1e6, "decimate": 4, "dc_block": True}
    return fxmodel.Config().replace(
        estimator={"method": method}, downconverter=receiver, widths={"adc": 12}, **sections
    )


def adc(seed, count=60_000, cycles=IF, blocker=0.4):
    """A bursty tone under a frequency-modulated blocker, with the mismatch on the Q rail and DC."""
    rng, n = np.random.default_rng(seed), np.arange(count)
    wanted = 0.04 * (n % 3000 > 1000) * np.exp(2j * np.pi * (cycles + 0.013) * n)
    swing = np.convolve(rng.normal(0, 0.02, count), np.hanning(60), "same")
    image = blocker * np.exp(-2j * np.pi * cycles * n + 1j * np.cumsum(swing))
    x = wanted + image + rng.normal(0, 5e-4, (count, 2)) @ [1, 1j]
    q = 10 ** (0.6 / 20) * (x * np.exp(-1j * np.radians(3))).imag
    return np.clip(x.real + 0.02, -1, 1) + 1j * np.clip(q - 0.03, -1, 1)


@pytest.mark.parametrize("fixed", [True, False])
@pytest.mark.parametrize("method", ["weighted", "combined"])
def test_it_needs_only_adc_samples(method, fixed):
    signal = np.stack([adc(seed) for seed in range(5)])
    result = fxmodel.Receiver(config(method), fixed=fixed).push(signal, last=True)
    assert result.s_hat.shape == (5, 15_000)
    assert np.median(image_rejection_db(result.nu[:, -1], NU)) > 78


@pytest.mark.parametrize("fixed", [True, False])
def test_a_blocker_that_clips_the_adc_is_left_out(fixed):
    signal = np.concatenate([adc(1), adc(2, blocker=1.15)])
    result = fxmodel.Receiver(config(), fixed=fixed).push(signal, last=True)
    assert result.out_of_range[-400:].all() and image_rejection_db(result.nu[-1], NU) > 70


@pytest.mark.parametrize("method", ["subspace", "blind", "weighted", "combined"])
def test_chunks_change_nothing(method):
    rng, signal = np.random.default_rng(0), adc(3, 6000)
    signal[rng.integers(6000, size=9)] = 1
    markers, cuts = rng.random(6000) < 0.004, np.sort(rng.integers(6000, size=60))
    whole = fxmodel.Receiver(config(method)).push(signal, markers=markers, last=True)
    receiver = fxmodel.Receiver(config(method))
    chunks = zip(np.split(signal, cuts), np.split(markers, cuts), strict=True)
    pieces = [receiver.push(chunk, markers=marks) for chunk, marks in chunks] + [receiver.flush()]
    for field in ("s_hat", "nu", "low_energy", "out_of_range", "cut_short"):
        joined = np.concatenate([getattr(piece, field) for piece in pieces])
        np.testing.assert_array_equal(joined, getattr(whole, field))
    assert sum(piece.saturations["adc"] for piece in pieces) == whole.saturations["adc"] == 9


@pytest.mark.parametrize(("factor", "outputs"), [(1, [0, 1, 2, 6]), (3, [0, 1, 2]), (4, [0, 1])])
def test_flags_move_to_the_nearest_output_that_there_is(factor, outputs):
    starts = np.array([0, 1, 2, 6])
    flags = np.isin(np.arange(7), starts)[None]
    markers, clipped = Sideband(factor).push(starts, flags, -(-7 // factor))
    assert markers.tolist() == np.flatnonzero(clipped).tolist() == outputs


@pytest.mark.parametrize(("method", "track"), ESTIMATORS)
def test_a_tlast_that_passes_changes_nothing_and_flush_still_ends_the_stream(method, track):
    ending, signal = config(method).replace(estimator={"track": track}), adc(6, 3000)
    receiver = fxmodel.Receiver(ending.replace(frame={"tlast": "pass"}))
    packets = [receiver.push(packet, last=True).s_hat for packet in np.split(signal, [701, 1502])]
    whole = fxmodel.Receiver(ending).push(signal, last=True).s_hat
    np.testing.assert_array_equal(np.concatenate([*packets, receiver.flush().s_hat]), whole)


def test_a_whole_run_of_the_core_ends_where_tlast_passes():
    cfg, d = config("blind", frame={"tlast": "pass"}), adc(7, 100)
    assert len(fxmodel.Stream(cfg).push(d, d, last=True).s_hat) == 56
    assert len(fxmodel.run_fixed(d, d, cfg).s_hat) == len(fxmodel.run_float(d, d, cfg).s_hat) == 100


def test_it_retunes_and_keeps_its_tuning_past_tlast():
    receiver, signal = fxmodel.Receiver(config()), adc(4, 9000, cycles=-0.3)
    receiver.control(if_hz=-300e3)
    for _ in range(2):
        spectrum = np.abs(np.fft.fft(receiver.push(signal, last=True).s_hat))
        assert np.argmax(spectrum) / len(spectrum) == pytest.approx(4 * 0.013, abs=1e-3)


def test_a_trace_shows_the_down_converters_nodes_in_their_formats():
    trace = fxmodel.Receiver(config(), trace=True).push(adc(5, 500), last=True).trace
    assert (trace["mixer"].n_word, trace["mixer"].shape) == (18, (4, 500))
    assert trace["addend"].shape == (3, 4)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: fxmodel.Receiver(), "needs a down-converter"),
        (lambda: fxmodel.Receiver(config()).push([0, np.nan]), r"adc\[1\] is NaN"),
        (lambda: fxmodel.Receiver(config()).push([0, 0], markers=[2]), "rising sample indices"),
        (lambda: fxmodel.Receiver(config()).control(if_hz=1e3), "this filter serves"),
        (lambda: fxmodel.Receiver(config()).control(if_hz="far"), "this filter serves"),
        (lambda: fxmodel.Receiver(config()).control(equaliser=[0, 1, 0]), "has 0 taps, not 3"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(FxmodelError, match=message):
        mistake()
