import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile

from fxmodel import FxmodelError
from fxmodel.recordings.formats import open_recording
from tests.sample_files import PAIRS, SIGNAL, samples_of, stored_as, truncate

pytestmark = pytest.mark.usefixtures("cli")  # runs each test in its own folder

DATA = stored_as("<i2").tobytes()


def chunk(name, content, length=None):
    return name + struct.pack("<I", len(content) if length is None else length) + content


def write_wav(*chunks, bits=16, name="x.wav"):
    fmt = chunk(b"fmt ", struct.pack("<HHIIHH", 1, 2, 48000, 12000 * bits, bits // 4, bits))
    Path(name).write_bytes(chunk(b"RIFF", b"WAVE" + fmt + b"".join(chunks)))


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"])
@pytest.mark.parametrize("kind", ["WAV", "WAVEX", "RF64", "W64", "RIFX"])
def test_as_libsndfile_writes_it(subtype, kind):
    samples = stored_as("i4") if "PCM" in subtype else PAIRS
    order, kind = ("BIG", "WAV") if kind == "RIFX" else ("FILE", kind)
    soundfile.write("x.wav", samples, 48000, subtype, order, kind)
    assert np.array_equal(samples_of("x.wav"), SIGNAL)
    assert open_recording(Path("x.wav")).rate_hz == 48000


@pytest.mark.parametrize(
    ("length", "cause"),
    [
        (0, "never wrote"),
        (0xFFFFFFFF, "never wrote"),
        (4000, "stale"),
        (len(DATA) + 16, "length is wrong"),
    ],
)
def test_a_wrong_length_loses_no_sample(length, cause):
    write_wav(chunk(b"data", DATA, length))
    assert np.array_equal(samples_of("x.wav", warning=cause), SIGNAL)


def test_a_length_that_wrapped_at_4_gib():
    write_wav(chunk(b"data", DATA))
    with Path("x.wav").open("r+b") as sparse:
        sparse.seek(44 + 2**32)
        sparse.write(DATA + chunk(b"LIST", b"INFO"))
    recording = open_recording(Path("x.wav"))
    assert recording.samples == 2**30 + len(SIGNAL)
    assert np.array_equal(recording.signal(2**30, len(SIGNAL)), SIGNAL)
    assert "wrapped" in recording.warnings[0]


@pytest.mark.parametrize("kind", ["WAV", "RF64", "W64"])
def test_a_truncated_file_is_named(kind):
    soundfile.write("x.wav", stored_as("i2"), 48000, format=kind)
    truncate("x.wav", 1000)
    assert np.array_equal(samples_of("x.wav", warning="truncated"), SIGNAL[:-250])


@pytest.mark.parametrize(
    "after", [chunk(b"LIST", b"INFO" * 9), chunk(b"own ", b"odd") + b"\0", b"TAG".ljust(128)]
)
def test_other_chunks_are_not_samples(after):
    write_wav(chunk(b"note", b"odd") + b"\0", chunk(b"data", DATA), after)
    assert np.array_equal(samples_of("x.wav"), SIGNAL)


def test_kiwisdr_has_a_time_stamp_before_every_block():
    blocks = [DATA[first : first + 2048] for first in range(0, len(DATA), 2048)]
    write_wav(*(chunk(b"kiwi", b"\x7f" * 10) + chunk(b"data", block) for block in blocks))
    assert np.array_equal(samples_of("x.wav"), SIGNAL)
    truncate("x.wav", 40)
    assert np.array_equal(samples_of("x.wav", warning="truncated"), SIGNAL[:-10])


@pytest.mark.parametrize(
    ("name", "auxi"),
    [
        ("x.wav", struct.pack("<32xII124x", 7_100_000, 48000)),
        ("x.wav", '<?xml version="1.0"?><SDR RadioCenterFreq="7100000"/>'.encode("utf-16-le")),
        ("HDSDR_20240131_235959Z_7100kHz_RF.wav", b""),
        ("baseband_7100000Hz_23-59-59_31-01-2024.wav", b""),
    ],
    ids=["binary", "XML", "HDSDR", "SDR++"],
)
def test_the_centre_frequency(name, auxi):
    write_wav(chunk(b"auxi", auxi), chunk(b"data", DATA), name=name)
    assert open_recording(Path(name)).centre_hz == 7.1e6


def test_signed_bytes_are_named_and_can_be_read():
    write_wav(chunk(b"data", stored_as("i1").tobytes()), bits=8)
    with pytest.raises(FxmodelError, match=r"are signed.*--format wav:cs8"):
        samples_of("x.wav")
    assert np.array_equal(samples_of("x.wav", "wav:cs8"), SIGNAL)


@pytest.mark.parametrize(
    ("samples", "subtype", "message"),
    [(PAIRS[:, 0], "PCM_16", "real-only"), (PAIRS, "ULAW", "compressed")],
)
def test_what_is_not_i_and_q_is_refused(samples, subtype, message):
    soundfile.write("x.wav", samples, 48000, subtype)
    with pytest.raises(FxmodelError, match=message):
        samples_of("x.wav")
