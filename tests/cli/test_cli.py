import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fxmodel import FxmodelError
from fxmodel.support.files import output_folder, write_files
from tests.helpers import config, contents, saved
from tests.signals import WIFI_FILE, wifi_like

QUICK = ("--trials", 50, "--jobs", 1)


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "fxmodel", "compare", "--help"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--sir-in" in finished.stdout and "argparse" in finished.stderr
    assert "numpy" not in finished.stderr


def test_compare_gives_a_grid_as_text_json_and_a_plot(cli):
    grid = ("--snr", "25,35", "--sir-in", 0, -10, "--frames", 2, *QUICK)
    report = cli.json("compare", *grid)
    points = [(point["snr_db"], point["sir_in_db"], point["frames"]) for point in report["points"]]
    assert points == [(25, 0, 2), (25, -10, 2), (35, 0, 2), (35, -10, 2)]
    for point in report["points"]:
        loss, sinr = point["sinr_loss_db"]["datapath"], point["sinr_db"]
        assert loss["low"] < loss["mean"] < loss["high"]
        assert loss["mean"] == pytest.approx(sinr["adc"]["mean"] - sinr["fixed"]["mean"])
        assert point["saturations"] == {"input": 0, "projected": 0, "output": 0}
    assert f"{report['points'][0]['sir_db']['fixed']['median']:.1f}" in cli("compare", *grid).out
    assert Path("build/compare/compare.png").read_bytes()[1:4] == b"PNG"


def test_correct_plots_and_prints_what_it_found(cli):
    np.save("x.npy", wifi_like()[0])
    text = cli("correct", "x.npy", "--config", WIFI_FILE).out
    for words in ("the search for trainings", "Carrier offset", "dB corrected", "multipliers"):
        assert words in text
    for name in ("spectrum.png", "estimate.png"):
        assert Path("build/correct", name).read_bytes()[1:4] == b"PNG"


@pytest.mark.slow
def test_figures(cli):
    figures = cli.json("figures", *QUICK)["figures"]
    assert len(figures) == 3 and all(Path("build/figures", name).is_file() for name in figures)
    medians = {
        row["curve"]: row["sir_db"]["fixed"]["median"]
        for row in figures["sir_by_offset.png"]
        if row["offset_hz"] == 5000
    }
    assert medians["slopes = 2"] > medians["paper's Q"] + 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "COMMAND"),
        (["compare", "--trial", 5], "unrecognized arguments"),
        (["compare", "--trials", "many"], "whole number"),
        (["compare", "--snr", "nan"], "decibels"),
        (["compare", "--snr", 900], "link.snr_db is 900"),
        (["compare", "--config", "absent.toml"], "absent.toml does not exist"),
        (["vectors", "--out", "combined.toml"], "is a file"),
        (["vectors", "--start", 5], "add --recording"),
        (["vectors", "--skip", 5], "add --recording"),
        (["verify", "--hdl", "."], "no fxmodel_core.sv"),
        (["correct", "x.cs16", "--rate", "fast"], "such as 80e6"),
        (["correct", "x.cs16"], "x.cs16 does not exist"),
        (["simulate"], "needs an IF"),
        (["synth", "--target", "xc7", "--top", "receiver"], "needs a down-converter"),
        (["explore", "--max-loss", -1], "positive loss"),
    ],
    ids=str,
)
def test_bad_input_is_one_line_and_leaves_nothing(cli, arguments, message):
    saved(config("combined"), "combined.toml")
    assert message in cli.refusal(*arguments)
    assert [path.name for path in Path().iterdir()] == ["combined.toml"]


def test_with_json_an_error_is_an_object_too(cli):
    assert "absent.toml" in cli.json("vectors", "--config", "absent.toml", status=2)["error"]


def test_the_users_files_are_kept_unless_forced(cli):
    cli.json("vectors", "--out", "v")
    write_files({"notes.txt": "mine", "input.hex": "edited"}, Path("v"))
    before = contents(Path("v"))
    assert "--force" in cli.refusal("vectors", "--out", "v", "--seed", 2)
    assert contents(Path("v")) == before
    cli.json("vectors", "--out", "v", "--seed", 2, "--force")
    assert Path("v/notes.txt").read_text() == "mine" and Path("v/input.hex").read_text() != "edited"


@pytest.mark.parametrize("failure", [FxmodelError, KeyboardInterrupt])
def test_a_run_that_fails_leaves_the_last_result_whole(tmp_path, failure):
    with output_folder(tmp_path) as folder:
        write_files({"result.txt": "first"}, folder)
    before = contents(tmp_path)
    with pytest.raises(failure), output_folder(tmp_path) as folder:
        write_files({"result.txt": "second"}, folder)
        raise failure
    assert contents(tmp_path) == before


@pytest.mark.parametrize("arguments", [["--help"], ["vectors", "--start", "5", "--json"]])
def test_a_reader_that_leaves_early_causes_no_traceback(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        command = [sys.executable, "-m", "fxmodel", *arguments]
        finished = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, text=True)
    assert "Traceback" not in finished.stderr and "BrokenPipe" not in finished.stderr
