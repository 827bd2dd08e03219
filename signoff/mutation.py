"""Seeds faults in the RTL, one at a time, and counts those that `fxmodel verify` catches."""

import shutil
import tomllib
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from fxmodel.config import Config
from fxmodel.rtl.sources import HDL, rtl_sources
from fxmodel.rtl.verify import Options, blocks_of, lint, verify
from fxmodel.vectors.store import VectorSet, make_vectors
from signoff.common import Finding, in_parallel, with_every_block
from signoff.mutants import Mutant, sample

COUNT = 260
SEED = 1
LEAST_KILLED = 0.95
EQUIVALENT = tomllib.loads((Path(__file__).parent / "equivalent.toml").read_text())
_TIMEOUT = 600
_DOWNCONVERTER = ("oscillator", "mixer", "fir", "downconverter", "receiver")


def fate(mutant: Mutant, vector_sets: Sequence[VectorSet]) -> str:
    """Any configuration that holds the faulty file may kill it."""
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        hdl = shutil.copytree(HDL, Path(scratch) / "hdl")
        (hdl / mutant.path.relative_to(HDL)).write_text(mutant.source())
        holding = [each for each in vector_sets if mutant.path.name in rtl_sources(each.cfg)]
        if lint(holding[0].cfg, hdl, flags=()):  # by default, Verilator refuses unequal widths
            return "did not compile"
        for vectors in holding:
            blocks = _likeliest_first(blocks_of(vectors.cfg), mutant)
            options = Options(hdl, blocks=blocks, stop_at_first_failure=True, timeout=_TIMEOUT)
            verdict = verify(vectors, "icarus", options)
            if not verdict.passed:
                return "killed" if verdict.built else "did not compile"
    return "survived"


def targets() -> list[VectorSet]:
    """Between them they hold all of the RTL. A short memory keeps the runs short."""
    default, least_squares, blind = with_every_block(Config().replace(estimator={"memory": 3}))
    # Here the output widens where it would round, and the normaliser sets the period.
    narrow = {"input": 8, "moments": 12, "root": 14, "reciprocal": 13, "coefficients": 8}
    odd = least_squares.replace(frame={"training_length": 3}, widths=narrow)
    return [make_vectors(cfg, SEED) for cfg in (default, odd, blind)]


def run(_: Config, count: int = COUNT) -> Finding:
    """This measures the tests, not a configuration."""
    vector_sets = targets()
    if not all(
        verdict.passed
        for verdict in in_parallel(partial(verify, simulator="icarus"), vector_sets, "Baseline")
    ):
        return Finding(False, "the tests fail without any fault")
    mutants = sample(count, SEED)
    fates = in_parallel(partial(fate, vector_sets=vector_sets), mutants, "Mutating")
    survivors = [mutant for mutant, end in zip(mutants, fates, strict=True) if end == "survived"]
    unexplained = [mutant for mutant in survivors if mutant.name not in EQUIVALENT]
    killed = fates.count("killed")
    compiled = killed + len(survivors)
    kinds = Counter(mutant.kind for mutant in mutants)
    details = [f"Faults: {', '.join(f'{n} {kind}' for kind, n in kinds.items())}. Survivors:", ""]
    details += [
        f"- `{each.name}` {EQUIVALENT.get(each.name, '**NOT EXPLAINED**')}" for each in survivors
    ]
    summary = (
        f"{killed} of {compiled} faults that compile are killed ({killed / compiled:.1%}); "
        f"{len(survivors) - len(unexplained)} survivors are equivalent, {len(unexplained)} "
        "unexplained"
    )
    return Finding(killed >= LEAST_KILLED * compiled and not unexplained, summary, details)


def _likeliest_first(blocks: list[str], mutant: Mutant) -> tuple[str, ...]:
    own = mutant.path.stem.removeprefix("fxmodel_")
    in_frontend = mutant.path.parent.name == "downconverter"
    return tuple(
        sorted(blocks, key=lambda name: (name != own, (name in _DOWNCONVERTER) != in_frontend))
    )
