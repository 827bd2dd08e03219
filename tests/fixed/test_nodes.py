"""Each traced node of the bit-true model, recomputed from the nodes before it."""

from fractions import Fraction

import numpy as np
import pytest
from fxpmath import Fxp

from fxmodel import run_fixed
from fxmodel.config.methods import METHODS
from fxmodel.design import design_for
from fxmodel.fixed import speed
from fxmodel.reference.estimators import least_squares_nu, subspace_nu, to_coefficients
from tests.helpers import config, link


def like(value, node):
    modes = {"rounding": "around", "overflow": "saturate"}
    return Fxp(value.get_val(), node.signed, node.n_word, node.n_frac, **modes).val


def traced(cfg, **changes):
    d, g = link(cfg, **changes)
    return run_fixed(d[0], g[0], cfg, trace=True).trace


@pytest.mark.parametrize("level_dbfs", [-15, 3])
def test_projection_and_compensation_match_fxpmath(level_dbfs):
    cfg = config()
    trace, table = traced(cfg, level_dbfs=level_dbfs, frames=4), design_for(cfg).table
    d_re, d_im, g_re, g_im = (trace["input"][n].reshape((4, 56)) for n in range(4))
    u_re, u_im, v_re, v_im = d_re + g_re, d_im - g_im, d_re - g_re, d_im + g_im

    q_re, q_im = (table.format.present(part.T) for part in (table.real, table.imag))
    rows = []
    for real, imag in ((u_re[:, :8], u_im[:, :8]), (v_re[:, :8], v_im[:, :8])):
        rows += [real.dot(q_re) - imag.dot(q_im), real.dot(q_im) + imag.dot(q_re)]
    assert np.array_equal([like(row, trace["projected"]) for row in rows], trace["projected"].val)

    gain, phase = (trace["coefficient"][n].reshape((4, 1)) for n in range(2))
    output = d_re + gain * v_re + phase * u_im, d_im + gain * v_im - phase * u_re
    expected = [like(part, trace["output"]).ravel() for part in output]
    assert np.array_equal(expected, trace["output"].val)


@pytest.mark.slow
def test_the_widest_moments_match_unbounded_integers():
    cfg = config(memory=11, widths={"input": 18, "projected": 24})
    assert design_for(cfg).formats.moments.bits >= 62
    trace = traced(cfg, level_dbfs=15, frames=2100)
    u_re, u_im, v_re, v_im = trace["projected"].val.astype(object)
    sums = [u_re**2 + u_im**2, v_re**2 + v_im**2, u_re * v_im - u_im * v_re]
    for terms, moments in zip(sums, trace["moments"].val.tolist(), strict=True):
        total = 0
        for frame, addend in enumerate(terms.sum(axis=-1)):
            total += addend - (round(Fraction(total, 2**11)) if frame >= 2**11 else 0)
            assert moments[frame] == total


@pytest.mark.parametrize(
    ("method", "solve"), [("subspace", subspace_nu), ("least-squares", least_squares_nu)]
)
@pytest.mark.parametrize(("gain_db", "phase_deg"), [(1, 2), (-3, 20), (3, -20)])
def test_the_solve_is_within_a_step_of_the_papers(method, solve, gain_db, phase_deg):
    trace = traced(config(method), gain_db=gain_db, phase_deg=phase_deg)
    u_re, u_im, v_re, v_im = trace["projected"].get_val()
    w1, w2 = u_re + v_re + 1j * (u_im + v_im), u_re - v_re + 1j * (u_im - v_im)
    moments = np.cumsum([np.vecdot(w1, w1), np.vecdot(w2, w2), np.vecdot(w2, w1)], axis=-1)
    error = trace["coefficient"].get_val() - to_coefficients(solve(moments))
    assert np.abs(error).max() <= (2 if method == "subspace" else 4) * 2.0**-18


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level_dbfs", [-15, 0])
def test_the_compiled_loops_give_the_same_integers(method, level_dbfs, monkeypatch):
    cfg = config(method, memory=2, widths={"input": 12, "output": 20 if level_dbfs else 11})
    d, g = link(cfg, trials=3, level_dbfs=level_dbfs)
    markers = [3, 60, 64, 130, 300, 301, 400]
    plain = run_fixed(d, g, cfg, markers=markers)
    monkeypatch.setattr(speed, "LONG_INPUT", 1)
    assert speed.compiled_loops(d.size)
    compiled = run_fixed(d, g, cfg, markers=markers)
    assert np.array_equal(compiled.s_hat, plain.s_hat)
    assert np.array_equal(compiled.nu, plain.nu)
    assert compiled.saturations == plain.saturations
