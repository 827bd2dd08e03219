"""`estimator.track`, on signals made here and not by the link simulator."""

from itertools import pairwise

import numpy as np
import pytest

import fxmodel
from fxmodel.reference.estimators import mismatch_nu
from tests.stream.test_weighted import (
    BLOCK,
    FRAME,
    UPSETS,
    config,
    each_method,
    each_model,
    framed,
    mixed,
    noise,
    rejection,
    traffic,
)

BEFORE, AFTER = mismatch_nu(1, 2), mismatch_nu(1.2, 2.8)  # 41 dB apart
FIELDS = ("s_hat", "nu", "low_energy", "out_of_range", "cut_short", "restarted")


def tracking(method="weighted", **estimator):
    return config(method, track=True, **estimator)


def hop(rng, blocks, at, blocker_on=True, over_db=45):
    """The wanted signal, then d and g. The mismatch moves at sample `at`."""
    count = blocks * BLOCK
    s, i = noise(rng, count, -15 - over_db), noise(rng, count, -15) * blocker_on
    return s, mixed(s, i + noise(rng, count, -75), np.where(np.arange(count) < at, BEFORE, AFTER))


def error_db(result, s, part=slice(None)):
    """Against the wanted signal."""
    return 10 * np.log10(np.sum(abs(result.s_hat - s)[part] ** 2) / np.sum(abs(s[part]) ** 2))


@each_method
@each_model
def test_a_step_under_a_steady_blocker_is_followed_within_six_blocks(method, run):
    s, signal = hop(np.random.default_rng(1), 200, 100 * BLOCK + 11)
    tracked, plain = (run(*signal, cfg(method), markers=[]) for cfg in (tracking, config))
    later = slice(106 * BLOCK, 130 * BLOCK)
    assert error_db(tracked, s, later) < -18 and error_db(plain, s, later) > 0
    assert len(restarts := np.flatnonzero(tracked.restarted)) == 1 and 100 < restarts[0] <= 106
    assert plain.restarted.shape == plain.nu.shape and not plain.restarted.any()


@each_model
@pytest.mark.parametrize("place", [0, 9, 20, 27])
def test_a_blocker_that_comes_on_after_a_hop_is_corrected_from_its_first_sample(run, place):
    on, index = 60 * BLOCK + place, np.arange(70 * BLOCK)
    s, signal = hop(np.random.default_rng(2), 70, 50 * BLOCK, (index < 40 * BLOCK) | (index >= on))
    first = slice(on, on + BLOCK)
    assert error_db(run(*signal, tracking()), s, first) < -8
    assert error_db(run(*signal, config()), s, first) > 0


def test_a_step_too_small_for_any_block_to_show_is_followed_too():
    _, signal = hop(np.random.default_rng(3), 1400, 1000 * BLOCK, over_db=25)
    tracked, plain = (fxmodel.run_fixed(*signal, cfg()) for cfg in (tracking, config))
    assert np.median(rejection(tracked, AFTER)[-100:]) > rejection(plain, AFTER)[-1] + 10
    assert 1 <= tracked.restarted.sum() <= 3


def test_the_moments_take_over_again_when_the_mismatch_returns():
    rng = np.random.default_rng(4)
    away = mixed(noise(rng, 20 * BLOCK, -45), noise(rng, 20 * BLOCK, -15), mismatch_nu(0, -2))
    signal = np.hstack([traffic(rng, 14_000), away, traffic(rng, 7000)])
    tracked, plain = (
        fxmodel.run_fixed(*signal, cfg("combined"), markers=[]) for cfg in (tracking, config)
    )
    assert tracked.restarted.any()
    np.testing.assert_array_equal(tracked.nu[-100:], plain.nu[-100:])


@each_method
@each_model
@pytest.mark.parametrize("block", [8, 32])
def test_a_steady_radio_keeps_its_precision(method, run, block):
    signal = traffic(np.random.default_rng(5), 14_000)
    tracked, plain = (
        run(*signal, cfg(method, block=block), markers=[]) for cfg in (tracking, config)
    )
    assert np.median(rejection(tracked)) > np.median(rejection(plain)) - 1
    assert tracked.restarted.mean() < 0.003


