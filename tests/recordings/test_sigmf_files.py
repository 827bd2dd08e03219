import hashlib
import json
import tarfile
from pathlib import Path

import numpy as np
import pytest
from sigmf import sigmffile

from fxmodel import FxmodelError
from fxmodel.recordings.formats import open_captures, open_recording
from fxmodel.recordings.metadata import write_metadata
from tests.sample_files import SIGNAL, samples_of, stored_as, truncate, whole

pytestmark = pytest.mark.usefixtures("cli")  # runs each test in its own folder

DATA = stored_as("<i2").tobytes()
TYPES = ["ci8", "cu8"] + [
    f"c{kind}_{order}"
    for kind in ("i16", "u16", "i32", "u32", "f32", "f64")
    for order in ("le", "be")
]


def core(**fields):
    return {f"core:{key}": value for key, value in fields.items()}


def write_sigmf(data=DATA, captures=None, notes=(), name="x", **fields):
    Path(fields.get("dataset", f"{name}.sigmf-data")).write_bytes(data)
    metadata = {
        "global": core(datatype="ci16_le", sample_rate=2e6, version="1.2.0") | core(**fields),
        "captures": [core(sample_start=0, frequency=433e6)] if captures is None else captures,
        "annotations": notes,
    }
    Path(f"{name}.sigmf-meta").write_text(json.dumps(metadata))


def assert_captures(name, expected, skip=0):
    captures = open_captures(Path(name), skip=skip)
    assert [(each.rate_hz, each.centre_hz) for each in captures] == [row[:2] for row in expected]
    for capture, (*_, signal) in zip(captures, expected, strict=True):
        assert np.array_equal(whole(capture), signal)
        assert not capture.warnings


@pytest.mark.parametrize("datatype", TYPES)
def test_every_complex_datatype(datatype):
    kind, _, order = datatype[1:].partition("_")
    dtype = f"{'>' if order == 'be' else '<'}{kind[0]}{int(kind[1:]) // 8}"
    write_sigmf(stored_as(dtype).tobytes(), datatype=datatype)
    assert np.array_equal(samples_of("x.sigmf-meta"), SIGNAL)


@pytest.mark.parametrize(
    "name", ["x", "x.sigmf-data", "a.sigmf", "a.sigmf.gz", "a.sigmf.xz", "a.sigmf.zip"]
)
def test_by_either_file_or_as_an_archive(name):
    write_sigmf()
    if name.startswith("a"):
        sigmffile.fromfile("x.sigmf-meta").tofile(name)
    assert_captures(name, [(2e6, 433e6, SIGNAL)])


@pytest.mark.parametrize(("offset", "first"), [(0, 0), (10**6, 10**6), (10**6, 0)])
def test_a_retune_starts_a_capture_and_a_time_stamp_does_not(offset, first):
    tunings = {0: 1e8, 500: 1e8, 1000: 9e8}
    captures = [core(sample_start=first + n, frequency=hertz) for n, hertz in tunings.items()]
    notes = [core(sample_start=first + 2900, sample_count=100)]
    write_sigmf(captures=captures, notes=notes, offset=offset)
    assert_captures("x", [(2e6, 1e8, SIGNAL[10:1000]), (2e6, 9e8, SIGNAL[1010:])], skip=10)
    assert np.array_equal(samples_of("x", warning="capture 2 at 900 MHz"), SIGNAL[1000:])


@pytest.mark.parametrize(("fields", "name"), [({}, "x"), ({"dataset": "x.dat"}, "x.dat")])
def test_header_and_trailing_bytes_are_not_samples(fields, name):
    captures = [core(sample_start=0, header_bytes=401), core(sample_start=500, header_bytes=6)]
    data = b"\x7f" * 401 + DATA[:2000] + b"\x7f" * 6 + DATA[2000:] + b"\x7f" * 9
    write_sigmf(data, captures, trailing_bytes=9, **fields)
    assert np.array_equal(samples_of(name), SIGNAL)


def test_each_channel_is_read_on_its_own():
    write_sigmf(np.c_[stored_as("<i2"), -stored_as("<i2")[::-1]].tobytes(), [], num_channels=2)
    assert_captures("x", [(2e6, None, SIGNAL), (2e6, None, -SIGNAL[::-1])])


@pytest.mark.parametrize("name", ["both.sigmf", "both.sigmf.gz", "both.sigmf-collection"])
def test_several_recordings_keep_their_own_rate_and_frequency(name):
    write_sigmf(name="a")
    write_sigmf(DATA[400:], [core(sample_start=0, frequency=9e8)], name="b", sample_rate=5e6)
    if name.endswith("collection"):
        streams = [{"name": "a", "hash": ""}, ["b", ""]]
        Path(name).write_text(json.dumps({"collection": core(streams=streams)}))
    else:
        with tarfile.open(name, "w:gz" if name.endswith("gz") else "w") as archive:
            for file in ("a.sigmf-meta", "b.sigmf-data", "a.sigmf-data", "b.sigmf-meta"):
                archive.add(file, f"{file[0]}/{file}")
    assert_captures(name, [(2e6, 433e6, SIGNAL), (5e6, 9e8, SIGNAL[100:])])


def test_the_hash_is_checked_in_either_case():
    write_sigmf(sha512=hashlib.sha512(DATA).hexdigest().upper())
    assert np.array_equal(samples_of("x"), SIGNAL)
    truncate("x.sigmf-data", 4)
    with pytest.raises(FxmodelError, match="does not match core:sha512"):
        samples_of("x")


def test_data_that_ends_before_its_metadata_is_named():
    write_sigmf(notes=[core(sample_start=2900, sample_count=101)])
    assert np.array_equal(samples_of("x", warning="reaches sample 3,001"), SIGNAL)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"datatype": "ri16_le"}, "real-only"),
        ({"datatype": "ci12"}, "core:datatype is 'ci12'"),
        ({"datatype": "cf32_le"}, "--format sigmf:cs16"),
        ({"trailing_bytes": -1}, "core:trailing_bytes is -1"),
        ({"captures": [core(sample_start=9), core(sample_start=0)]}, "sort the captures"),
    ],
)
def test_wrong_metadata_is_named(fields, message):
    write_sigmf(**fields)
    with pytest.raises(FxmodelError, match=message):
        samples_of("x")


def test_written_metadata_is_valid_and_reads_back():
    stored_as("<f4").tofile("x.sigmf-data")
    write_metadata(Path("x.sigmf-data"), "cf32_le", "two", 2e6, 1e8, {5: 16}, {1000: 9e8})
    sigmffile.fromfile("x.sigmf-meta").validate()
    assert_captures("x", [(2e6, 1e8, SIGNAL[:1000]), (2e6, 9e8, SIGNAL[1000:])])
    assert open_recording(Path("x")).name == "capture 2 at 900 MHz"
