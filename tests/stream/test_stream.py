"""The stream behaviour that docs/integration.md promises, in fixed point and in float."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fxmodel import Config, FxmodelError, Stream, run_fixed, run_float
from fxmodel.config.methods import METHODS
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import compensate, mismatch_nu
from tests.helpers import NU, config, link

FRAME = 56
STEP = 2.0**-15
either_model = pytest.mark.parametrize("run", [run_fixed, run_float])


def one_stream(cfg=None, **changes):
    """On the input's grid, so that both models see the same samples."""
    return [np.round(x[0] / STEP) * STEP for x in link(cfg, **changes)]


def join(*streams):
    return [np.concatenate(parts) for parts in zip(*streams, strict=True)]


@either_model
def test_leading_axes_are_independent_streams(run):
    d, g = (x.reshape(2, 3, -1) for x in link(trials=6))
    together, alone = run(d, g), run(d[1, 2], g[1, 2])
    assert (together.s_hat.shape, together.nu.shape) == ((2, 3, 560), (2, 3, 10))
    assert np.allclose(together.s_hat[1, 2], alone.s_hat, rtol=0, atol=1e-12)


@either_model
def test_each_frame_is_corrected_by_its_own_estimate(run):
    d, g = one_stream()
    result = run(d, g)
    assert np.abs(result.s_hat - compensate(d, g, np.repeat(result.nu, FRAME))).max() < STEP
    assert image_rejection_db(result.nu[0], NU) > 40


@either_model
def test_a_blind_estimate_applies_from_the_next_frame(run):
    d, g = one_stream()
    result = run(d, g, config("blind"))
    applied = np.repeat(np.append(0, result.nu[:-1]), FRAME)
    assert np.abs(result.s_hat - compensate(d, g, applied)).max() < STEP
    assert result.nu[0] != 0


@either_model
def test_samples_before_the_first_estimate_pass_through(run):
    d, g = one_stream()
    assert np.array_equal(run(d, g, markers=[FRAME]).s_hat[:FRAME], d[:FRAME])


@either_model
def test_a_training_cut_short_is_flagged_and_not_counted(run):
    d, g = one_stream(frames=3)
    cut = run(d[:117], g[:117], markers=[0, 49, 56, 112])
    assert cut.cut_short.tolist() == [False, True, False, True]
    assert np.array_equal(cut.nu, run(d, g).nu[[0, 0, 1, 1]])
    assert len(cut.s_hat) == 117


@either_model
def test_silence_keeps_the_estimate_and_raises_a_flag(run):
    result = run(*join(one_stream(frames=2), np.zeros((2, 600 * FRAME)), one_stream(frames=1)))
    assert result.low_energy.tolist() == [False] * 2 + [True] * 600 + [False]
    assert set(result.nu[1:-1]) == {result.nu[1]}
    assert image_rejection_db(result.nu[-1], NU) > 45


