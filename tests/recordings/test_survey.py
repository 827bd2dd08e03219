"""Faults in a recording's samples are named, and good samples raise no alarm."""

from pathlib import Path

import numpy as np
import pytest
from scipy.signal import firwin, lfilter

from fxmodel import FxmodelError
from fxmodel.recordings import recording
from fxmodel.recordings.formats import open_recording
from fxmodel.recordings.survey import survey
from tests.sample_files import warnings_of

pytestmark = pytest.mark.usefixtures("cli")  # runs each test in its own folder

TIME = np.arange(12000)
NOISE = np.random.default_rng(0).normal(size=(len(TIME), 2)) @ [1, 1j]
TONE = np.exp(2j * np.pi * 0.1137 * TIME)
SIGNALS = {
    "noise": NOISE,
    "tone": TONE + 0.003 * NOISE,
    "narrow": lfilter(firwin(101, 0.02), 1, NOISE),
    "bursts from the first sample": NOISE * np.where(TIME % 3000 < 600, 1, 0.1),
    "pulses": 0.03 * NOISE + TONE * (TIME % 61 == 0),
}
DTYPES = {"cu8": "u1", "cs8": "i1", "cs16": "<i2", "cu16": "<u2", "cs16_be": ">i2", "cs32": "<i4",
          "cf32": "<f4", "cf32_be": ">f4"}  # fmt: skip
MISTAKES = [("cu8", "cs8"), ("cs8", "cu8"), ("cs16_be", "cs16"), ("cs16", "cs16_be"),
            ("cu16", "cs16"), ("cf32_be", "cf32"), ("cf32", "cs16"), ("cs16", "cf32")]  # fmt: skip


def parts_of(signal, peak):
    parts = np.c_[signal.real, 1.12 * signal.imag + 0.05 * signal.real]
    return parts * peak / np.abs(parts).max()


def write(parts, name, suffix=None):
    dtype = np.dtype(DTYPES[name])
    if dtype.kind != "f":
        half = 2 ** (8 * dtype.itemsize - 1)
        parts = np.clip(np.rint(parts * half), -half, half - 1) + half * (dtype.kind == "u")
    parts.astype(dtype).tofile(path := Path(f"x.{suffix or name}"))
    return path


def surveyed(parts, name="cs16", skip=0):
    return survey(open_recording(write(parts, name), skip=skip))


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
@pytest.mark.parametrize("name", ["cu8", "cs8", "cs16", "cs16_be", "cs32", "cf32"])
def test_good_recordings_raise_no_alarm(signal, name):
    for peak in (0.95, 0.2, 0.04 if name.endswith("8") else 0.001):
        for dc in (0, 0.02):
            assert not warnings_of(write(parts_of(signal, peak) + dc, name))


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
def test_eight_bits_scaled_up_to_sixteen_raise_no_alarm(signal):
    for peak in (10, 120):
        codes = np.trunc(np.rint(parts_of(signal, peak)) / 128 * 32767)
        assert not warnings_of(write(codes / 32768, "cs16"))


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
@pytest.mark.parametrize(("name", "suffix"), MISTAKES)
def test_a_wrong_sign_type_or_byte_order_is_named(signal, name, suffix):
    for peak in (0.7, 0.2 if name.endswith("8") else 0.015):
        path = write(parts_of(signal, peak), name, suffix)
        with pytest.raises(FxmodelError, match=f"give --format {name},"):
            open_recording(path)
        assert f"try --format {name}." in open_recording(path, suffix).warnings[0]


def test_twelve_bits_without_their_sign_and_packed_bytes_are_named():
    (np.rint(parts_of(NOISE, 900)).astype("<i2") & 0xFFF).tofile("x.cs16")
    with pytest.raises(FxmodelError, match="--format cs16:12"):
        open_recording(Path("x.cs16"))
    Path("x.cs16").write_bytes(np.random.default_rng(0).bytes(60000))
    assert "random bytes" in warnings_of("x.cs16")


