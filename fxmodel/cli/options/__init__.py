"""Each command's options, apart from its work, so that parsing imports nothing heavy."""

from argparse import ArgumentParser
from collections.abc import Callable
from typing import NamedTuple

from fxmodel.cli.values import whole

TARGETS = ("ecp5", "ice40", "xc7")


class Command(NamedTuple):
    job: str
    add_options: Callable[[ArgumentParser], None]
    writes_folder: bool = True  # and so takes --out and --force


def add_seed(command: ArgumentParser, default: int | None = 1) -> None:
    command.add_argument(
        "--seed", type=whole(0, 2**32 - 1), default=default, metavar="N",
        help="seed of the random numbers (default: 1)",
    )  # fmt: skip


def add_float(command: ArgumentParser) -> None:
    command.add_argument("--float", action="store_true", help="run in float only")
