"""`weighted` and `combined`, on signals made here and not by the link simulator."""

import numpy as np
import pytest

import fxmodel
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import mismatch_nu
from tests.helpers import NU

BLOCK, FRAME = 32, 56
TRAINING = np.exp(-1j * np.pi * np.arange(8) ** 2 / 8)
METHODS = ("weighted", "combined")
each_method = pytest.mark.parametrize("method", METHODS)
each_model = pytest.mark.parametrize("run", [fxmodel.run_fixed, fxmodel.run_float])


def config(method="weighted", **estimator):
    return fxmodel.Config().replace(estimator={"method": method, **estimator})


def noise(rng, count, db):
    return rng.normal(size=(count, 2)) @ [1, 1j] * 10 ** (db / 20) / np.sqrt(2)


def mixed(s, i, nu=NU):
    mu = 1 - np.conj(nu)
    return np.stack([mu * s + nu * i.conj(), mu * i + nu * s.conj()])


def traffic(rng, count, nu=NU, first_gap=200):
    """Bursts of 500 samples in every 700, 10 dB under a blocker and 35 dB over the noise."""
    on = (np.arange(count) - first_gap) % 700 >= 200
    return mixed(noise(rng, count, -27) * on + noise(rng, count, -62), noise(rng, count, -17), nu)


def framed(rng, frames, blocker_db=-17, wanted_db=-27):
    s = np.exp(0.5j * np.pi * rng.integers(4, size=(frames, FRAME)))
    s[:, :8] = TRAINING
    s = s.ravel() * 10 ** (wanted_db / 20) + noise(rng, s.size, wanted_db - 35)
    return mixed(s, noise(rng, s.size, blocker_db))


def rejection(result, nu=NU):
    return image_rejection_db(result.nu, nu)


@each_method
@each_model
def test_gaps_give_far_more_than_blind_with_no_marker(method, run):
    signals = np.stack([traffic(np.random.default_rng(n), 14_000) for n in range(9)], axis=1)
    found = np.median(rejection(run(*signals, config(method), markers=[]))[:, -1])
    assert found > 78 > 20 + np.median(rejection(run(*signals, config("blind")))[:, -1])


def clipped_blocker(rng, count):
    """Clipping ahead of the mixer hides the gain mismatch, and leaves d nearly empty."""
    tone = 1.2 * np.exp(2j * np.pi * 0.11 * np.arange(count))
    d, g = mixed(noise(rng, count, -62), tone, mismatch_nu(0.2, 2))
    return np.stack([d, np.clip(g.real, -1, 1) + 1j * np.clip(g.imag, -1, 1)])


def tones(rng, count, image_db):
    tone = 0.2 * np.exp(2j * np.pi * 0.07 * np.arange(count))
    return mixed(tone + noise(rng, count, -62), tone.conj() * 1j * 10 ** (image_db / 20))


UPSETS = {
    "silence": lambda rng, n: np.zeros((2, n)),
    "DC": lambda rng, n: noise(rng, 2 * n, -62).reshape(2, n) + 0.1 - 0.05j,
    "DC over the traffic": lambda rng, n: traffic(rng, n) + 0.3,
    "rails": lambda rng, n: np.ones((2, n)) * (1 - 1j),
    "a clipped blocker": clipped_blocker,
    "mirrored tones": lambda rng, n: tones(rng, n, 0),
    "unequal mirrored tones": lambda rng, n: tones(rng, n, 8),
    "noise after the mixer": lambda rng, n: noise(rng, 2 * n, -45).reshape(2, n),
}


