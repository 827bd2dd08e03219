"""The command that runs in a pipe, and the output options that `correct` shares with it."""

from argparse import ArgumentParser, ArgumentTypeError

from fxmodel.cli.options import Command
from fxmodel.cli.values import decibels

_OUTPUT_FORMATS = ("cf32", "cs16", "cs8", "cu8")
_MOST_GAIN_DB = 200


def add_output(command: ArgumentParser) -> None:
    add = command.add_argument_group("the corrected samples").add_argument
    add(
        "--output-format", type=str.lower, choices=_OUTPUT_FORMATS, default=_OUTPUT_FORMATS[0],
        help="how they are written (default: %(default)s)",
    )  # fmt: skip
    add(
        "--gain", type=_gain, default=0.0, metavar="DB",
        help="applied before they are rounded and saturated (default: 0)",
    )  # fmt: skip


def _gain(text: str) -> float:
    if abs(value := decibels(text)) > _MOST_GAIN_DB:
        raise ArgumentTypeError(f"{text!r} must be from -{_MOST_GAIN_DB} to {_MOST_GAIN_DB} dB")
    return value


def _stream(command: ArgumentParser) -> None:
    command.epilog = (
        "Example: rtl_sdr - | fxmodel stream --config radio.toml --format cu8 --output-format cs16 "
        "| decoder. Status, errors and --json go to standard error."
    )
    add = command.add_argument
    add("--format", help="of the input: cu8, cs8, cs16, cs16:12, cf32 and others (docs/files.md)")
    add("--bypass", action="store_true", help="pass the channel uncorrected, for comparison")
    add_output(command)


COMMANDS = {
    "stream": Command(
        "correct live samples, from standard input to standard output", _stream, writes_folder=False
    ),
}
