"""The compiled loops against NumPy's arithmetic, taking turns within one stream."""

import numpy as np
import pytest

from fxmodel import Config, Receiver, Stream
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.fixed import speed
from fxmodel.fixed.downconverter import FixedDownconverter
from fxmodel.fixed.normaliser import normaliser
from fxmodel.fixed.screening import screen
from fxmodel.fixed.solve import solve
from tests.api.test_receiver import ESTIMATORS, adc, config

pytestmark = pytest.mark.slow
loops = pytest.importorskip("fxmodel.fixed.compiled_estimator")

WIDTHS = [
    {},
    {"input": 8, "moments": 10, "root": 30, "reciprocal": 10, "coefficients": 24, "weight": 14},
    {"input": 18, "moments": 30, "root": 10, "reciprocal": 30, "coefficients": 8, "weight": 30},
]


def designed(method, widths):
    return design_for(Config().replace(estimator={"method": method}, widths=widths))


def sums_of_every_size(word, count=20_000):
    """(uu, vv, uv, balance), from nearly alike to far apart, with zeros and negative ones."""
    rng = np.random.default_rng(0)
    parts = [[1], [1], [0], [0]] + rng.uniform(-1, 1, (4, count)) * 4 ** rng.uniform(-4, 0.2, count)
    return (parts * 2 ** rng.uniform(-2, word.bits - 2.3, count)).astype(np.int64)[:, None]


@pytest.mark.parametrize("widths", WIDTHS)
@pytest.mark.parametrize("method", ["subspace", "least-squares", "weighted"])
def test_the_solve(method, widths):
    design = designed(method, widths)
    formats, moments = design.formats, sums_of_every_size(design.formats.moments)[:3]
    mantissas, _ = normaliser(moments, formats.moments, formats.mantissa, design.max_shift)
    coefficients, out_of_range, _ = solve(mantissas, design)
    assert 0.02 < out_of_range.mean() < 0.9
    np.testing.assert_equal(loops.solved(moments, design), (coefficients, ~out_of_range))


@pytest.mark.parametrize("widths", WIDTHS)
def test_the_screening(widths):
    design = designed("weighted", widths)
    formats, sums = design.formats, sums_of_every_size(design.formats.sums)
    mantissas, shift = normaliser(sums, formats.sums, formats.weight, formats.sums.bits - 1)
    expected = mantissas, shift, *screen(mantissas, formats.weight)
    np.testing.assert_equal(loops.screened(sums, design), expected)


def hopping(seed):
    """Its mismatch moves, and at times it is muted or beyond full scale."""
    signal = adc(seed, 12_000)
    signal.imag[5000:9000] *= 0.8
    signal[2000:2400] = 0
    signal[10_000:10_300] *= 4
    return signal


@pytest.mark.parametrize(("method", "track"), ESTIMATORS)
def test_chunks_with_controls_and_markers(method, track):
    cfg = config(method).replace(estimator={"track": track, "memory": 2})
    rng, signal = np.random.default_rng(1), np.stack([hopping(1), hopping(2)])
    plain, mixed = Receiver(cfg), Receiver(cfg)
    for chunk in np.split(signal, np.sort([0, 1, *rng.integers(12_000, size=30)]), axis=1):
        chance = rng.random(5)
        controls = {
            "bypass": chance[0] < 0.1,
            "freeze": chance[1] < 0.15,
            "clear": chance[2] < 0.15,
        }
        given = {"markers": rng.random(chunk.shape[1]) < 0.002, "last": chance[3] < 0.1}
        plain.control(**controls)
        mixed.control(**controls)
        with speed.expecting(speed.LONG_INPUT * (chance[4] < 0.7)):
            result = mixed.push(chunk, **given)
        np.testing.assert_equal(vars(result), vars(plain.push(chunk, **given)))


@pytest.mark.parametrize(
    ("decimate", "stages", "cycles"),
    [(1, 1, 0), (1, 1, 0.2), (3, 1, 0.2), (4, 1, 0.2), (12, "auto", 0.02), (64, "auto", 0.2)],
)
def test_the_filters_across_spans_and_into_saturation(decimate, stages, cycles):
    receiver = {"rate_hz": 1, "if_hz": cycles, "decimate": decimate, "stages": stages}
    design = downconverter_for(Config().replace(downconverter=receiver))
    codes = np.random.default_rng(0).integers(-(2**15), 2**15, (2, 2, 700 * decimate + 5000))
    turn = 2 * np.pi * cycles * np.arange(3000)
    codes[:, 0, 1000:4000] = np.clip(
        1e6 * np.stack([np.cos(turn), np.sin(turn)]), -(2**15), 2**15 - 1
    )
    plain, mixed, pieces = FixedDownconverter(design), FixedDownconverter(design), []
    for n, piece in enumerate(np.split(codes, [1, 1, 30, 700, 701], axis=2)):
        with speed.expecting(speed.LONG_INPUT * (n != 3)):
            pieces.append(mixed.push(piece, last=n == 5))
    np.testing.assert_array_equal(np.dstack(pieces), plain.push(codes, last=True))
    assert mixed.saturations == plain.saturations and bool(plain.saturations) == bool(cycles)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_value_that_is_not_finite_is_named(bad):
    with speed.expecting(speed.LONG_INPUT), pytest.raises(ValueError, match=r"adc\[70\] is NaN"):
        Receiver(config()).push([1e308] * 70 + [complex(0, bad)] + [0] * 30)


def test_short_chunks_get_the_loops_once_they_add_up(monkeypatch):
    monkeypatch.setattr(speed, "LONG_INPUT", 250)
    asked, load = [], speed._imported
    monkeypatch.setattr(speed, "_imported", lambda name: asked.append(name) or load(name))
    stream, chunk = Stream(), np.full(100, 0.1)
    for compiled in (False, False, True):
        stream.push(chunk, chunk)
        assert bool(asked) == compiled
