from operator import floordiv, truediv

import numpy as np
import pytest

from fxmodel import FxmodelError
from fxmodel.design.downconverter import downconverter_for
from fxmodel.fixed import speed
from fxmodel.fixed.dc_block import FixedDcBlock
from fxmodel.reference.dc_block import STUCK, FloatDcBlock
from fxmodel.vectors.adc_stimuli import stuck_at_times
from tests.helpers import config

MEMORY = 4096
DC = np.array([[41.3], [-24.6]])  # in codes of 12 bits


def design(bits=12, memory=12):
    keys = {"if_hz": 0, "dc_block": True, "dc_memory": memory}
    return downconverter_for(config(downconverter=keys, widths={"adc": bits})).conditioners[0]


def centred(codes, bits=12, memory=12):
    """In the ADC's codes."""
    words = design(bits, memory)
    return FixedDcBlock(words).push(codes[:, None])[:, 0] * words.output.step / words.source.step


def noise(count, rms=5):
    return np.rint(DC + np.random.default_rng(0).normal(0, rms, (2, count))).astype(np.int64)


def test_the_mean_is_exact_at_each_power_of_two():
    samples = noise(MEMORY + 1).astype(float)
    means = samples - FloatDcBlock(design()).push(samples[:, None])[:, 0]
    for count in 2 ** np.arange(13):  # the very first sample is not counted
        assert means[:, count] == pytest.approx(samples[:, 1 : count + 1].mean(axis=1))


@pytest.mark.parametrize(("bits", "lag"), [(3, 1), (5, 1), (8, 1), (9, 8), (12, 32), (13, 32)])
@pytest.mark.parametrize(("model", "over"), [(FloatDcBlock, truediv), (FixedDcBlock, floordiv)])
def test_it_is_the_recursion_in_chunks_of_any_size(bits, lag, model, over):
    memory, block = 1 << bits, model(design(memory=bits))
    samples, total, means = noise(memory + 3000), 0, [np.zeros(2)]
    samples, scale = (samples, 64) if model is FixedDcBlock else (samples.astype(float), 1)
    for n, sample in enumerate(samples.T[1:] * scale, 1):
        forgets = n > memory or lag == 1
        total = total + sample - (means[-lag] if forgets else 0)
        exact = over(total, n) if n.bit_count() == 1 else means[-1]
        means.append(over(total, memory) if forgets else exact)
    means = means[:-1] if lag == 1 else means[1:]
    cuts = sorted([1, 3, 3, 100, memory - 1, memory + 9, memory + 20, memory + 500])
    output = np.dstack([block.push(chunk) for chunk in np.split(samples[:, None], cuts, axis=2)])
    assert np.abs(output[:, 0, 1:] - samples[:, 1:] * scale + np.transpose(means)).max() < 1e-9


def test_it_leaves_no_bias_even_below_a_code():
    output = centred(noise(100 * MEMORY, rms=1))
    assert np.abs(output[:, MEMORY:].mean(axis=1)).max() < 0.001


@pytest.mark.parametrize("bits", [8, 18])
@pytest.mark.parametrize("memory", [5, 12])
def test_it_has_no_limit_cycle(bits, memory):
    """Q moves, so that the input is not stuck. I steps from rail to rail, and then stays."""
    word = design(bits).source
    i = np.repeat([word.lowest, word.highest], [MEMORY + 100, 20 * MEMORY])
    output = centred(np.stack([i, np.arange(len(i)) % 2]), bits, memory)[0]
    assert not output[MEMORY * (memory < 12) : MEMORY + 100].any()
    assert not output[-2 * MEMORY :].any()
    assert np.diff(output[MEMORY + 100 :]).max() <= 0, "it rang"


@pytest.mark.parametrize("bits", [5, 8, 10, 12])
def test_it_follows_a_step_with_the_time_constant_of_its_memory(bits):
    samples = noise(4 << bits, rms=1)
    samples[:, 2 << bits :] += 1000
    left = centred(samples, memory=bits)[:, 3 << bits]
    assert left == pytest.approx(1000 / np.e, rel=0.03)


