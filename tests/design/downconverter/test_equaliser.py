from fractions import Fraction

import numpy as np
import pytest

from fxmodel import Config, FxmodelError, Receiver
from fxmodel.design.downconverter.equaliser import EqualiserDesign
from fxmodel.fixed.equaliser import FixedEqualiser
from fxmodel.reference.equaliser import FloatEqualiser
from fxmodel.rtl.sources import rtl_sources
from fxmodel.vectors.store import make_vectors
from fxmodel.verification.verify import Options, verify
from fxmodel.words.arithmetic import Format
from tests.helpers import edited_hdl
from tests.signals import noise

TAPS = (0.01, -0.3, 1.1, 0.2, -0.05)
SOURCE = Format(12, 11)
ZERO_IF = Config().replace(downconverter={"if_hz": 0}, estimator={"method": "weighted"})


def design(taps=TAPS):
    return EqualiserDesign.configured(ZERO_IF.replace(equaliser={"taps": taps}), SOURCE, 1)


def codes(*shape):
    return np.random.default_rng(0).integers(SOURCE.lowest, SOURCE.highest + 1, (2, *shape))


def test_it_is_a_centred_convolution_rounded_to_even_and_saturated():
    made, samples = design(), codes(2000)
    model, word = FixedEqualiser(made), made.output
    i, q = model.push(samples, last=True)
    sums = np.convolve(samples[1], made.tap_codes, "same").tolist()
    exact = np.array([round(Fraction(n, 2 ** (made.sum.fraction - word.fraction))) for n in sums])
    assert np.array_equal(i * word.step, samples[0] * SOURCE.step)
    assert np.array_equal(q, exact.clip(word.lowest, word.highest))
    assert np.array_equal(model.saturated, q != exact) and model.saturated.any()


@pytest.mark.parametrize("cuts", [(0, 1, 2, 3), (17, 17, 39), (40,)])
def test_chunks_and_streams_do_not_matter_and_float_agrees(cuts):
    made, samples = design(), codes(3, 40) // 2
    fixed, exact = FixedEqualiser(made), FloatEqualiser(made)
    chunks = list(enumerate(np.split(samples, cuts, axis=-1)))
    joined = np.concatenate([fixed.push(chunk, n == len(cuts)) for n, chunk in chunks], axis=-1)
    floats = [exact.push(chunk * SOURCE.step, n == len(cuts)) for n, chunk in chunks]
    assert np.array_equal(joined[:, 1], FixedEqualiser(made).push(samples[:, 1], last=True))
    error = joined * made.output.step - np.concatenate(floats, axis=-1)
    assert np.abs(error).max() < 3 * made.output.step


@pytest.mark.parametrize("taps", [[], [1], [0, 1], [0, 0, 0], [0, 2.5, 0], [0.1] * 33, "0,1,0"])
def test_bad_taps_are_refused(taps):
    with pytest.raises(FxmodelError, match=r"equaliser\.taps"):
        Config().replace(equaliser={"taps": taps})


@pytest.mark.parametrize("fixed", [False, True])
def test_the_receiver_takes_a_samples_skew_out_and_loads_new_taps(fixed):
    signal = np.append(0.1 * noise(np.random.default_rng(0), 300), 0)
    late = signal.real + 1j * np.roll(signal.imag, 1)
    receiver = Receiver(ZERO_IF.replace(equaliser={"taps": [1, 0, 0]}), fixed=fixed)
    receiver.control(bypass=True)
    first = receiver.push(late[:150]).s_hat
    receiver.control(equaliser=[0, 1, 0])
    output = np.append(first, receiver.push(late[150:], last=True).s_hat)
    assert np.allclose(output, np.append(signal[:149], late[149:]), atol=1e-4)


def test_it_costs_nothing_unless_it_is_configured():
    assert "fxmodel_equaliser.sv" not in rtl_sources(ZERO_IF)
    assert "fxmodel_equaliser.sv" in rtl_sources(ZERO_IF.replace(equaliser={"taps": TAPS}))


def vectors(clocks):
    shared = {"equaliser": {"taps": TAPS}, "hardware": {"clocks_per_sample": clocks}}
    return make_vectors(ZERO_IF.replace(**shared), 1)


@pytest.mark.slow
def test_the_rtl_is_bit_exact_with_shared_multipliers(simulator):
    assert verify(vectors(2), simulator, Options(blocks=("equaliser",))).passed


@pytest.mark.slow
def test_the_rtl_is_bit_exact_at_one_sample_a_clock(icarus):
    assert verify(vectors(1), icarus, Options(blocks=("equaliser",))).passed


@pytest.mark.slow
def test_taps_that_change_within_a_sample_would_be_caught(icarus, tmp_path):
    hdl = edited_hdl(tmp_path, "downconverter/fxmodel_equaliser.sv", ".b(held_taps)", ".b(taps)")
    verdict = verify(vectors(2), icarus, Options(hdl, blocks=("equaliser",)))
    assert verdict.first_mismatch["block"] == "equaliser"
