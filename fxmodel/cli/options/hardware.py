"""The commands that prepare the RTL for an FPGA."""

from argparse import ArgumentParser

from fxmodel.cli.options import TARGETS, Command, add_seed


def _export(command: ArgumentParser) -> None:
    add_seed(command)
    command.add_argument(
        "--name", default="fxmodel",
        help="prefix of every module; give each export in a design its own (default: fxmodel)",
    )  # fmt: skip


def _synth(command: ArgumentParser) -> None:
    command.add_argument("--target", choices=TARGETS, required=True, help="the FPGA family")
    command.add_argument(
        "--top", choices=("core", "core_axil", "receiver", "receiver_axil", "receiver_adc"),
        help="default: receiver if the configuration has an IF, else core",
    )  # fmt: skip


COMMANDS = {
    "export": Command("write a self-contained core for an FPGA project", _export),
    "synth": Command("measure area and timing with Yosys and nextpnr", _synth),
}