@each_method
@each_model
@pytest.mark.parametrize("upset", UPSETS)
def test_nothing_takes_the_estimate_over_in_twenty_memories(method, run, upset):
    rng, before = np.random.default_rng(1), 7000
    signal = np.hstack([traffic(rng, before), UPSETS[upset](rng, 20 * BLOCK << 6)])
    result = run(*signal, config(method, memory=6), markers=[])
    during = slice(before // BLOCK + 2, None)
    assert rejection(result)[during].min() > 65
    assert (result.low_energy | result.out_of_range)[during].all()


@each_method
@pytest.mark.parametrize("upset", UPSETS)
def test_a_bad_start_is_soon_outweighed(method, upset):
    rng = np.random.default_rng(2)
    signal = np.hstack([UPSETS[upset](rng, 1000), traffic(rng, 7000, first_gap=400)])
    assert rejection(fxmodel.run_fixed(*signal, config(method), markers=[]))[-1] > 70


@each_method
@each_model
@pytest.mark.parametrize("floor_db", [-200, -75])
def test_the_edge_of_a_mute_may_fall_anywhere_in_a_block(method, run, floor_db):
    """A block with one loud sample fits any mismatch exactly, and so asks for the most weight."""
    rng, count = np.random.default_rng(10), 100 * BLOCK
    signals = np.stack(
        [mixed(noise(rng, count, -27), noise(rng, count, -17)) for _ in range(64)], 1
    )
    plain = rejection(run(*signals, config(method), markers=[]))[:, -1]
    for n in range(64):
        mute = slice(80 * BLOCK + n % 4, 90 * BLOCK - n // 4 % 4)
        signals[:, n, mute] = noise(rng, 2 * count, floor_db).reshape(2, -1)[:, mute]
    muted = rejection(run(*signals, config(method), markers=[]))[:, -1]
    assert muted.min() > plain.min() - 2


@each_model
def test_a_mute_may_start_inside_a_training(run):
    signals = np.stack([framed(np.random.default_rng(n), 11) for n in range(32)], axis=1)
    signals[..., 10 * FRAME + 1 :] = 0
    assert rejection(run(*signals, config("combined")))[:, -1].min() > 55


@pytest.mark.parametrize("memory", [4, 7])
def test_a_step_fades_by_8_7_db_in_each_memory(memory):
    rng, span, after = np.random.default_rng(3), BLOCK << memory, mismatch_nu(-1, -3)
    parts = (mixed(noise(rng, 6 * span, -90), noise(rng, 6 * span, -17), nu) for nu in (NU, after))
    result = fxmodel.run_fixed(*np.hstack(list(parts)), config(memory=memory))
    gained = np.diff(rejection(result, after)[6 << memory :: 1 << memory])
    assert gained == pytest.approx(8.7, abs=1.5)


@pytest.mark.slow
def test_a_steady_signal_is_not_biased_by_its_own_weights():
    rng, count = np.random.default_rng(4), 100_000
    signals = np.stack(
        [mixed(noise(rng, count, -17), noise(rng, count, -47)) for _ in range(15)], axis=1
    )
    weighted, blind = (
        np.median(rejection(fxmodel.run_fixed(*signals, config(method, memory=12)))[:, -1])
        for method in ("weighted", "blind")
    )
    assert weighted > blind - 3 > 75


def test_weighted_ignores_markers():
    d, g = traffic(np.random.default_rng(5), 2000)
    results = [fxmodel.run_fixed(d, g, config(), markers=each) for each in ([], [3, 50, 51, 900])]
    np.testing.assert_array_equal(results[0].s_hat, results[1].s_hat)
    assert results[0].nu.shape == (63,)


def test_combined_holds_for_a_frame_and_follows_the_blocks_outside():
    d, g = traffic(np.random.default_rng(6), 400, first_gap=1000 - 700)
    result = fxmodel.run_float(d, g, config("combined"), markers=[100, 140, 288])
    u, v = d + g.conj(), d - g.conj()
    gain = ((result.s_hat - d) * u.conj()).real / (v * u.conj()).real
    moves = np.flatnonzero(np.abs(np.diff(gain)) > 1e-9) + 1
    assert moves.tolist() == [32, 64, 96, 100, 140, 224, 256, 288, 352, 384]


def test_false_markers_do_little_harm():
    rng = np.random.default_rng(7)
    signals = np.stack([traffic(rng, 14_000) for _ in range(15)], axis=1)
    clean, marked = (
        np.median(rejection(fxmodel.run_fixed(*signals, config("combined"), markers=each))[:, -1])
        for each in ([], np.unique(rng.integers(14_000, size=100)))
    )
    assert marked > clean - 1


@pytest.mark.parametrize("seed", range(5))
def test_combined_locks_from_minus_40_db_with_markers_from_a_later_synchroniser(seed):
    stream, found = fxmodel.Stream(config("combined")), False
    signal = framed(np.random.default_rng(seed), 150, blocker_db=-15, wanted_db=-55)
    frames = signal.reshape(2, -1, FRAME).swapaxes(0, 1)
    before = fxmodel.run_float(*frames[0], config(), markers=[]).s_hat[:8]
    assert abs(np.vdot(TRAINING, before)) ** 2 < 0.8 * 8 * np.vdot(before, before).real
    for d, g in frames:
        result = stream.push(d, g, markers=[0] if found else [])
        head = result.s_hat[:8]
        found = abs(np.vdot(TRAINING, head)) ** 2 > 0.9 * 8 * np.vdot(head, head).real
    assert found and rejection(result)[-1] - 40 > 55


@each_method
@pytest.mark.parametrize("fixed", [True, False])
def test_chunks_and_streams_change_nothing(method, fixed):
    rng, cfg = np.random.default_rng(8), config(method, memory=2, block=12)
    loud, quiet = traffic(rng, 900), UPSETS["noise after the mixer"](rng, 300)
    signals = np.stack([np.hstack([loud, quiet]), np.hstack([quiet, 7 * loud])], axis=1)
    markers = rng.random(1200) < 0.03
    stream, cuts = fxmodel.Stream(cfg, fixed=fixed), np.sort(rng.integers(1200, size=90))
    chunks = zip(np.split(signals, cuts, axis=-1), np.split(markers, cuts), strict=True)
    pieces = [stream.push(*chunk, markers=marks) for chunk, marks in chunks] + [stream.flush()]
    for n in range(2):
        whole = fxmodel.Stream(cfg, fixed=fixed).push(*signals[:, n], markers=markers, last=True)
        for field in ("s_hat", "nu", "low_energy", "out_of_range", "cut_short"):
            joined = np.concatenate([getattr(piece, field)[n] for piece in pieces])
            np.testing.assert_allclose(joined, getattr(whole, field), atol=0 if fixed else 1e-12)


@each_method
def test_controls_act_at_the_next_block_edge(method):
    rng, stream = np.random.default_rng(9), fxmodel.Stream(config(method))
    stream.push(*traffic(rng, 20 * BLOCK + 5), markers=[])
    stream.control(bypass=True)
    d, g = np.round(traffic(rng, BLOCK) * 2**15) / 2**15
    same = stream.push(d, g, markers=[]).s_hat == d
    assert same[-5:].all() and not same[:-5].any()

    stream.control(bypass=False, freeze=True, load=0.125)
    assert stream.push(*traffic(rng, 5 * BLOCK), markers=[]).nu == pytest.approx(0.125, abs=1e-5)
    stream.control(freeze=False, clear=True)
    other = mismatch_nu(-2, 5)
    result = stream.push(*traffic(rng, 20 * BLOCK, other), markers=[])
    assert result.nu[0] == 0 and rejection(result, other)[-1] > 60