@pytest.mark.parametrize("cycles", [0.003, 1 / 64, 0.0923, 0.25])
def test_a_tone_gains_no_spur(cycles):
    tone = np.exp(2j * np.pi * cycles * np.arange(16 * MEMORY))
    i, q = FloatDcBlock(design()).push(np.stack([tone.real, tone.imag])[:, None] + 0.1)[
        :, 0, 8 * MEMORY :
    ]
    window = np.kaiser(len(i), 18)
    spectrum = np.abs(np.fft.fft((i + 1j * q) * window)) / window.sum()
    assert np.roll(spectrum, 10 - spectrum.argmax())[21:].max() < 10 ** (-80 / 20)


@pytest.mark.parametrize("level", [-2048, 0])
def test_a_railed_or_muted_start_is_skipped_whole(level):
    samples = noise(2 * MEMORY)
    after_one = centred(np.pad(samples, ((0, 0), (1, 0)), constant_values=level))
    after_many = centred(np.pad(samples, ((0, 0), (3000, 0)), constant_values=level))
    assert not after_many[:, :3000].any()
    assert np.array_equal(after_many[:, 3000:], after_one[:, 1:])


def test_a_muted_stretch_is_silent_and_leaves_the_mean_alone():
    samples = noise(8 * MEMORY)
    samples[:, 2 * MEMORY : 7 * MEMORY] = 0
    output = centred(samples)
    assert not output[:, 2 * MEMORY + STUCK : 7 * MEMORY].any()
    assert np.abs(output[:, 7 * MEMORY :].mean(axis=1)).max() < 0.01 * np.abs(DC).min()


def test_a_sample_over_full_scale_from_the_mean_saturates_and_is_counted():
    samples, block = noise(100), FixedDcBlock(design())
    samples[:, -1] = -2048, 2047
    word = design().output
    assert block.push(samples[:, None])[:, 0, -1].tolist() == [word.lowest, word.highest]
    assert block.saturations == 1


@pytest.mark.slow
@pytest.mark.parametrize("memory", [3, 8, 9])
def test_the_compiled_loop_gives_the_same_integers(memory):
    pytest.importorskip("numba")
    made = design(memory=memory)
    codes = stuck_at_times(made.source, 900, np.random.default_rng(0))[:, None]
    plain, mixed, pieces = FixedDcBlock(made), FixedDcBlock(made), []
    for n, piece in enumerate(np.split(codes, [0, 30, 70, 300, 301, 700, 800], axis=2)):
        with speed.expecting(speed.LONG_INPUT * (n % 3 != 2)):
            pieces.append(mixed.push(piece))
    assert np.array_equal(np.dstack(pieces), plain.push(codes))
    assert mixed.saturations == plain.saturations > 0


def receiver(cycles, memory, decimate=4):
    keys = {"rate_hz": 1, "if_hz": cycles, "decimate": decimate, "dc_memory": memory}
    return downconverter_for(config(downconverter=keys | {"dc_block": True}))


def test_a_notch_that_bends_the_passband_is_warned_of_with_its_loss_and_its_cure():
    assert not receiver(1 / 8, 5).warnings
    near = receiver(0.02, 5)
    tone = np.cos(2 * np.pi * (0.02 - near.passband_edge) * np.arange(8000))
    left = FloatDcBlock(near.conditioners[0]).push(np.stack([tone, tone])[:, None])[0, 0, 3000:]
    assert -20 * np.log10(left.max()) == pytest.approx(4.1, abs=0.2)
    assert near.warnings == (
        "downconverter.dc_memory = 5 takes 4.1 dB from the passband's near edge: raise it to 7.",
    )
    assert receiver(0.02, 6).warnings and not receiver(0.02, 7).warnings
    assert "the middle 5%" in receiver(0, 5).warnings[0]


@pytest.mark.parametrize(("cycles", "decimate"), [(0.015, 4), (0, 8)])
def test_a_notch_that_eats_the_passband_is_refused(cycles, decimate):
    with pytest.raises(FxmodelError, match=r"dc_memory = 3 takes .*: raise it to \d"):
        receiver(cycles, 3, decimate)
