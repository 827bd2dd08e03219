"""The fxmodel command. Nothing heavy is imported until a command has been chosen."""

import atexit
import gc
import json
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from fxmodel.cli.arguments import is_filter, parser
from fxmodel.errors import FxmodelError

CHECK_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130
READER_LEFT = 141  # what a shell reports for SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    try:
        try:
            return _run(sys.argv[1:] if argv is None else argv)
        finally:
            print(end="", flush=True)
    except OSError as error:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return READER_LEFT
        return _refuse(f"cannot print the result: {error.strerror}", [])


def _run(argv: Sequence[str]) -> int:
    for library in ("OPENBLAS", "OMP", "MKL"):  # matrices here are small; processes use the cores
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # Imports make a great many objects that all live on. Searching them is a fifth of a short run.
    gc.set_threshold(20_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as on Ctrl-C
    try:
        args = parser().parse_args(argv)
        outcome = import_module(f"fxmodel.cli.{args.command}").run(args)
    except FxmodelError as error:
        return _refuse(str(error), argv)
    except OSError as error:
        if isinstance(error, BrokenPipeError) and is_filter(argv):
            return READER_LEFT
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return _refuse(f"{cause}: check the path, its permissions and the free space", argv)
    except MemoryError:
        return _refuse("out of memory: use shorter frames, or fewer of them", argv)
    except KeyboardInterrupt:
        if not is_filter(argv):  # that is how a filter is meant to end
            print("\nfxmodel: interrupted", file=sys.stderr)
        return INTERRUPTED
    _report(json.dumps(outcome.report, indent=2) if args.json else outcome.text, argv)
    return 0 if outcome.passed else CHECK_FAILED


@atexit.register
def _skip_the_last_collection() -> None:
    if "pyslang" not in sys.modules:  # which would report its objects as leaked
        gc.freeze()


def _refuse(message: str, argv: Sequence[str]) -> int:
    as_json = "--json" in argv
    if sys.stderr and not (as_json and is_filter(argv)):
        print(f"fxmodel: error: {message}", file=sys.stderr)
    if as_json:
        _report(json.dumps({"error": message}), argv)
    return BAD_INPUT


def _report(text: str, argv: Sequence[str]) -> None:
    if reader := sys.stderr if is_filter(argv) else sys.stdout:
        print(text, file=reader)
