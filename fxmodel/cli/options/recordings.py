"""The commands that read a recording."""

from argparse import ArgumentParser
from pathlib import Path

from fxmodel.cli.options import Command, add_float, add_seed
from fxmodel.cli.options.stream import add_output
from fxmodel.cli.values import hertz, whole
from fxmodel.config.methods import METHODS

MOST_RECORDED = 1 << 20  # samples in a vector set
_KINDS_OF_FILE = "SigMF, raw, stereo WAV, sdriq, npy, mat or text columns"


def _recording(command: ArgumentParser) -> None:
    add = command.add_argument_group("the recording").add_argument
    add("--rate", type=hertz, metavar="HZ", help="its sample rate, as 80e6 or 80M")
    add("--if", type=hertz, metavar="HZ", dest="if_hz", help="the wanted signal's centre")
    add("--decimate", type=whole(1), metavar="N", help="its rate over the training's")
    add("--method", help=f"one of {', '.join(METHODS)}")
    add("--format", help="cu8, cs8, cs16, cs16_be, cf32, wav, sigmf and others (docs/files.md)")
    add("--swap-iq", action="store_true", help="Q comes first")
    add("--skip", type=whole(0), default=0, metavar="N", help="drop its first N samples")
    add(
        "--positions", metavar="LIST",
        help="where trainings start, in decimated samples: 179,4442 or FIRST:STEP or a file",
    )  # fmt: skip
    add(
        "--max-offset", type=hertz, metavar="HZ",
        help="search for trainings this far off the IF (default: an eighth of their rate)",
    )  # fmt: skip


def _analysis(command: ArgumentParser) -> None:
    add = command.add_argument
    add("recording", type=Path, metavar="FILE", help=_KINDS_OF_FILE)
    add("--tune", action="store_true", help="choose the method, block and Q from the recording")
    add_float(command)
    _recording(command)


def _correct(command: ArgumentParser) -> None:
    _analysis(command)
    add_output(command)


def _vectors(command: ArgumentParser) -> None:
    add_seed(command)
    add = command.add_argument
    add("--recording", type=Path, metavar="FILE", help=f"take the stimulus from {_KINDS_OF_FILE}")
    add(
        "--start",
        type=whole(0),
        metavar="N",
        help="its first sample (default: 0, or by a training)",
    )
    add("--samples", type=whole(1, MOST_RECORDED), metavar="N", help="how many (default: 32768)")
    _recording(command)


COMMANDS = {
    "vectors": Command("write golden vectors from the bit-true model", _vectors),
    "correct": Command("estimate and correct the I/Q imbalance of a recording", _correct),
    "calibrate": Command(
        "fit an equaliser for a mismatch that is not flat across the band", _analysis
    ),
}