@pytest.mark.parametrize("upset", UPSETS)
def test_what_the_weigher_drops_moves_nothing(upset):
    rng = np.random.default_rng(1)
    signal = np.hstack([traffic(rng, 7000), UPSETS[upset](rng, 100 * BLOCK)])
    assert rejection(fxmodel.run_fixed(*signal, tracking()))[7000 // BLOCK + 2 :].min() > 65


@pytest.mark.parametrize("blocker_db", [10, 40])
@pytest.mark.parametrize(("pulse", "turn"), [(125, 0.3), (125, 1.5), (20, 1.5), (20, 20)])
def test_a_keyed_carrier_opposite_a_tone_is_not_cancelled(blocker_db, pulse, turn):
    """`turn` is the radians a block by which the two miss being each other's mirror."""
    rng, time = np.random.default_rng(6), np.arange(500 * BLOCK)
    keyed = rng.integers(2, size=len(time))[time // pulse] * np.exp(0.2j * time)
    s = 10 ** ((-10 - blocker_db) / 20) * (keyed + noise(rng, len(time), -26))
    signal = mixed(s, 0.3 * np.exp(1j * (turn / BLOCK - 0.2) * time))
    assert error_db(fxmodel.run_fixed(*signal, tracking()), s, slice(50 * BLOCK, None)) < -25


def test_pulses_in_the_whole_band_get_the_estimates_that_they_got_before():
    rng, time = np.random.default_rng(7), np.arange(300 * BLOCK)
    air = 0.01 * (time // 100 % 2) * np.exp(0.5j * time) + 0.4 * np.exp(-0.45j * time)
    air += noise(rng, len(time), -60)
    adc = mixed(air, air)
    tracked, plain = (fxmodel.run_fixed(*adc, cfg()) for cfg in (tracking, config))
    np.testing.assert_array_equal(tracked.nu[:-2], plain.nu[2:])


def test_each_block_waits_for_the_end_of_the_next_and_no_longer():
    _, signal = hop(np.random.default_rng(8), 6, 0)
    stream = fxmodel.Stream(tracking())
    released = np.cumsum([stream.push(*sample).s_hat.size for sample in signal.T[:150, :, None]])
    np.testing.assert_array_equal(released, np.maximum(np.arange(1, 151) // BLOCK - 1, 0) * BLOCK)
    ended = stream.flush()
    assert ended.s_hat.size == 150 - 3 * BLOCK and ended.nu[0] == ended.nu[1] != 0
    assert stream.push(*signal[:, 150:170]).s_hat.size == 10  # the rest of a block has no update


def test_a_frame_keeps_one_estimate():
    rng = np.random.default_rng(9)
    _, moved = hop(rng, 7 * FRAME // 4, 0)
    signal = np.hstack([framed(rng, 40, wanted_db=-60), moved])
    result = fxmodel.run_fixed(*signal, tracking("combined"))
    assert result.restarted.any() and len(result.nu) == signal.shape[1] // FRAME


def hopping(rng, hops=12, dwell=333):
    nu = np.repeat([mismatch_nu(*rng.normal([1, 2], [0.2, 1])) for _ in range(hops)], dwell)
    on = np.arange(len(nu)) % 500 < 350
    return mixed(noise(rng, len(nu), -60), noise(rng, len(nu), -15) * on + 1e-4, nu)


def played(cfg, signal, cuts, fixed=True):
    """With markers, two tlasts and every control, whatever else cuts the chunks."""
    stream, results = fxmodel.Stream(cfg, fixed=fixed), []
    controls = {500: {"freeze": True}, 777: {"freeze": False, "load": 0.01j}}
    controls |= {1500: {"clear": True}, 2080: {"bypass": True}, 2200: {"bypass": False}}
    ends, markers = (1024, 3001, signal.shape[-1]), np.arange(signal.shape[-1]) % 301 == 7
    for start, stop in pairwise(sorted({0, *controls, *ends, *cuts})):
        stream.control(**controls.get(start, {}))
        chunk = signal[..., start:stop]
        results.append(stream.push(*chunk, markers=markers[start:stop], last=stop in ends))
    return [np.concatenate([getattr(each, name) for each in results], -1) for name in FIELDS]


@each_method
@pytest.mark.parametrize("fixed", [True, False])
def test_chunks_and_other_streams_change_nothing(method, fixed):
    rng = np.random.default_rng(10)
    signals = np.stack([hopping(rng), hopping(rng)], axis=1)
    both = played(tracking(method), signals, rng.integers(3990, size=90), fixed)
    alone = played(tracking(method), signals[:, 1], [], fixed)
    assert alone[0].size == signals.shape[-1] and alone[-1].sum() >= 5
    for one, other in zip(alone, both, strict=True):
        np.testing.assert_allclose(one, other[1], rtol=0, atol=0 if fixed else 1e-12)


def test_the_controls_act_from_the_next_block_that_comes_in():
    _, signal = hop(np.random.default_rng(12), 40, 10 * BLOCK)
    stream = fxmodel.Stream(tracking())
    steps = (
        {},
        {"freeze": True},
        {"clear": True},
        {"freeze": False, "load": 0.01},
        {"bypass": True},
    )
    results = []
    for controls, chunk in zip(steps, np.split(signal, len(steps), axis=1), strict=True):
        stream.control(**controls)
        results.append(stream.push(*chunk, last="bypass" in controls))
    s_hat, nu = (np.concatenate([getattr(each, name) for each in results]) for name in FIELDS[:2])
    assert nu[7] == pytest.approx(BEFORE, abs=1e-3) and (nu[8:16] == nu[7]).all()
    assert not nu[16:24].any() and nu[24] == pytest.approx(0.01, abs=1e-5)
    assert nu[25:] == pytest.approx(AFTER, abs=2e-3)
    assert s_hat[32 * BLOCK :] == pytest.approx(signal[0, 32 * BLOCK :], abs=3e-5)


@each_method
def test_the_floats_restart_where_the_integers_do(method):
    signal = hopping(np.random.default_rng(13), 30)
    fixed, exact = (
        run(*signal, tracking(method), markers=[]) for run in (fxmodel.run_fixed, fxmodel.run_float)
    )
    assert fixed.restarted.sum() >= 20 and np.count_nonzero(fixed.restarted != exact.restarted) <= 2


@pytest.mark.parametrize("method", ["subspace", "least-squares", "blind"])
def test_a_method_with_no_blocks_cannot_track(method):
    with pytest.raises(fxmodel.FxmodelError, match=f"{method} has none.*weighted or combined"):
        tracking(method)
    assert tracking().replace(estimator={"method": method}) == config(method)
    assert tracking().replace(estimator={"method": "combined"}).estimator.track
