"""The commands that run the simulated link."""

from argparse import Action, ArgumentParser, Namespace
from typing import Any

from fxmodel.cli.options import TARGETS, Command, add_float, add_seed
from fxmodel.cli.values import decibels, several, whole


class _Join(Action):
    """Takes `1 2`, `1,2` and a repeated option alike."""

    def __call__(self, _: ArgumentParser, args: Namespace, values: Any, flag: Any = None) -> None:
        setattr(args, self.dest, sum(values, getattr(args, self.dest) or []))


def add_sweep(command: ArgumentParser, trials: int) -> None:
    add_seed(command)
    command.set_defaults(usual_trials=trials)
    command.add_argument(
        "--trials", type=whole(2), metavar="N",
        help=f"trials at each point (default: {trials}, or fewer if they are long)",
    )  # fmt: skip
    add = command.add_mutually_exclusive_group().add_argument
    add("--jobs", type=whole(1, 1024), metavar="N", help="processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _operating_points(command: ArgumentParser) -> None:
    add = command.add_argument_group("operating points; lists give a grid").add_argument
    lists: dict[str, Any] = {"nargs": "+", "action": _Join}
    add("--snr", type=several(decibels), metavar="DB", help="signal over noise", **lists)
    add("--sir-in", type=several(decibels), metavar="DB", help="signal over blocker", **lists)
    add("--frames", type=several(whole(1)), metavar="N", help="frames an estimate", **lists)


def _compare(command: ArgumentParser) -> None:
    _budget(command)
    add_float(command)
    command.add_argument(
        "--packets", type=whole(0), metavar="N",
        help="packets at each level of the blocker on a radio that hops, for a method that can "
        "track (default: as --trials, up to 400; 0 for none)",
    )  # fmt: skip


def _figures(command: ArgumentParser) -> None:
    add_sweep(command, trials=2000)


def _budget(command: ArgumentParser) -> None:
    add_sweep(command, trials=10000)
    _operating_points(command)


def _explore(command: ArgumentParser) -> None:
    add_sweep(command, trials=20000)
    _operating_points(command)
    command.add_argument(
        "--max-loss", type=decibels, required=True, metavar="DB",
        help="the most mean SIR or SINR that the datapath may lose",
    )  # fmt: skip
    command.add_argument(
        "--target", choices=TARGETS, default="ecp5",
        help="the FPGA family whose area is minimised (default: ecp5)",
    )  # fmt: skip


COMMANDS = {
    "compare": Command("output SIR and SINR of fixed point against float", _compare),
    "figures": Command("draw the paper's plots", _figures),
    "simulate": Command("write a recording of the configured link", add_seed),
    "budget": Command("what each quantisation point costs, predicted and measured", _budget),
    "explore": Command("find the cheapest word lengths within a loss limit", _explore),
}
