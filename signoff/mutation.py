"""Seeds faults in the RTL, one at a time, and counts those that the simulations catch."""

import tomllib
from collections import Counter
from functools import partial
from pathlib import Path

from fxmodel.config import Config
from signoff.cache import Cache
from signoff.common import Finding, in_parallel
from signoff.mutants import Mutant, every_mutant
from signoff.trials import Trial, trials

COUNT = 400
SEED = 1
EQUIVALENT = tomllib.loads((Path(__file__).parent / "equivalent.toml").read_text())
# A fault that is explained as equivalent meets only the likeliest trial, to test the explanation.
_TRIALS_IF_EXPLAINED = 1
_SAME_CODE = "A sign that nothing reads: Icarus compiles it to the same code in every mode."


def fate(mutant: Mutant, cache: Cache, most_trials: int | None = None) -> str:
    """ "killed", "did not compile", "survived", or "same code" if it changes no trial at all."""
    if mutant.name in EQUIVALENT:
        most_trials = _TRIALS_IF_EXPLAINED
    passed, last_killer = 0, cache.get(mutant.name)
    for trial in sorted(_likeliest_first(mutant), key=lambda trial: str(trial) != last_killer):
        outcome = trial.outcome({mutant.path.name: mutant.source()}, cache)
        if outcome == "did not compile":
            return outcome
        # A trial that fails with no fault would kill every mutant.
        if outcome == "failed":
            cache.put(mutant.name, str(trial))
            return "killed" if trial.outcome({}, cache) == "passed" else f"{trial} always fails"
        passed += outcome == "passed"
        if passed == most_trials:
            break
    return "survived" if passed else "same code"


def fates(cache: Cache, count: int = COUNT, most_trials: int | None = None) -> dict[Mutant, str]:
    """Of the first `count` faults that compile."""
    waiting, found = every_mutant(SEED), dict[Mutant, str]()
    trials()
    while drawn := waiting[: count - len(found)]:
        del waiting[: len(drawn)]
        ends = in_parallel(partial(fate, cache=cache, most_trials=most_trials), drawn, "Mutating")
        found |= {
            each: end for each, end in zip(drawn, ends, strict=True) if end != "did not compile"
        }
    return found


def explanation(mutant: Mutant, end: str) -> str | None:
    if end == "same code" and mutant.kind == "signedness":
        return _SAME_CODE
    return EQUIVALENT.get(mutant.name)


def run(_: Config, cache: Cache) -> Finding:
    """This measures the tests, not a configuration."""
    found = fates(cache)
    if broken := {end for end in found.values() if end.endswith("fails")}:
        return Finding(False, f"without any fault, {'; '.join(sorted(broken))}")
    survivors = {each: explanation(each, end) for each, end in found.items() if end != "killed"}
    killed, unexplained = len(found) - len(survivors), list(survivors.values()).count(None)
    kinds = ", ".join(f"{n} {kind}" for kind, n in Counter(each.kind for each in found).items())
    details = [f"Drawn from {len(every_mutant(SEED)):,} sites: {kinds}. Survivors:", ""]
    details += [f"- `{each.name}` {why or '**NOT EXPLAINED**'}" for each, why in survivors.items()]
    summary = (
        f"{killed} of {len(found)} faults are killed ({killed / len(found):.1%}); "
        f"{len(survivors) - unexplained} survivors are equivalent, {unexplained} unexplained"
    )
    return Finding(not unexplained, summary, details)


def _likeliest_first(mutant: Mutant) -> list[Trial]:
    """The plain testbench starts at once, and a block's own tests are the sharpest.

    Those of the larger blocks that hold the fault come last, and the top levels' are slow.
    """
    holding = [trial for trial in trials() if mutant.path.name in trial.sources]
    plain = sorted((each for each in holding if each.plain), key=lambda each: each.block != "core")
    tests = sorted((each for each in holding if not each.plain), key=lambda each: len(each.sources))
    nearest = [each for each in tests if each.block == tests[0].block and each.block != "core"]
    return list(dict.fromkeys([*plain[:1], *nearest[:1], *plain, *nearest, *tests]))
