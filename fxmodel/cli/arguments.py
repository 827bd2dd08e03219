"""Every command and option."""

import re
from argparse import Action, ArgumentParser, Namespace
from pathlib import Path
from typing import Any, NoReturn

from fxmodel.cli.values import decibels, hertz, several, whole
from fxmodel.errors import FxmodelError

_COMMANDS = {
    "demo": "golden vectors, RTL check and SIR comparison in one go",
    "vectors": "write golden vectors from the bit-true model",
    "verify": "check the RTL against golden vectors with cocotb",
    "compare": "output SIR and SINR of fixed point against float",
    "figures": "draw the paper's plots",
    "simulate": "write a recording of the configured link",
    "correct": "estimate and correct the I/Q imbalance of a recording",
    "calibrate": "fit an equaliser for a mismatch that is not flat across the band",
    "export": "write a self-contained core for an FPGA project",
    "synth": "measure area and timing with Yosys and nextpnr",
    "budget": "what each quantisation point costs, predicted and measured",
    "explore": "find the cheapest word lengths within a loss limit",
}
_KINDS_OF_FILE = "SigMF, raw, stereo WAV, sdriq, npy, mat or text columns"


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # argparse would take -17e6 and -10,-20 for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise FxmodelError(f"{message}; see `{self.prog} --help`")


class _Join(Action):
    """Takes `1 2`, `1,2` and a repeated option alike."""

    def __call__(self, _: ArgumentParser, args: Namespace, values: Any, flag: Any = None) -> None:
        setattr(args, self.dest, sum(values, getattr(args, self.dest) or []))


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"fxmodel {version('fxmodel')}")
        parser.exit()


def parser() -> ArgumentParser:
    top = _Parser(
        prog="fxmodel",
        description="A verified I/Q-imbalance core for low-IF receivers, with its bit-true model.",
        epilog="Exit status: 0 success, 1 a check failed, 2 bad input or a missing tool.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    choices = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands = {
        name: choices.add_parser(name, help=job, description=f"{job[0].upper()}{job[1:]}.")
        for name, job in _COMMANDS.items()
    }
    for name, command in commands.items():
        _common(command, name)
    for name in commands.keys() - {"correct", "calibrate", "synth"}:
        commands[name].add_argument(
            "--seed", type=whole(0, 2**32 - 1), default=None if name == "verify" else 1,
            metavar="N", help="seed of the random numbers (default: 1)",
        )  # fmt: skip
    trials = {"demo": 4000, "compare": 10000, "figures": 2000, "budget": 10000, "explore": 20000}
    for name, default in trials.items():
        _sweep(commands[name], default)
    for name in ("compare", "budget", "explore"):
        _operating_points(commands[name])
    for name in ("demo", "verify"):
        commands[name].add_argument(
            "--sim", choices=("icarus", "verilator"), default="verilator",
            help="the simulator (default: verilator)",
        )  # fmt: skip
    for name in ("compare", "correct", "calibrate"):
        commands[name].add_argument("--float", action="store_true", help="run in float only")
    _verify(commands["verify"])
    for name in ("correct", "calibrate"):
        commands[name].add_argument("recording", type=Path, metavar="FILE", help=_KINDS_OF_FILE)
        commands[name].add_argument(
            "--tune", action="store_true", help="choose the method, block and Q from the recording"
        )
    _stretch(commands["vectors"])
    for name in ("correct", "calibrate", "vectors"):
        _recording(commands[name])
    _hardware(commands["export"], commands["synth"])
    commands["explore"].add_argument(
        "--max-loss", type=decibels, required=True, metavar="DB",
        help="the most mean SIR or SINR that the datapath may lose",
    )  # fmt: skip
    return top


def _common(command: ArgumentParser, name: str) -> None:
    add = command.add_argument_group("options of every command").add_argument
    default = Path("build", name)
    add("--config", type=Path, metavar="FILE", help="a TOML configuration (default: the paper's)")
    add("--out", type=Path, metavar="DIR", default=default, help=f"default: {default}")
    add("--force", action="store_true", help="replace files in DIR that you wrote or edited")
    add("--json", action="store_true", help="print one JSON object in place of the text")


def _sweep(command: ArgumentParser, trials: int) -> None:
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


def _verify(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--vectors", type=Path, metavar="DIR", help="a stored vector set (default: make one)")
    add("--hdl", type=Path, metavar="DIR", help="check this edited copy of hdl/")
    add("--waves", action="store_true", help="save a waveform")


def _stretch(vectors: ArgumentParser) -> None:
    add = vectors.add_argument
    add("--recording", type=Path, metavar="FILE", help=f"take the stimulus from {_KINDS_OF_FILE}")
    add(
        "--start",
        type=whole(0),
        metavar="N",
        help="its first sample (default: 0, or by a training)",
    )
    add("--samples", type=whole(1, 1 << 20), metavar="N", help="how many (default: 32768)")


def _recording(command: ArgumentParser) -> None:
    add = command.add_argument_group("the recording").add_argument
    add("--rate", type=hertz, metavar="HZ", help="its sample rate, as 80e6 or 80M")
    add("--if", type=hertz, metavar="HZ", dest="if_hz", help="the wanted signal's centre")
    add("--decimate", type=whole(1), metavar="N", help="its rate over the training's")
    add("--method", help="weighted, combined, subspace, least-squares or blind")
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


def _hardware(export: ArgumentParser, synth: ArgumentParser) -> None:
    export.add_argument(
        "--name", default="fxmodel",
        help="prefix of every module; give each export in a design its own (default: fxmodel)",
    )  # fmt: skip
    synth.add_argument("--target", choices=("ecp5", "xc7"), required=True, help="the FPGA family")
    synth.add_argument(
        "--top", choices=("core", "core_axil", "receiver", "receiver_axil"),
        help="default: receiver if the configuration has an IF, else core",
    )  # fmt: skip
