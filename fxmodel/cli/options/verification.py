"""The commands that check HDL."""

from argparse import ArgumentParser
from pathlib import Path

from fxmodel.cli.options import Command, add_seed
from fxmodel.cli.options.studies import add_sweep


def _simulator(command: ArgumentParser) -> None:
    command.add_argument(
        "--sim", choices=("icarus", "verilator"), default="verilator",
        help="the simulator (default: verilator)",
    )  # fmt: skip


def _demo(command: ArgumentParser) -> None:
    add_sweep(command, trials=4000)
    _simulator(command)


def _verify(command: ArgumentParser) -> None:
    add_seed(command, default=None)
    _simulator(command)
    add = command.add_argument
    add("--vectors", type=Path, metavar="DIR", help="a stored vector set (default: make one)")
    add("--hdl", type=Path, metavar="DIR", help="check this edited copy of hdl/")
    add("--waves", action="store_true", help="save a waveform")


COMMANDS = {
    "demo": Command("golden vectors, RTL check and SIR comparison in one go", _demo),
    "verify": Command("check the RTL against golden vectors with cocotb", _verify),
}
