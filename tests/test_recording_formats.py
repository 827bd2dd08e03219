import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from sigmf import sigmffile

from fxmodel import FxmodelError
from fxmodel.recordings.formats import open_recording
from fxmodel.recordings.positions import parse_positions
from fxmodel.recordings.recording import survey
from tests.signals import noise, pairs

CODES = np.rint(pairs(noise(np.random.default_rng(0), 3000)) * 25)
PAIRS = CODES / 128  # exact in every format
SIGNAL = PAIRS @ [1, 1j]
SIGMF_TYPES = ["ci8", "cu8"] + [
    f"c{kind}_{order}"
    for kind in ("i16", "u16", "i32", "u32", "f32", "f64")
    for order in ("le", "be")
]


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stored_as(dtype):
    dtype = np.dtype(dtype)
    scale = 1 if dtype.kind == "f" else 2 ** (8 * dtype.itemsize - 1)
    return ((PAIRS + (dtype.kind == "u")) * scale).astype(dtype)


def write_sigmf(datatype="ci16_le"):
    kind, _, order = datatype[1:].partition("_")
    stored_as(f"{'>' if order == 'be' else '<'}{kind[0]}{int(kind[1:]) // 8}").tofile(
        "x.sigmf-data"
    )
    info = {"core:datatype": datatype, "core:sample_rate": 2e6, "core:version": "1.2.0"}
    captures = [{"core:sample_start": 0, "core:frequency": 433e6}]
    meta = {"global": info, "captures": captures, "annotations": []}
    Path("x.sigmf-meta").write_text(json.dumps(meta))


def samples_of(name, *options):
    recording = open_recording(Path(name), *options)
    survey(recording)
    return np.concatenate([recording.signal(0, 7), recording.signal(7, recording.samples)])


def truncate(name, by):
    Path(name).write_bytes(Path(name).read_bytes()[:-by])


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


@pytest.mark.parametrize("datatype", SIGMF_TYPES)
def test_every_complex_sigmf_datatype(datatype):
    write_sigmf(datatype)
    assert np.array_equal(samples_of("x.sigmf-meta"), SIGNAL)


@pytest.mark.parametrize("name", ["x", "x.sigmf-data", "a.sigmf", "a.sigmf.gz", "a.sigmf.zip"])
def test_sigmf_by_either_file_or_as_an_archive(name):
    write_sigmf()
    if name.startswith("a"):
        sigmffile.fromfile("x.sigmf-meta").tofile(name)
    assert np.array_equal(samples_of(name), SIGNAL)
    recording = open_recording(Path(name))
    assert (recording.rate_hz, recording.centre_hz) == (2e6, 433e6)


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "FLOAT"])
def test_stereo_wav(subtype):
    soundfile.write("x.wav", PAIRS if subtype == "FLOAT" else stored_as("i4"), 48000, subtype)
    assert np.array_equal(samples_of("x.wav"), SIGNAL)
    assert open_recording(Path("x.wav")).rate_hz == 48000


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
        ("x.cs16", stored_as("i2").ravel()[:-1], "truncated"),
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


@pytest.mark.parametrize("name", ["x.wav", "x.npy", "x.sigmf-data"])
def test_a_truncated_container_is_refused(name):
    soundfile.write("x.wav", PAIRS, 48000)
    np.save("x.npy", SIGNAL)
    write_sigmf()
    truncate(name, 1001)
    with pytest.raises(FxmodelError, match="truncated"):
        samples_of(name)


@pytest.mark.parametrize("name", ["x.wav", "x.npy", "x.sigmf-meta"])
def test_a_real_only_container_is_refused(name):
    soundfile.write("x.wav", PAIRS[:, 0], 48000)
    np.save("x.npy", PAIRS[:, 0])
    write_sigmf("ri16_le")
    with pytest.raises(FxmodelError, match="real-only"):
        samples_of(name)


def test_a_recording_past_the_limit_is_refused_unread():
    with Path("x.cu8").open("wb") as sparse:
        sparse.truncate(2**33 + 2)
    with pytest.raises(FxmodelError, match="over the limit"):
        open_recording(Path("x.cu8"))


@pytest.mark.parametrize("text", ["10,40,70", "70 10 40", "10:30", "list.txt", "frames.csv"])
def test_positions(text):
    Path("list.txt").write_text("# starts\r\n10\r\n\r\n4.0e1\r\n70\r\n", encoding="utf-16")
    Path("frames.csv").write_text("position,gain_db\n10,0.5\n40,0.5\n70,0.5\n")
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
