import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from fxmodel import FxmodelError
from fxmodel.recordings.formats import open_recording
from fxmodel.recordings.positions import parse_positions
from tests.sample_files import (
    CODES,
    PAIRS,
    SIGNAL,
    samples_of,
    stored_as,
    truncate,
    warnings_of,
)

pytestmark = pytest.mark.usefixtures("cli")  # runs each test in its own folder


@pytest.mark.parametrize(
    ("suffix", "dtype"),
    [
        ("cu8", "u1"),
        ("cs8", "i1"),
        ("CS16", "<i2"),
        ("sc16", "<i2"),
        ("cf32", "<f4"),
        ("cfile", "<f4"),
    ],
)
def test_raw(suffix, dtype):
    stored_as(dtype).tofile(f"x.{suffix}")
    assert np.array_equal(samples_of(f"x.{suffix}"), SIGNAL)


def test_options_override_the_format_and_swap_i_and_q():
    stored_as("<i2")[:, ::-1].tofile("x.bin")
    assert np.array_equal(samples_of("x.bin", "cs16", True), SIGNAL)


@pytest.mark.parametrize(
    ("given", "array"),
    [
        ("ci16_be", stored_as(">i2")),
        ("CS16_BE", stored_as(">i2")),
        ("cf32_be", stored_as(">f4")),
        ("cu16", stored_as("<u2")),
        ("cs16:12", (CODES * 16).astype("<i2") & 0xFFF),
        ("cu16:12", (CODES * 16 + 2048).astype("<u2")),
        ("cs24", stored_as("<i4").view("u1").reshape(-1, 4)[:, 1:]),
        ("cs24_be", stored_as(">i4").view("u1").reshape(-1, 4)[:, :3]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_format_gives_byte_order_sign_and_bits(given, array):
    array.tofile("x.bin")
    assert np.array_equal(samples_of("x.bin", given), SIGNAL)


def test_skip_drops_the_start_and_may_not_drop_all():
    stored_as("<i2")[:, ::-1].tofile("x.cs16")
    assert np.array_equal(samples_of("x.cs16", None, True, 100), SIGNAL[100:])
    with pytest.raises(FxmodelError, match="--skip 3000 leaves none"):
        samples_of("x.cs16", None, False, 3000)


@pytest.mark.parametrize("given", [None, "cs16"])
def test_a_partial_last_sample_is_left_out(given):
    stored_as("<i2").ravel()[:-1].tofile("x.cs16")
    assert np.array_equal(samples_of("x.cs16", given, warning="ends 2 byte"), SIGNAL[:-1])


def test_gqrx_names_give_the_format_the_rate_and_the_frequency():
    name = "gqrx_20240131_235959_5800000000_1800000_fc.raw"
    stored_as("<f4").tofile(name)
    recording = open_recording(Path(name))
    assert np.array_equal(samples_of(name), SIGNAL)
    assert (recording.rate_hz, recording.centre_hz) == (1.8e6, 5.8e9)


def write_sdriq(bits, name="x.sdriq", crc_error=0):
    head = struct.pack("<IQQII", 2_000_000, 10_489_000_000, 1_700_000_000_000, bits, 0)
    codes = (PAIRS * 2 ** (bits - 1)).astype("<i2" if bits == 16 else "<i4")
    Path(name).write_bytes(head + struct.pack("<I", zlib.crc32(head) ^ crc_error) + codes.tobytes())


@pytest.mark.parametrize(("bits", "name"), [(16, "x.sdriq"), (24, "x.sdriq"), (24, "x.bin")])
def test_sdriq(bits, name):
    write_sdriq(bits, name)
    recording = open_recording(Path(name))
    assert np.array_equal(samples_of(name), SIGNAL)
    assert (recording.rate_hz, recording.centre_hz) == (2e6, 10.489e9)


def test_a_header_that_is_damaged_or_read_as_samples_is_named():
    write_sdriq(24)
    assert "has a sdriq header" in warnings_of("x.sdriq", "cs32")
    write_sdriq(24, crc_error=1)
    assert np.array_equal(samples_of("x.sdriq", warning="checksum"), SIGNAL)


@pytest.mark.parametrize(
    ("variables", "given"),
    [
        ({"x": SIGNAL, "t": np.arange(3000.0)}, None),
        ({"x": SIGNAL.astype("c8")[:, None], "note": "bench"}, None),
        ({"iq": stored_as("i2").T}, None),
        ({"iq": stored_as("u2")}, None),
        ({"Q": PAIRS[:, 1], "I": PAIRS[:, 0]}, None),
        ({"capture": {"data": SIGNAL, "gain": 30}}, None),
        ({"tx": 1j * SIGNAL, "rx": SIGNAL}, "mat:rx"),
        ({"a": PAIRS[:, 1], "b": PAIRS[:, 0]}, "mat:b,a"),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, dict) else "",
)
def test_mat(variables, given):
    savemat("x.mat", variables | {"Fs": 2e6, "center_freq": 868e6}, do_compression=True)
    recording = open_recording(Path("x.mat"), given)
    assert np.array_equal(samples_of("x.mat", given), SIGNAL)
    assert (recording.rate_hz, recording.centre_hz) == (2e6, 868e6)


@pytest.mark.parametrize(
    ("variables", "given", "message"),
    [
        ({"tx": SIGNAL, "rx": SIGNAL}, None, r"tx .*rx .*--format mat:NAME"),
        ({"x": SIGNAL}, "mat:y", "holds x"),
        ({"x": SIGNAL.reshape(-1, 2)}, None, "not one signal"),
        ({"x": SIGNAL.real}, None, "real-only"),
        ({"I": SIGNAL.real, "Q": SIGNAL.imag[1:]}, None, "one length"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mat_file_that_is_not_one_signal_is_refused(variables, given, message):
    savemat("x.mat", variables)
    with pytest.raises(FxmodelError, match=message):
        samples_of("x.mat", given)


def test_a_mat_file_that_crashes_scipy_is_refused():
    savemat("x.mat", {"x": SIGNAL})
    damaged = bytearray(Path("x.mat").read_bytes())
    damaged[176] = 0  # the type of the real part
    Path("x.mat").write_bytes(damaged)
    with pytest.raises(FxmodelError, match="is not a MAT file"):
        samples_of("x.mat")


@pytest.mark.parametrize(
    "array",
    [SIGNAL, SIGNAL.astype(">c8")[None], PAIRS, PAIRS.T, PAIRS.T.copy(), stored_as("i2")],
    ids=["complex", "big-endian row", "columns", "rows", "contiguous rows", "int16"],
)
def test_npy(array):
    np.save("x.npy", array)
    assert np.array_equal(samples_of("x.npy"), SIGNAL)


@pytest.mark.parametrize(
    ("name", "array", "message"),
    [
        ("x.cs16", np.zeros(0), "is empty"),
        ("x.bin", stored_as("i2"), "does not tell its format"),
        ("x.f32", stored_as("f4"), "real-only"),
        ("x.sdriq", stored_as("i2"), "no SDRangel header"),
        ("x.mat", stored_as("i2"), "not a MAT file"),
        ("x.mat", np.frombuffer(b"MATLAB 7.3 MAT-file".ljust(600), "u1"), "7.3.*'-v7'"),
        ("x.cs16", stored_as("f4"), "reads like cf32"),
        ("x.cs16", stored_as("i1"), "reads like cs8"),
        ("x.cs8", stored_as("u1"), "reads like cu8"),
        ("x.cu8", stored_as("i1"), "reads like cs8"),
        ("x.cf32", (PAIRS * [1, 0]).astype("f4"), "real-only"),
        ("x.cf32", np.full((99, 2), 0.5, "f4"), "one constant value"),
        ("x.cf32", np.array([0, 1, 1, np.nan], "f4"), "sample 1 is .*nan"),
        ("x.wav", stored_as("i2"), "not WAV"),
        ("x.npy", stored_as("i2"), "not a numeric .npy"),
        ("x.sigmf", stored_as("i2"), "not valid SigMF"),
        ("x.sigmf-data", stored_as("i2"), "x.sigmf-meta does not exist"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bytes_that_could_be_misread_are_refused(name, array, message):
    array.tofile(name)
    with pytest.raises(FxmodelError, match=message):
        samples_of(name)


@pytest.mark.parametrize("name", ["x.npy", "x.mat"])
def test_a_truncated_array_is_refused(name):
    np.save("x.npy", SIGNAL)
    savemat("x.mat", {"x": SIGNAL})
    truncate(name, 1001)
    with pytest.raises(FxmodelError, match="truncated"):
        samples_of(name)


def test_a_real_array_is_refused():
    np.save("x.npy", PAIRS[:, 0])
    with pytest.raises(FxmodelError, match="real-only"):
        samples_of("x.npy")


def test_a_recording_past_the_limit_is_refused_unread():
    with Path("x.cu8").open("wb") as sparse:
        sparse.truncate(2**33 + 2)
    with pytest.raises(FxmodelError, match="over the limit"):
        open_recording(Path("x.cu8"))


@pytest.mark.parametrize("text", ["10,40,70", "70 10 40", "10:30", "list.txt", "frames.csv"])
def test_positions(text):
    Path("list.txt").write_text("# starts\r\n10\r\n\r\n4.0e1\r\n70\r\n", encoding="utf-16")
    Path("frames.csv").write_text("gain_db,position\n0.5,10\n0.5,40\n0.5,70\n")
    assert parse_positions(text, 100).tolist() == [10, 40, 70]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("10,100", "decimated samples"),
        ("-3", "whole number"),
        ("1.5", "whole"),
        ("thousands.csv", "line 3"),
        ("", "no position"),
    ],
)
def test_bad_positions(text, message):
    Path("thousands.csv").write_text("position\n10\n4,442\n")
    with pytest.raises(FxmodelError, match=message):
        parse_positions(text, 100)


@pytest.mark.parametrize(
    "content",
    [
        "position\nabout 10\n40\n",
        "about 10\n40\n70\n",
        "about 10, 40, 70\n",
        "start: 10\n40\n",
        ",40,70\n",
        'position\n""\n40\n',
        "position,gain_db\n,0.5\n40,0.5\n",
    ],
)
def test_a_first_position_that_is_spoilt_is_not_taken_for_a_title(content):
    Path("list.txt").write_text(content)
    with pytest.raises(FxmodelError, match=r"list.txt, line [12]"):
        parse_positions("list.txt", 100)


@pytest.mark.parametrize(("suffix", "dtype"), [("cs16", "<i2"), ("cs8", "i1"), ("cu8", "u1")])
@pytest.mark.parametrize("cycles", [1 / 2, 1 / 4, 1 / 8])
def test_a_test_tone_is_not_taken_for_floats(suffix, dtype, cycles):
    for level, phase in ((0.5, 0), (0.5, 0.3), (0.3, 0.8), (0.9, 0.3)):
        tone = level * np.exp(1j * (2 * np.pi * cycles * np.arange(len(PAIRS)) + phase))
        pairs = np.c_[tone.real, tone.imag] + PAIRS / 100 + (suffix == "cu8")
        np.rint(pairs * 2 ** (int(suffix[2:]) - 1)).astype(dtype).tofile(f"x.{suffix}")
        assert not open_recording(Path(f"x.{suffix}")).warnings
