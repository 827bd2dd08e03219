import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal as scipy_signal

from fxmodel import FxmodelError
from fxmodel.area.downconverter import downconverter_area
from fxmodel.design.downconverter import PHASE_BITS, downconverter_for
from fxmodel.design.downconverter.cascade import equivalent
from fxmodel.design.downconverter.nodes import downconverter_ranges
from fxmodel.fixed import speed
from fxmodel.fixed.downconverter import FixedDownconverter
from fxmodel.reference.downconverter import FloatDownconverter, carrier
from fxmodel.vectors.adc_stimuli import stuck_at_times
from fxmodel.words.arithmetic import to_codes, to_complex
from tests.helpers import config

OUTPUTS = 2048
RECEIVERS = [(17 / 80, 4), (0.25, 2), (-0.1037, 8), (0.3141, 3), (0.2, 1), (0.0923, 4)]
EQUALISER = {"taps": [0.01, -0.05, 1.02, 0.04, -0.01]}
# A stopped tone is three codes high, and rounding can add half a code to it. Only the single stage
# has that much to spare; assert_meets_its_mask holds a cascade's taps to the full 80 dB.
STOPPED_DB = {1: -80, "auto": 20 * np.log10(1e-4 + 2**-16 / 0.9)}
STAGES = pytest.mark.parametrize("stages", [1, "auto"])


def downconverter(cycles, decimate, sections=None, **keys):
    keys = {"rate_hz": 1, "if_hz": cycles, "decimate": decimate, **keys}
    return downconverter_for(config(downconverter=keys, **sections or {}))


def whole_chain(stages="auto"):
    return downconverter(0.3141, 6, {"equaliser": EQUALISER}, stages=stages, dc_block=True)


def as_complex(front, codes):
    return to_complex(np.stack([codes[0::2], codes[1::2]]), front.formats.input)


def converted(front, signal, phase_step=None):
    converter = FixedDownconverter(front)
    if phase_step is not None:
        converter.retune(phase_step)
    codes = converter.push(to_codes([signal[None]], front.formats.adc)[0], last=True)
    return as_complex(front, codes[:, 0])


def spectra_db(front, cycles, phase_step=None):
    """Of d and g, relative to an input tone at `cycles` a sample."""
    n = np.arange((OUTPUTS + 2 * front.branches) * front.decimate)
    settled = converted(front, 0.9 * np.exp(2j * np.pi * cycles * n), phase_step)
    window = np.kaiser(OUTPUTS, 16)
    spectra = np.fft.fft(settled[:, front.branches :][:, :OUTPUTS] * window)
    return 20 * np.log10(np.abs(spectra) / (0.9 * window.sum()) + 1e-12)


