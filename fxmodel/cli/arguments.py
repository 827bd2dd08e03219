"""The command line: every command, and the options that they all take."""

import re
from argparse import Action, ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from fxmodel.cli.options import Command, hardware, recordings, stream, studies, verification
from fxmodel.errors import FxmodelError

_COMMANDS = {
    name: command
    for group in (verification, recordings, stream, hardware, studies)
    for name, command in group.COMMANDS.items()
}


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # argparse would take -17e6 and -10,-20 for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise FxmodelError(f"{message}; see `{self.prog} --help`")


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"fxmodel {version('fxmodel')}")
        parser.exit()


def is_filter(argv: Sequence[str]) -> bool:
    """Whether standard output is kept for samples. It must be known even if parsing fails."""
    return next((word for word in argv if word in _COMMANDS), None) in stream.COMMANDS


def parser() -> ArgumentParser:
    top = _Parser(
        prog="fxmodel",
        description="A verified I/Q-imbalance core for low-IF receivers, with its bit-true model.",
        epilog="Exit status: 0 success, 1 a check failed, 2 bad input or a missing tool.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    choices = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in _COMMANDS.items():
        job = command.job
        options = choices.add_parser(name, help=job, description=f"{job[0].upper()}{job[1:]}.")
        _common(options, name, command)
        command.add_options(options)
    return top


def _common(options: ArgumentParser, name: str, command: Command) -> None:
    add = options.add_argument_group("common options").add_argument
    add("--config", type=Path, metavar="FILE", help="a TOML configuration (default: the paper's)")
    if command.writes_folder:
        default = Path("build", name)
        add("--out", type=Path, metavar="DIR", default=default, help=f"default: {default}")
        add("--force", action="store_true", help="replace files in DIR that you wrote or edited")
    add("--json", action="store_true", help="print one JSON object in place of the text")
