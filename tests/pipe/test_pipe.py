"""The filter behind `fxmodel stream`, fed by a source whose reads fall anywhere."""

import io
import os
import threading
import tracemalloc

import numpy as np
import pytest

from fxmodel import Config, FxmodelError, Receiver
from fxmodel.config.methods import METHODS
from fxmodel.fixed import speed
from fxmodel.pipe import run_pipe, warm_up
from fxmodel.pipe.halves import FirstHalf, SecondHalf, Settings
from fxmodel.pipe.status import Display, Status
from fxmodel.recordings.output import Encoder
from fxmodel.recordings.sample_types import find_type
from fxmodel.support.ahead import one_ahead
from tests.api.test_receiver import ESTIMATORS, adc, config

# Each format's bytes from values of full scale 1, and the values that those bytes stand for.
FORMATS = {
    "cu8": lambda x: ((c := codes(x, 8)).astype(np.uint8) ^ 0x80, c / 2**7),
    "cs8": lambda x: ((c := codes(x, 8)).astype("i1"), c / 2**7),
    "cs16": lambda x: ((c := codes(x, 16)).astype("<i2"), c / 2**15),
    "cs16_be": lambda x: ((c := codes(x, 16)).astype(">i2"), c / 2**15),
    "cs16:12": lambda x: (((c := codes(x, 12)) & 0xFFF).astype("<i2"), c / 2**11),
    "cs24": lambda x: ((c := codes(x, 24)).astype("<i4")[:, None].view("u1")[:, :3], c / 2**23),
    "cf32": lambda x: (1.7 * x.astype("<f4"),) * 2,
}


def codes(values, bits):
    return np.clip(
        np.rint(values * 2 ** (bits - 1)), -(2 ** (bits - 1)), 2 ** (bits - 1) - 1
    ).astype(int)


def radio(name="cs16", count=9000):
    stored, values = FORMATS[name](adc(1, count).view(float))
    return stored.tobytes(), values.astype(float).view(complex)


class Trickle(io.RawIOBase):
    """Reads of random lengths, many of them shorter than a sample."""

    def __init__(self, data, longest=3000):
        self._data, self._rng, self._longest = io.BytesIO(data), np.random.default_rng(0), longest

    def readinto(self, buffer):
        longest = self._rng.choice([3, self._longest])
        return self._data.readinto(buffer[: self._rng.integers(1, longest + 1)])


class Sipper(io.BytesIO):
    def write(self, data):
        return super().write(data[:1001])


def piped(data, cfg, name="cs16", sink=None, **options):
    sink = Sipper() if sink is None else sink
    source = Trickle(data) if isinstance(data, bytes) else data
    status, spare = run_pipe(Settings(cfg, find_type(name), **options), source, sink, Display())
    return sink.getvalue(), status, spare


def expected(signal, cfg, **controls):
    receiver = Receiver(cfg)
    receiver.control(**controls)
    return receiver.push(signal, last=True).s_hat.astype("<c8").tobytes()


@pytest.fixture
def no_numba(monkeypatch):
    monkeypatch.setattr(speed, "has_numba", lambda: False)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_receivers_samples(name, no_numba):
    data, signal = radio(name, 3001)
    assert piped(data, config(), name)[0] == expected(signal, config())


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_the_receivers_samples(method, no_numba):
    data, signal = radio()
    assert piped(data, config(method))[0] == expected(signal, config(method))


def test_bypass_gives_the_uncorrected_channel_and_still_estimates(no_numba):
    data, signal = radio()
    output, status, _ = piped(data, config(), bypass=True)
    assert output == expected(signal, config(), bypass=True) != expected(signal, config())
    report = status.report()
    assert (report["gain_db"], report["phase_deg"]) == pytest.approx((0.6, -3), abs=0.1)


def test_bypass_also_sets_aside_the_mismatch_that_it_starts_from(no_numba):
    data, signal = radio(count=600)
    cfg = config("subspace").replace(estimator={"start_gain_db": 1.0, "start_phase_deg": 2.0})
    assert piped(data, cfg)[0] == expected(signal, cfg)
    assert piped(data, cfg, bypass=True)[0] == expected(signal, config(), bypass=True)


def test_it_counts_the_restarts_of_tracking(no_numba):
    cfg, signal = config().replace(estimator={"track": True}), adc(1, 24_000).astype("<c8")
    signal.imag[12_000:] *= 0.8
    output, status, _ = piped(signal.tobytes(), cfg, "cf32")
    assert output == expected(signal, cfg)
    assert status.restarts == Receiver(cfg).push(signal, last=True).restarted.sum() > 0


def test_the_last_samples_leave_where_tlast_passes(no_numba):
    data, signal = radio()
    assert piped(data, config(frame={"tlast": "pass"}))[0] == expected(signal, config())