def assert_meets_its_mask(front, stopband_db=80):
    """From the stages' codes alone."""
    size, gain, spacing = 1 << 17, 1, 1
    for stage in front.filters:
        own = np.abs(np.fft.fft(stage.low_pass.codes * stage.low_pass.word.step, size))
        gain = gain * own[np.arange(size // 2 + 1) * spacing % size]
        spacing *= stage.low_pass.factor
    cycles, level = np.fft.rfftfreq(size), 10 ** (-stopband_db / 20)
    assert spacing == front.decimate
    assert gain[cycles >= front.stopband_edge].max() <= level
    assert np.abs(gain[cycles <= front.passband_edge] - 1).max() <= 2.01 * level
    assert gain.max() <= 1 + 2.01 * level


@STAGES
@pytest.mark.parametrize(("cycles", "decimate"), RECEIVERS)
def test_spurs_and_the_image_are_80_db_down(cycles, decimate, stages):
    front = downconverter(cycles, decimate, stages=stages)
    for offset in np.linspace(-1, 1, 9) * front.passband_edge:
        d, g = spectra_db(front, cycles + offset)
        assert d.max() == pytest.approx(0, abs=0.7)
        assert np.roll(d, 8 - d.argmax())[17:].max() < -80
        assert g.max() < STOPPED_DB[stages]


@STAGES
@pytest.mark.parametrize(("cycles", "decimate"), RECEIVERS)
def test_whatever_would_alias_is_80_db_down(cycles, decimate, stages):
    front = downconverter(cycles, decimate, stages=stages)
    for offset in np.linspace(front.stopband_edge, 1 - front.stopband_edge, 25):
        assert spectra_db(front, cycles + offset)[0].max() < STOPPED_DB[stages]


@pytest.mark.parametrize("decimate", [*range(2, 21), 25, 27, 36, 49, 60, 97, 128, 210, 255, 256])
def test_a_cascade_has_the_single_stages_bands_with_fewer_multipliers(decimate):
    for cycles in (0, 0.23, 0.3 / decimate, 0.15 / decimate - 0.5):
        cascade, single = (downconverter(cycles, decimate, stages=each) for each in ("auto", 1))
        assert cascade.passband_edge == single.passband_edge
        assert cascade.stopband_edge == single.stopband_edge
        assert_meets_its_mask(cascade)
        assert downconverter_area(cascade, "xc7").dsp <= downconverter_area(single, "xc7").dsp
        assert "CAN OVERFLOW" not in {
            node.verdict for node in downconverter_ranges(cascade).values()
        }


@pytest.mark.parametrize("stopband_db", [30, 55, 100, 120])
@pytest.mark.parametrize("passband", [0.1, 0.5, 0.9])
def test_a_cascade_follows_the_configured_bands(passband, stopband_db):
    keys = {"stages": "auto", "passband": passband, "stopband_db": stopband_db}
    for decimate in (2, 12, 64):
        front = downconverter(0.25, decimate, {"widths": {"fir": 24}}, **keys)
        assert_meets_its_mask(front, stopband_db)


@STAGES
def test_the_response_is_that_of_the_equivalent_filter(stages):
    front = downconverter(0.1, 12, stages=stages)
    cycles, gain = scipy_signal.freqz(front.quantised_taps, worN=300, fs=1)
    assert np.abs(front.response(cycles)) == pytest.approx(np.abs(gain), abs=1e-9)


@pytest.mark.parametrize(
    ("cycles", "clocks", "multipliers"), [(17 / 80, 1, 28), (1 / 8, 12, 4), (0.0923, 48, 3)]
)
def test_multipliers_follow_the_work_in_a_clock(cycles, clocks, multipliers):
    front = downconverter(cycles, 4, {"hardware": {"clocks_per_sample": clocks}}, stages="auto")
    assert {downconverter_area(front, target).dsp for target in ("xc7", "ecp5")} == {multipliers}


@STAGES
def test_the_image_stays_out_over_the_tuning_range_and_no_further(stages):
    front = downconverter(0.2, 6, stages=stages)
    least, greatest = front.tuning_range

    def image_db(cycles):
        step = round(cycles * 2**PHASE_BITS)
        tones = cycles + np.array([-1, 1]) * front.passband_edge
        spectra = [spectra_db(front, tone, step) for tone in tones]
        assert [d.max() for d, _ in spectra] == pytest.approx([0, 0], abs=0.7)
        return max(g.max() for _, g in spectra)

    assert max(map(image_db, (least, -least, 0.25, greatest, -greatest))) < STOPPED_DB[stages]
    assert min(map(image_db, (0.9 * least, greatest + 0.1 * least))) > -60


@pytest.mark.parametrize("converter", [FixedDownconverter, FloatDownconverter])
def test_retuning_keeps_the_phase(converter):
    front, step = downconverter(0.2, 4), round(0.31 * 2**PHASE_BITS)
    steps = np.repeat([front.phase_step, step], 501)
    adc = 0.5 * np.exp(2j * np.pi * (steps.cumsum() - steps) / 2**PHASE_BITS)[None]
    model, fixed = converter(front), converter is FixedDownconverter
    adc = to_codes([adc], front.formats.adc)[0] if fixed else adc
    first = model.push(adc[..., :501])
    model.retune(step)
    output = np.dstack([first, model.push(adc[..., 501:])])
    d = (as_complex(front, output) if fixed else output)[0, 0]
    assert d[front.branches :] == pytest.approx(0.5, abs=2e-4)


@pytest.mark.parametrize("front", [downconverter(*RECEIVERS[0]), whole_chain(1), whole_chain()])
def test_fixed_point_follows_float(front):
    signal = np.random.default_rng(0).normal(0.05, 0.15, (6001, 2)) @ [1, 1j]
    error = converted(front, signal) - FloatDownconverter(front).push(signal[None], True)[:, 0]
    assert np.abs(error).max() < 3 * front.formats.input.step


@STAGES
@pytest.mark.parametrize("decimate", [1, 4, 5, 12])
def test_output_k_is_centred_on_adc_sample_k_times_the_decimation(decimate, stages):
    impulse = np.zeros(100 * decimate + 1, dtype=complex)
    impulse[50 * decimate] = 0.9
    front = downconverter(0.21, decimate, {"equaliser": {"taps": [0, 0, 1, 0, 0]}}, stages=stages)
    d = np.abs(converted(front, (1 + 1j) * impulse)[0])
    assert (len(d), d.argmax()) == (101, 50)
    assert d[49] == pytest.approx(d[51], abs=1e-4)


@STAGES
@settings(max_examples=20)
@given(cuts=st.lists(st.integers(0, 300) | st.integers(4000, 4500), max_size=8))
def test_chunks_and_streams_give_the_result_of_one_piece(stages, cuts):
    front, rng = whole_chain(stages), np.random.default_rng(0)
    codes = np.stack([stuck_at_times(front.formats.adc, 4400, rng) for _ in range(2)], axis=1)
    converter = FixedDownconverter(front)
    pieces = [converter.push(piece) for piece in np.split(codes, sorted(cuts), axis=2)]
    pieces.append(converter.push(codes[..., :0], last=True))
    alone = [FixedDownconverter(front, trace=True).push(codes[:, [n]], last=True) for n in (0, 1)]
    assert np.array_equal(np.dstack(pieces), np.hstack(alone))


@pytest.mark.parametrize(
    "front", [downconverter(*RECEIVERS[0]), downconverter(0, 1), whole_chain()]
)
def test_the_compiled_loops_give_the_same_integers(front):
    pytest.importorskip("numba")
    rng, word = np.random.default_rng(0), front.formats.adc
    square = to_codes([100 * carrier(0, 500, front)], word)[0]
    streams = [np.hstack([stuck_at_times(word, 9000, rng), square]) for _ in range(3)]
    codes = np.stack(streams, axis=1).astype(np.int16)
    plain, mixed = FixedDownconverter(front), FixedDownconverter(front)
    pieces = []
    for n, piece in enumerate(np.split(codes, [0, 0, 5, 70, 3000, 3001, 4200, 4301], axis=2)):
        with speed.expecting(speed.LONG_INPUT * (n % 3 != 1)):
            pieces.append(mixed.push(piece, last=n == 8))
    assert np.array_equal(np.dstack(pieces), plain.push(codes, last=True))
    assert mixed.saturations == plain.saturations


@STAGES
def test_signs_that_follow_each_filter_approach_its_bound(stages):
    front = downconverter(1 / 8, 8, stages=stages, passband=0.5)
    bounds, reached = downconverter_ranges(front), {}
    for count in range(1, len(front.filters) + 1):
        taps = equivalent([stage.low_pass for stage in front.filters[:count]])
        signs = np.pad(np.where(taps < 0, -1, 1), (-(len(taps) // 2) % front.decimate, 0))
        aligned = carrier(0, len(signs), front) * signs
        converter = FixedDownconverter(front, trace=True)
        rails = np.stack([aligned.real, aligned.imag])[:, None]
        converter.push(np.where(rails < 0, -(2**15), 2**15 - 1), last=True)
        for name, codes in converter.nodes.items():
            share = np.abs(codes).max() / max(-bounds[name].low, bounds[name].high)
            reached[name] = max(reached.get(name, 0), share)
    assert converter.saturations
    # |cos| + |sin| is sqrt(2) only on every second sample at this IF.
    for name, share in reached.items():
        assert (0.8 if name.endswith("_sum") else 0.999) < share <= 1, name


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"if_hz": 0.6}, "not below half the sample rate"),
        ({"rate_hz": None}, "needs the ADC's sample rate"),
        ({"if_hz": 0.0001}, "multipliers a channel"),
        ({"stopband_db": 120}, "raise widths.fir"),
        ({"if_hz": None, "sections": {"equaliser": EQUALISER}}, "set downconverter.if_hz"),
    ],
)
@STAGES
def test_an_impossible_receiver_is_refused(keys, message, stages):
    with pytest.raises(FxmodelError, match=message):
        downconverter(0.2, 4, stages=stages, **keys)


@pytest.mark.parametrize("converter", [FixedDownconverter, FloatDownconverter])
def test_taps_need_an_equaliser(converter):
    with pytest.raises(FxmodelError, match="no equaliser"):
        converter(downconverter(0.2, 4)).load_taps([0, 1, 0])
