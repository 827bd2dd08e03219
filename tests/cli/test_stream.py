"""`fxmodel stream` as a process between two others."""

import json
import os
import pty
import shutil
import signal
import subprocess
import sys
from functools import partial
from subprocess import PIPE

import numpy as np
import pytest

from fxmodel import Config
from fxmodel.pipe.halves import Settings
from fxmodel.pipe.warm_up import rehearse
from fxmodel.recordings.sample_types import find_type
from tests.api.test_receiver import config
from tests.helpers import saved
from tests.pipe.test_pipe import expected, radio

WITHOUT_NUMBA = (
    "import sys; sys.modules['numba'] = None; from fxmodel.cli.main import main; sys.exit(main())"
)
RATE, IF = 1_000_000, 250_000


@pytest.fixture
def command(tmp_path):
    def command(*options, cfg=None, numba=False):
        start = ["-m", "fxmodel"] if numba else ["-c", WITHOUT_NUMBA]
        path = saved(cfg or config(), tmp_path / "radio.toml")
        return [sys.executable, *start, "stream", "--config", str(path), *options]

    return command


def test_standard_output_carries_samples_alone(command):
    data, samples = radio()
    done = subprocess.run(
        command("--format", "cs16", "--json"), input=data + b"x", capture_output=True
    )
    assert (done.returncode, done.stdout) == (0, expected(samples, config()))
    report = json.loads(done.stderr)
    assert report["gain_db"] == pytest.approx(0.6, abs=0.02) and report["samples"] == len(samples)
    assert (report["clipped"], report["restarts"]) == (0, 0)
    assert "1 byte(s) into a cs16 sample" in report["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "give --format"),
        (("--format", "wav"), "no type of raw samples"),
        (("--format", "cu8", "--output-format", "cf64"), "invalid choice"),
        (("--format", "cu8", "--gain", "1e9"), "-200 to 200 dB"),
        (("--format", "cu8", "--out", "folder"), "unrecognized"),
        (("--format", "cu8"), "the IF is not known"),
    ],
)
def test_a_mistake_is_named_on_standard_error(cli, monkeypatch, options, message):
    monkeypatch.setattr("fxmodel.cli.stream._standard_streams", lambda: (None, None))
    assert message in cli.refusal("stream", *options)
    status, out, err = cli("stream", *options, "--json")
    assert (status, out) == (2, "") and message in json.loads(err)["error"]


@pytest.mark.parametrize("end", ["stdin", "stdout"])
def test_it_refuses_a_terminal(cli, monkeypatch, end):
    with open(os.devnull) as other, monkeypatch.context() as patch:  # noqa: PTH123
        first, second = pty.openpty()
        with os.fdopen(first), os.fdopen(second, "w") as terminal:
            patch.setattr(sys, "stdin", other)
            patch.setattr(sys, end, terminal)
            assert "is a terminal" in cli.refusal("stream", "--format", "cu8")
            patch.undo()


@pytest.mark.parametrize("status", [130, 141])
def test_ctrl_c_or_a_closed_pipe_ends_it_quietly_while_the_input_stays_open(command, status):
    data, _ = radio(count=2000)
    pipes = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE, "bufsize": 0}
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job does not
    with subprocess.Popen(command("--format", "cs16"), **pipes, preexec_fn=hear_ctrl_c) as running:
        running.stdin.write(data)
        assert running.stdout.read(8)
        if status == 130:
            running.send_signal(signal.SIGINT)
        else:
            running.stdout.close()
            running.stdin.write(data)
        assert running.wait(60) == status
        assert all(b"samples: gain" in line for line in running.stderr)


@pytest.mark.slow
def test_a_new_process_finds_every_loop_in_the_cache(command):
    pytest.importorskip("numba")
    (data, samples), cfg = radio(), config().replace(estimator={"track": True})
    rehearse(Settings(cfg, find_type("cs16")))
    arguments = command("--format", "cs16", cfg=cfg, numba=True)
    done = subprocess.run(arguments, input=data, capture_output=True, check=True)
    assert done.stdout == expected(samples, cfg) and b"Compiling" not in done.stderr


def sensor(identity, tenths_of_a_degree, humidity):
    """When a thermometer's carrier is on. It tells each bit by the gap after a pulse of 500 us."""
    bits = f"{identity:08b}1000{tenths_of_a_degree:012b}1111{humidity:08b}"
    gaps = ([4000] + [2000 if bit == "1" else 1000 for bit in bits]) * 6 + [4000, 60_000]
    microseconds = [0, 100_000, *(each for gap in gaps for each in (500, gap))]
    return np.repeat(np.arange(len(microseconds)) % 2 == 0, microseconds)


def under_a_neighbour(keyed):
    """As cs16:12, with a frequency-modulated neighbour 40 dB stronger on the image."""
    rng, n = np.random.default_rng(1), np.arange(len(keyed))
    wanted = 0.007 * keyed * np.exp(2j * np.pi * (IF + 12e3) / RATE * n)
    swing = np.convolve(rng.normal(0, 0.01, len(n)), np.hanning(100), "same")
    neighbour = 0.7 * np.exp(-2j * np.pi * IF / RATE * n + 1j * np.cumsum(swing))
    air = wanted + neighbour
    q = 10 ** (1 / 20) * (air * np.exp(1j * np.radians(3))).imag
    rails = np.stack([air.real, q], axis=1) + rng.normal(0, 3e-4, (len(n), 2))
    return np.rint(2047 * rails).astype("<i2").tobytes()


@pytest.mark.slow
@pytest.mark.parametrize("bypass", [False, True])
def test_rtl_433_decodes_a_sensor_only_once_it_is_corrected(command, bypass):
    if not shutil.which("rtl_433"):
        required = os.environ.get("FXMODEL_REQUIRE_TOOLS")
        (pytest.fail if required else pytest.skip)("rtl_433 is missing: apt install rtl-433")
    receiver = {"rate_hz": RATE, "if_hz": IF, "decimate": 4, "dc_block": True}
    cfg = Config().replace(estimator={"method": "weighted"}, downconverter=receiver)
    options = [
        "--format",
        "cs16:12",
        "--output-format",
        "cs16",
        "--gain",
        "20",
        *["--bypass"] * bypass,
    ]
    decoder = ["rtl_433", "-c", os.devnull, "-s", "250k", "-r", "cs16:-", "-F", "json"]
    with subprocess.Popen(decoder, stdin=PIPE, stdout=PIPE) as decoding:
        data = under_a_neighbour(sensor(0xA7, 213, 48))
        subprocess.run(command(*options, cfg=cfg), input=data, stdout=decoding.stdin, check=True)
        packets = [json.loads(line) for line in decoding.communicate()[0].splitlines()]
    readings = {(each["id"], each["temperature_C"], each["humidity"]) for each in packets}
    assert readings == (set() if bypass else {(0xA7, 21.3, 48)})
