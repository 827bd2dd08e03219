import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fxmodel import Config, FxmodelError, run_fixed
from fxmodel.vectors.store import make_vectors, read_vectors, write_vectors
from tests.helpers import ROOT, config, contents, saved
from tests.signals import WIFI_FILE, wifi_like

COMMITTED = ROOT / "vectors"
CASES = {case.name: case.tables for case in make_vectors(Config(), 1).cases}


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(COMMITTED, tmp_path / "copy")


def traced(name):
    d_re, d_im, g_re, g_im, markers, _ = CASES[name]["input"]
    d, g = (d_re + 1j * d_im) / 2**15, (g_re + 1j * g_im) / 2**15
    return run_fixed(d, g, markers=markers.astype(bool), trace=True)


def test_the_committed_set_is_current(cli):
    cli.json("vectors", "--out", "fresh")
    assert contents(Path("fresh")) == contents(COMMITTED), "run `make generated`"


def test_another_seed_gives_other_samples():
    assert not np.array_equal(
        make_vectors(Config(), 2).cases[0].tables["input"], CASES["link"]["input"]
    )


def test_a_stored_set_reads_back_as_it_was(tmp_path):
    made = make_vectors(config("blind", 1, downconverter={"if_hz": 0, "decimate": 2}), 3)
    write_vectors(made, tmp_path)
    read = read_vectors(tmp_path)
    assert (read.cfg, read.seed) == (made.cfg, 3)
    np.testing.assert_equal(
        [vars(case) for case in read.cases], [vars(case) for case in made.cases]
    )


def test_the_golden_output_is_what_run_fixed_gives():
    output = CASES["link"]["output"]
    assert np.array_equal(traced("link").s_hat * 2**17, output[0] + 1j * output[1])


def test_each_corner_is_really_reached():
    for name, row in (("silence", 2), ("out_of_range", 3), ("cut_short", 4)):
        assert 0 < CASES[name]["status"][row].mean() < 1, name
    assert CASES["full_scale"]["counters"][0] > 0 and CASES["clipping"]["counters"][1] > 0
    assert (CASES["most_negative"]["input"][:4, 0] == -(2**15)).all()
    assert set(np.sign(CASES["mismatch_step"]["status"][0])) == {-1, 1}
    assert CASES["forgetting"]["moments"].shape[1] > 2**8
    assert len(set(np.diff(np.flatnonzero(CASES["uneven_frames"]["input"][4])))) > 5


@pytest.mark.parametrize(("wide", "narrow"), [("mac", "projected"), ("correction", "output")])
def test_ties_of_both_signs_and_both_parities_occur(wide, narrow):
    trace = traced("rounding_ties").trace
    codes, shift = trace[wide].val, trace[wide].n_frac - trace[narrow].n_frac
    ties = codes[codes % (1 << shift) == 1 << (shift - 1)]
    assert len(set(zip(ties < 0, (ties >> shift) & 1, strict=True))) == 4


def test_a_set_checked_out_with_crlf_still_reads(copy):
    for path in copy.iterdir():
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert np.array_equal(read_vectors(copy).cases[0].tables["output"], CASES["link"]["output"])


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("output.hex", lambda text: text[:-20], "output.hex does not match its checksum"),
        ("input.hex", None, "input.hex does not exist"),
        ("manifest.json", None, "has no manifest.json"),
        ("manifest.json", lambda text: text[:500], "malformed"),
        ("manifest.json", lambda text: text.replace('"input": 16', '"input": 12'), "checksum"),
        ("manifest.json", lambda text: text.replace('"version": 1', '"version": 9', 1), "upgrade"),
    ],
)
def test_a_damaged_set_is_refused(cli, copy, name, damage, message):
    if damage:
        (copy / name).write_text(damage((copy / name).read_text()))
    else:
        (copy / name).unlink()
    assert message in cli.refusal("verify", "--vectors", copy)


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.data(), st.none() | st.integers(-2, 99) | st.text(max_size=2) | st.lists(st.integers(-1, 3))
)
def test_any_edit_of_the_manifest_is_harmless_or_refused(data, value):
    manifest = holder = json.loads((COMMITTED / "manifest.json").read_text())
    while True:
        key = data.draw(
            st.sampled_from(list(holder if isinstance(holder, dict) else range(len(holder))))
        )
        if not (isinstance(holder[key], dict | list) and holder[key] and data.draw(st.booleans())):
            break
        holder = holder[key]
    holder[key] = value
    with TemporaryDirectory() as scratch:
        folder = shutil.copytree(COMMITTED, Path(scratch, "copy"))
        (folder / "manifest.json").write_text(json.dumps(manifest))
        try:
            assert np.array_equal(
                read_vectors(folder).cases[0].tables["output"], CASES["link"]["output"]
            )
        except FxmodelError as error:
            assert str(folder) in str(error)


def test_vectors_of_another_core_are_refused(cli):
    other = saved(config(widths={"input": 12}))
    assert "another core" in cli.refusal("verify", "--vectors", COMMITTED, "--config", other)


def test_a_new_set_leaves_no_table_of_the_old_one(cli):
    cli.json("vectors", "--out", "v")
    cli.json("vectors", "--out", "v", "--method", "blind")
    assert not Path("v/projection.hex").exists() and read_vectors(Path("v")).cases


def test_a_recording_as_the_stimulus(cli):
    signal, starts = wifi_like()
    np.save("x.npy", signal)
    cli.json("vectors", "--recording", "x.npy", "--config", WIFI_FILE, "--start", 0, "--out", "v")
    (case,) = read_vectors(Path("v")).cases
    assert np.corrcoef(case.tables["adc"][0], signal.real[: 2**15])[0, 1] > 0.9999
    assert np.abs(np.flatnonzero(case.tables["input"][4]) - starts).max() <= 6
