"""The commands that check HDL."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from fxmodel.cli.options import Command, add_seed
from fxmodel.cli.options.studies import add_sweep
from fxmodel.cli.values import whole

# As in verification/parts.py, which is too heavy to import here.
PARTS = (
    "square_root", "reciprocal", "compensator", "projection", "moments", "estimator",
    "core", "receiver", "core_axil", "receiver_axil",
)  # fmt: skip
_PART: dict[str, Any] = {"dest": "part", "choices": PARTS, "metavar": "PART"}


def _rename(text: str) -> tuple[str, str]:
    ours, _, theirs = (each.strip() for each in text.partition("="))
    if not (ours and theirs.removeprefix("!")):
        raise ArgumentTypeError(f"{text!r} must be OURS=THEIRS, such as rst=reset or rst=!reset_n")
    return ours, theirs


def _demo(command: ArgumentParser) -> None:
    add_sweep(command, trials=4000)
    command.add_argument(
        "--sim", choices=("icarus", "verilator"), default="verilator",
        help="the simulator (default: verilator)",
    )  # fmt: skip


def _verify(command: ArgumentParser) -> None:
    add_seed(command, default=None)
    add = command.add_argument
    add(
        "--sim", choices=("icarus", "verilator", "ghdl"),
        help="the simulator (default: verilator, or ghdl for VHDL)",
    )  # fmt: skip
    add("--vectors", type=Path, metavar="DIR", help="a stored vector set (default: make one)")
    add("--hdl", type=Path, metavar="DIR", help="check this edited copy of hdl/")
    add("--waves", action="store_true", help="save a waveform")

    add = command.add_argument_group("your own module, in place of our RTL").add_argument
    add("--as", **_PART, help=f"what it stands for: {', '.join(PARTS)}")
    add("--top", metavar="MODULE", help="its name")
    add(
        "--sources", type=Path, nargs="+", action="extend", metavar="FILE",
        help="Verilog, SystemVerilog or VHDL files, or a .f list of them",
    )  # fmt: skip
    add(
        "--port", type=_rename, action="append", metavar="OURS=THEIRS",
        help="your name for a port; rst=!reset_n inverts, and 1=enable holds an input high",
    )  # fmt: skip
    add("--tolerance", type=whole(0), metavar="N", help="pass errors of up to N steps (default: 0)")


def _stub(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--as", **_PART, required=True, help=f"one of {', '.join(PARTS)}")
    add(
        "--language", type=str.lower, choices=("verilog", "vhdl"), default="verilog",
        help="default: verilog",
    )  # fmt: skip
    add("--top", metavar="MODULE", help="its name (default: my_PART)")
    _add_folder(command, None, "write it there (default: print it)")


def _examples(command: ArgumentParser) -> None:
    _add_folder(command, Path("examples"), "default: examples")


def _add_folder(command: ArgumentParser, default: Path | None, meaning: str) -> None:
    add = command.add_argument
    add("--out", type=Path, metavar="DIR", default=default, help=meaning)
    add("--force", action="store_true", help="replace files in DIR that you wrote or edited")


COMMANDS = {
    "demo": Command("golden vectors, RTL check and SIR comparison in one go", _demo),
    "examples": Command("copy the example files into a folder", _examples, writes_folder=False),
    "verify": Command("check our RTL, or your own module, against the model", _verify),
    "stub": Command("an empty module with a part's ports", _stub, writes_folder=False),
}