@pytest.mark.parametrize("signal", [NOISE, SIGNALS["tone"]], ids=["noise", "tone"])
@pytest.mark.parametrize(("bits", "shift"), [(12, 0), (12, 4), (14, 0), (14, 2), (8, 8)])
def test_clipping_is_counted_in_either_alignment(signal, bits, shift, monkeypatch):
    monkeypatch.setattr(recording, "CHUNK", 997)
    half = 2 ** (bits - 1)
    for overdrive in (1.3, 4):
        codes = np.clip(np.rint(parts_of(signal, overdrive * half)), -half, half - 1)
        found = surveyed(codes * 2.0 ** (shift - 15))
        assert found.clipped == np.isin(codes, (-half, half - 1)).any(axis=1).sum() > 0
        assert (found.full_scale, found.resolution) == (
            half * 2.0 ** (shift - 15),
            2.0 ** (shift - 15),
        )
        assert f"{found.clipped:,} samples" in found.warnings[0]


@pytest.mark.parametrize("name", ["cs16", "cf32"])
def test_clipping_at_any_level_is_counted(name):
    parts = parts_of(NOISE, 0.6)
    found = surveyed(parts.clip(-0.3, 0.3), name)
    assert found.clipped == pytest.approx((np.abs(parts) >= 0.3).any(axis=1).sum(), abs=1)
    assert found.full_scale == pytest.approx(0.3, abs=1e-4)


GOOD = parts_of(TONE + 0.1 * NOISE, 0.2) + 0.03
BAD_STARTS = {
    "20 railed": (np.full((20, 2), -1.0), "cu8"),
    "railed past the head": (np.full((5000, 2), -1.0), "cu8"),
    "a stale buffer": (np.random.default_rng(0).uniform(-1, 1, (500, 2)), "cs16"),
    "a header": (np.array([[0, 0.8], [0.001, -0.7], [0.9, 0]]), "cs16"),
    "stuck": (np.full((100, 2), 0.6), "cs16"),
    "huge floats": (1e9 * parts_of(NOISE[:100], 1), "cf32"),
}


@pytest.mark.parametrize(("start", "name"), BAD_STARTS.values(), ids=BAD_STARTS)
def test_a_bad_start_is_named_with_the_skip_that_drops_it(start, name):
    parts, clean = np.r_[start, GOOD], surveyed(GOOD, name)
    for skip in (0, 1):
        found = surveyed(parts, name, skip)
        assert found.warnings[0].endswith(f"--skip {len(start)}.")
        assert (found.dc, found.power) == pytest.approx((clean.dc, clean.power))
        assert (found.peak, found.clipped) == (clean.peak, 0)
    assert not surveyed(parts, name, len(start)).warnings


def test_a_lone_packet_at_the_start_is_named_but_kept():
    found = surveyed(parts_of(NOISE * np.where(TIME < 400, 1, 0.02), 0.5))
    assert "unless they are signal" in found.warnings[0]
    assert (found.bad_start, found.peak) == (0, 0.5)


@pytest.mark.parametrize("chunk", [50, 997, 1 << 18])
def test_mutes_are_listed_and_left_out_of_the_levels(chunk, monkeypatch):
    monkeypatch.setattr(recording, "CHUNK", chunk)
    mutes = range(100), range(2970, 3034), range(4000, 9000), range(11900, 12000)
    parts, places = GOOD.astype("f4"), np.concatenate(mutes)
    parts[places] = parts[10000:10063] = 0
    found, rest = surveyed(parts, "cf32"), np.delete(parts, places, axis=0) @ [1, 1j]
    assert found.muted == mutes
    assert (found.dc, found.power) == pytest.approx((rest.mean(), rest.var()))
    assert "5,264 samples in 4 stretch" in found.warnings[0]


def test_noise_far_under_one_code_is_no_mute():
    quiet = parts_of(NOISE, 0.7 / 128) + parts_of(TONE, 0.3) * (TIME % 3000 > 2500)[:, None]
    assert not surveyed(quiet, "cs8").warnings


@pytest.mark.parametrize("size", [30, 3e3, 1e12])
def test_a_lone_wild_sample_is_named_and_left_out_of_the_levels(size):
    parts, clean = GOOD.copy(), surveyed(GOOD, "cf32")
    parts[5000, 0] = size
    found = surveyed(parts, "cf32")
    assert "1 lone sample(s), from sample 5,000" in found.warnings[0]
    assert (found.peak, found.power) == pytest.approx((clean.peak, clean.power), rel=1e-3)
