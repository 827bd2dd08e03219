"""What the commands that take files and folders say to a pipe, and of a file they read in part."""

from pathlib import Path

import numpy as np
import pytest

from tests.signals import mismatched, noise

WHOLE_BAND = ("--if", 0, "--method", "weighted")


@pytest.fixture
def recording(cli):
    np.save("x.npy", mismatched(noise(np.random.default_rng(0), 33_000)))
    return "x.npy"


@pytest.mark.parametrize("command", ["correct", "calibrate", "export", "simulate", "vectors"])
def test_a_dash_is_no_folder(cli, recording, command):
    options = (recording, *WHOLE_BAND) if command in ("correct", "calibrate") else ()
    assert "fxmodel stream" in cli.refusal(command, *options, "--out", "-")
    assert list(Path().iterdir()) == [Path(recording)]


def test_a_dash_is_no_recording(cli):
    assert "fxmodel stream" in cli.refusal("correct", "-", "--format", "cu8", *WHOLE_BAND)


def test_vectors_say_how_much_of_a_recording_they_hold(cli, recording):
    command = ("vectors", "--recording", recording, *WHOLE_BAND)
    (warning,) = cli.json(*command)["warnings"]
    assert "32,768 of the recording's 33,000" in warning and "--samples" in warning
    chosen = cli(*command, "--samples", 500).out
    assert "500 of 33,000" in chosen and "Warning" not in chosen