@pytest.mark.parametrize("size", [0, 3, 4, 4002])
def test_a_part_of_a_sample_at_the_end_is_left_out(size, no_numba):
    data, signal = radio()
    output, _, spare = piped(data[:size], config())
    assert (output, spare) == (expected(signal[: size // 4], config()), size % 4)


@pytest.mark.parametrize("bad", [np.nan, -np.inf])
def test_a_value_that_is_not_finite_ends_it_after_the_samples_before(bad, no_numba):
    signal, sink = adc(1, 3000).astype("<c8"), Sipper()
    signal.imag[1234] = bad
    with pytest.raises(FxmodelError, match="sample 1,234 of the input is NaN"):
        piped(signal.tobytes(), config(), "cf32", sink)
    assert sink.getvalue() == expected(signal[:1234], config())


def test_it_counts_samples_at_the_rails_of_the_format(no_numba):
    data = bytearray(radio("cu8")[0])
    data[1000], data[2001], data[3000:3002] = 0, 255, (255, 0)
    assert piped(bytes(data), config(), "cu8")[1].clipped == 3


@pytest.mark.parametrize(("terminal", "lines"), [(True, 24), (False, 2)])
def test_status_is_shown_now_and_then_and_fits_a_terminal(terminal, lines, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setattr("sys.stderr.isatty", lambda: terminal)
        patch.setattr("fxmodel.pipe.status._columns", lambda: 80)
        display = Display()
        for quarter in range(1, 50):
            patch.setattr("time.monotonic", lambda now=quarter / 4: now)
            display.show(Status(samples=10**9, restarts=7))
    shown = [line for line in capsys.readouterr().err.splitlines() if line]
    assert len(shown) == lines and shown[-1].endswith("restarts 7")
    assert (len(shown[-1]) < 80) == terminal


def test_it_needs_a_down_converter():
    with pytest.raises(FxmodelError, match=r"if_hz .* \[downconverter\]"):
        piped(b"", Config())


@pytest.mark.parametrize(
    ("name", "dtype", "values"),
    [
        ("cs8", "i1", [0, 2, -2, 127, 64, -128, 127, -128]),
        ("cu8", "u1", [128, 130, 126, 255, 192, 0, 255, 0]),
        ("cs16", "<i2", [128, 384, -640, 32640, 16384, -32768, 32767, -32768]),
        ("cf32", "<f4", [1 / 256, 3 / 256, -5 / 256, 255 / 256, 0.5, -1, 4, -4]),
    ],
)
def test_gain_comes_before_rounding_and_saturation(name, dtype, values):
    encoder = Encoder(name, 20)
    rails = np.array([[1, 3], [-5, 255], [128, -256], [1024, -1024]]).T
    assert np.frombuffer(encoder.encode(rails, 0.1 / 256).data, dtype).tolist() == values
    assert encoder.saturations == {"cs16": 1, "cf32": 0}.get(name, 2)


@pytest.mark.slow
def test_memory_does_not_grow(no_numba, monkeypatch):
    class Drain(io.BytesIO):
        write = staticmethod(len)

    monkeypatch.setattr("fxmodel.pipe.keep_freed_memory", lambda: None)
    monkeypatch.setattr("fxmodel.pipe._MOST_SAMPLES", 1 << 13)
    data, peaks = radio(count=1 << 14)[0], []
    for copies in (3, 30):
        source = io.BytesIO(data * copies)
        tracemalloc.start()
        piped(source, config(), sink=Drain())
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + len(data) * 8


@pytest.mark.parametrize("blocking", [True, False])
def test_output_does_not_wait_for_more_input(blocking, no_numba):
    (reading, writing), (data, _), arrived = os.pipe(), radio(), threading.Event()
    os.set_blocking(reading, blocking)

    class Sink(io.BytesIO):
        def write(self, values):
            count = super().write(values)
            if self.tell() >= 8 * (1000 // 4 - 40):  # all but the filter's look-ahead
                arrived.set()
            return count

    def feed():
        os.write(writing, data[:4001])
        seen.append(arrived.wait(30))
        os.close(writing)

    seen = []
    threading.Thread(target=feed).start()
    with io.FileIO(reading) as source:
        piped(source, config(), sink=Sink())
    assert seen == [True]


def test_a_thread_that_works_ahead_hands_on_its_error():
    results = one_ahead(lambda value: 6 // value, [1, 2, 0, 3])
    assert [next(results), next(results)] == [6, 3]
    with pytest.raises(ZeroDivisionError):
        next(results)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "track"), ESTIMATORS)
def test_after_a_rehearsal_no_chunk_waits_for_the_compiler(method, track):
    pytest.importorskip("numba")
    from numba.core import event

    cfg = config(method).replace(estimator={"memory": 3, "track": track})
    (data, signal), settings = radio(), Settings(cfg, find_type("cs16"))
    warm_up.rehearse(settings)
    first, second, outputs = FirstHalf(settings), SecondHalf(settings), []
    cuts = 4 * np.sort([0, 1, 4000, *np.random.default_rng(0).integers(4000, size=40)])
    chunks = np.split(np.frombuffer(bytearray(data), np.uint8), cuts)
    with event.install_recorder("numba:compile") as compiles:
        for n, chunk in enumerate(chunks):
            with speed.expecting(speed.LONG_INPUT * (n % 5 != 1)):
                outputs.append(second.push(first.push(chunk, chunk is chunks[-1])))
    assert np.concatenate(outputs).tobytes() == expected(signal, cfg)
    assert not compiles.buffer


@pytest.mark.slow
@pytest.mark.parametrize("finish", [True, False])
def test_with_a_cold_cache_another_process_compiles_while_numpy_serves(finish, monkeypatch):
    jit = pytest.importorskip("fxmodel.fixed.jit")
    loads = []

    def cold_at_first(settings):
        loads.append(settings)
        if len(loads) == 1:
            raise jit.NotCachedError

    monkeypatch.setattr(warm_up, "rehearse", cold_at_first)
    warming = warm_up.WarmUp(Settings(config(), find_type("cs16")), samples=None)
    assert warming.expected == 0
    if finish:
        warming._loader.join()
    warming.close(finish)
    assert (warming.compiler.returncode == 0, warming.expected > 0) == (finish, finish)
