"""Checks a user's module at its ports, as one of our parts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fxmodel.errors import FxmodelError
from fxmodel.rtl.ports import Port
from fxmodel.vectors.store import VectorSet
from fxmodel.verification.parts import Pin, pins_of
from fxmodel.verification.simulation import Job, Progress, build_folder, simulate
from fxmodel.verification.user_sources import Module, read_module
from fxmodel.verification.verdict import Verdict

_LONGEST_SILENCE = 30  # seconds
_LEVELS = ("0", "1")


@dataclass(frozen=True)
class Request:
    part: str
    top: str
    files: Sequence[Path]
    renames: Sequence[tuple[str, str]] = ()  # ours, or a level to hold; theirs, with any "!"
    tolerance: int = 0
    waves: bool = False


def verify_module(
    vectors: VectorSet,
    simulator: str,
    request: Request,
    keep_in: Path | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """A module that cannot be connected or compiled is bad input, and raises."""
    pins = pins_of(request.part, vectors.cfg)
    with build_folder() as folder:
        module = read_module(request.top, request.files, simulator, folder)
        ports, tied = _wiring(request, pins, module, ignore_case=simulator == "ghdl")
        wiring = {
            "ports": {ours: (module.signals[name], flip) for ours, (name, flip) in ports.items()},
            "tied": {module.signals[name]: level for name, level in tied.items()},
        }
        job = Job(
            simulator,
            module.sources,
            ["cocotb_tests.own"],
            module.top,
            module.build_args,
            module.test_args,
            module.plusargs,
            request.waves,
            own={"part": request.part, "tolerance": request.tolerance, **wiring},
            longest_silence=_LONGEST_SILENCE,
        )
        verdict = simulate(job, vectors, folder, keep_in, progress)
    if not verdict.built:
        raise FxmodelError(f"{simulator} cannot compile {request.top}: {verdict.failures['build']}")
    spare = [name for name, level in tied.items() if level is None]
    notes = [f"Left at 0, or at a VHDL default: {', '.join(spare)}."] * bool(spare)
    failures = {test.removeprefix("own."): cause for test, cause in verdict.failures.items()}
    return replace(verdict, failures=failures, notes=[*notes, *verdict.notes])


def _wiring(
    request: Request, pins: list[Pin], module: Module, ignore_case: bool
) -> tuple[dict[str, tuple[str, bool]], dict[str, int | None]]:
    """Their name and polarity for each of ours, and the level for each of their other inputs."""

    def theirs(name: str) -> Port | None:
        wanted = name.removeprefix("!")
        wanted = wanted.lower() if ignore_case and "\\" not in wanted else wanted
        return next((port for port in module.ports if port.name == wanted), None)

    renames = _checked(request, pins)
    problems, ports, tied = [], {}, {}
    for level, name in (each for each in request.renames if each[0] in _LEVELS):
        if (port := theirs(name)) and port.direction == "input":
            tied[port.name] = int(level) ^ name.startswith("!")
        else:
            problems.append(f"it has no input {name} to hold at {level}")
    claimed = {port.name for _, name in request.renames if (port := theirs(name))}
    for pin in pins:
        name = renames.get(pin.name, pin.name)
        port = theirs(name)
        if port and pin.name not in renames and port.name in claimed:
            port = None  # that name is another of our ports in this module
        if port or pin.name in renames or not pin.optional:
            problems += _misfit(pin, name.removeprefix("!"), port)
        if port:
            ports[pin.name] = port.name, name.startswith("!")
    used = [name for name, _ in ports.values()] + [*tied]
    problems += [f"{name} is given twice" for name in set(used) if used.count(name) > 1]
    others = [port for port in module.ports if port.name not in used]
    if problems:
        raise FxmodelError(module.syntax_error or _refusal(request, problems, others))
    spare = [port.name for port in others if port.direction == "input" and port.bits]
    return ports, {**dict.fromkeys(spare), **tied}


def _checked(request: Request, pins: list[Pin]) -> dict[str, str]:
    names, renames = [pin.name for pin in pins], dict[str, str]()
    for ours, name in (each for each in request.renames if each[0] not in _LEVELS):
        if ours not in names:
            raise FxmodelError(
                f"--port {ours}={name}: the {request.part} has no port {ours}. "
                f"Ours comes first, and is one of {', '.join(names)}"
            )
        if renames.setdefault(ours, name) != name:
            raise FxmodelError(f"--port names {ours} twice: keep one")
    return renames


def _misfit(pin: Pin, name: str, port: Port | None) -> list[str]:
    bits = f"{pin.word.bits} bit{'s' * (pin.word.bits > 1)}"
    expected = f"an {pin.direction} of {bits}" + f" ({pin.meaning})" * (
        pin.word.bits > 1 and bool(pin.meaning)
    )
    label = name if name == pin.name else f"{name} (our {pin.name})"
    if port is None:
        return [f"it has no port {label}, expected {expected}"]
    if not port.bits:
        return [f"{label} is not made of std_logic or bit, expected {expected}"]
    if port.bits != pin.word.bits:
        return [f"{label} has a width of {port.bits}, expected {expected}"]
    if port.direction != pin.direction:
        return [f"{label} is an {port.direction}, expected {expected}"]
    return []


def _refusal(request: Request, problems: list[str], others: list[Port]) -> str:
    spare = f" Its other ports are {', '.join(port.name for port in others)}." * bool(others)
    return (
        f"{request.top} does not fit the {request.part}: {'; '.join(problems)}.{spare} "
        "Rename a port with --port OURS=THEIRS, set the widths with --config, or start from "
        f"`fxmodel stub --as {request.part}`"
    )