@either_model
@pytest.mark.parametrize("mismatch", [{"gain_db": 9}, {"gain_db": -9}, {"phase_deg": 45}])
def test_a_mismatch_out_of_range_keeps_the_last_good_estimate(run, mismatch):
    result = run(*join(one_stream(frames=1), one_stream(frames=1, **mismatch)), config(memory=0))
    assert result.out_of_range.tolist() == [False, True]
    assert result.nu[1] == result.nu[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gain_db", [-3, 3])
@pytest.mark.parametrize("phase_deg", [-20, 20])
def test_the_corners_of_the_supported_range_are_corrected(method, gain_db, phase_deg):
    d, g = one_stream(gain_db=gain_db, phase_deg=phase_deg, frames=200, level_dbfs=-20)
    result = run_fixed(d, g, config(method))
    assert not result.out_of_range[-1]
    assert image_rejection_db(result.nu[-1], mismatch_nu(gain_db, phase_deg)) > 40


@either_model
def test_moments_are_plain_sums_and_then_forget(run):
    d, g = join(one_stream(frames=8), one_stream(frames=80, gain_db=-1))
    short, long = run(d, g, config(memory=3)), run(d, g, config(memory=10))
    assert np.allclose(short.nu[:8], long.nu[:8], rtol=0, atol=1e-12)
    moved = mismatch_nu(-1, 2)
    assert image_rejection_db(short.nu[-1], moved) > image_rejection_db(long.nu[-1], moved) + 15


@pytest.mark.slow
@given(
    st.sampled_from(list(METHODS)),
    st.booleans(),
    st.none() | st.sets(st.integers(0, 279)),
    st.lists(st.integers(0, 280), max_size=12),
)
def test_chunks_of_any_size_give_the_result_of_one_piece(method, fixed, starts, cuts):
    fixed &= method != "combined"
    cfg = config(method, memory=1)
    d, g = link(cfg, trials=2, frames=5)
    markers = None if starts is None else np.isin(np.arange(280), list(starts))
    whole = (run_fixed if fixed else run_float)(d, g, cfg, markers=markers)

    stream = Stream(cfg, fixed=fixed)
    pieces = [
        stream.push(d[:, part], g[:, part], markers=None if markers is None else markers[part])
        for part in np.split(np.arange(280), sorted(cuts))
    ] + [stream.flush()]
    for name in ("s_hat", "nu", "low_energy", "out_of_range", "cut_short"):
        joined = np.concatenate([getattr(piece, name) for piece in pieces], axis=-1)
        np.testing.assert_allclose(joined, getattr(whole, name), rtol=0, atol=0 if fixed else 1e-9)
    for node, count in whole.saturations.items():
        assert sum(piece.saturations[node] for piece in pieces) == count


@pytest.mark.parametrize("fixed", [True, False])
def test_controls_act_from_the_next_marker(fixed):
    d, g = (x.reshape(-1, FRAME) for x in one_stream())
    stream = Stream(fixed=fixed)
    first = stream.push(d[0, :20], g[0, :20])
    stream.control(bypass=True)
    assert not np.array_equal(stream.push(d[0, 20:], g[0, 20:]).s_hat, d[0, 20:])
    bypassed = stream.push(d[1], g[1])
    assert np.array_equal(bypassed.s_hat, d[1]) and bypassed.nu != first.nu

    stream.control(bypass=False, freeze=True, load=0.01j)
    assert stream.push(d[2:4].ravel(), g[2:4].ravel()).nu == pytest.approx([0.01j] * 2, abs=1e-5)
    stream.control(freeze=False, clear=True)
    assert stream.push(d[4], g[4]).nu == Stream(fixed=fixed).push(d[4], g[4]).nu


def test_saturation_is_counted_at_each_point():
    assert set(run_fixed(*link()).saturations.values()) == {0}
    counts = run_fixed(*link(level_dbfs=10, gain_db=-2)).saturations
    assert counts.keys() == {"input", "projected", "output"} and all(counts.values())


@either_model
@pytest.mark.parametrize("shape", [(0,), (3, 0), (0, 56), (5,)])
def test_an_input_without_a_whole_training_comes_back_whole(run, shape):
    assert run(np.zeros(shape), np.zeros(shape)).s_hat.shape == shape


@either_model
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"d": [0, np.nan]}, r"d\[1\] is NaN"),
        ({"g": [np.inf, 0]}, r"g\[0\] is NaN or infinite"),
        ({"g": [0, 0, 0]}, "same shape"),
        ({"d": ["a", "b"]}, "not numeric"),
        ({"d": 1.0}, "single value"),
        ({"markers": [1, 0]}, "rising sample indices"),
        ({"markers": [2]}, "below 2"),
        ({"cfg": "my.toml"}, "load_config"),
    ],
)
def test_bad_input_is_refused(run, arguments, message):
    with pytest.raises(FxmodelError, match=message):
        run(**{"d": [0, 0], "g": [0, 0], "cfg": Config()} | arguments)
