import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fxmodel import FxmodelError
from fxmodel.blocks.downconverter import FixedDownconverter
from fxmodel.design.frontend import frontend_for
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.words.arithmetic import to_codes, to_complex
from tests.helpers import config

OUTPUTS = 2048
RECEIVERS = [(17 / 80, 4), (0.25, 2), (-0.1037, 8), (0.3141, 3), (0.2, 1)]


def frontend(cycles, decimate, **settings):
    keys = {"rate_hz": 1, "if_hz": cycles, "decimate": decimate, **settings}
    return frontend_for(config(downconverter=keys))


def converted(front, signal):
    codes = FixedDownconverter(front).push(to_codes([signal[None]], front.formats.adc)[0], True)[
        :, 0
    ]
    return to_complex(np.stack([codes[0::2], codes[1::2]]), front.formats.input)


def spectra_db(front, cycles):
    """Of d and g, relative to an input tone at `cycles` a sample."""
    n = np.arange((OUTPUTS + 2 * front.branches) * front.decimate)
    settled = converted(front, 0.9 * np.exp(2j * np.pi * cycles * n))[:, front.branches :]
    window = np.kaiser(OUTPUTS, 16)
    levels = np.abs(np.fft.fft(settled[:, :OUTPUTS] * window)) / (0.9 * window.sum())
    return 20 * np.log10(levels + 1e-12)


@pytest.mark.parametrize(("cycles", "decimate"), RECEIVERS)
def test_spurs_and_the_image_are_80_db_down(cycles, decimate):
    front = frontend(cycles, decimate)
    for offset in np.linspace(-1, 1, 9) * front.passband_edge:
        d, g = spectra_db(front, cycles + offset)
        assert d.max() == pytest.approx(0, abs=0.7)
        assert np.roll(d, 8 - d.argmax())[17:].max() < -80
        assert g.max() < -80


@pytest.mark.parametrize(("cycles", "decimate"), RECEIVERS)
def test_whatever_would_alias_is_80_db_down(cycles, decimate):
    front = frontend(cycles, decimate)
    for offset in np.linspace(front.stopband_edge, 1 - front.stopband_edge, 25):
        assert spectra_db(front, cycles + offset)[0].max() < -80


def test_fixed_point_follows_float():
    front, rng = frontend(*RECEIVERS[0]), np.random.default_rng(0)
    signal = rng.normal(0, 0.2, (3001, 2)) @ [1, 1j]
    error = converted(front, signal) - FloatDownconverter(front).push(signal[None], last=True)[:, 0]
    assert np.abs(error).max() < 3 * front.formats.input.step


def test_output_k_is_centred_on_adc_sample_k_times_the_decimation():
    impulse = np.zeros(401, dtype=complex)
    impulse[200] = 0.9
    d = np.abs(converted(frontend(0.21, 4), impulse)[0])
    assert (len(d), d.argmax()) == (101, 50)
    assert d[49] == pytest.approx(d[51], abs=1e-4)


@given(st.lists(st.integers(0, 300), max_size=8))
def test_chunks_of_any_size_give_the_result_of_one_piece(cuts):
    front = frontend(0.3141, 3)
    codes = np.random.default_rng(0).integers(-(2**15), 2**15, (2, 3, 300))
    converter = FixedDownconverter(front)
    pieces = [converter.push(piece) for piece in np.split(codes, sorted(cuts), axis=2)]
    pieces.append(converter.push(codes[..., :0], last=True))
    assert np.array_equal(np.dstack(pieces), FixedDownconverter(front).push(codes, last=True))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"if_hz": 0.6}, "not below half the sample rate"),
        ({"rate_hz": None}, "needs the ADC's sample rate"),
        ({"if_hz": 0.0001}, "multipliers a channel"),
        ({"stopband_db": 120}, "raise widths.fir"),
    ],
)
def test_an_impossible_receiver_is_refused(settings, message):
    with pytest.raises(FxmodelError, match=message):
        frontend(0.2, 4, **settings)
