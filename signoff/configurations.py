"""Random valid configurations, bit-exact from the model to the RTL."""

import random
from contextlib import suppress
from dataclasses import fields
from typing import Any

from fxmodel.config import Config
from fxmodel.config.sections import Widths
from fxmodel.design import fixed_design_for
from fxmodel.design.frontend import frontend_for
from fxmodel.design.ranges import ranges
from fxmodel.design.timing import timing_for
from fxmodel.errors import FxmodelError
from fxmodel.rtl.verify import lint, verify
from fxmodel.vectors.store import make_vectors
from signoff.common import Finding, in_parallel

COUNT = 32
# Longer ones only take more time; the fixed tests have a training of 256.
_MOST_CYCLES = 400
_MOST_BRANCHES = 16


def random_config(seed: int) -> Config:
    rng = random.Random(seed)
    while True:
        with suppress(FxmodelError):
            cfg = Config().replace(**_draw(rng))
            frontend = frontend_for(cfg)
            branches = frontend.branches if frontend else 0
            if (
                timing_for(fixed_design_for(cfg)).period <= _MOST_CYCLES
                and branches <= _MOST_BRANCHES
            ):
                return cfg


def faults(seed: int) -> list[str]:
    cfg = random_config(seed)
    verdict = verify(make_vectors(cfg, seed), "icarus" if seed % 4 else "verilator")
    overflows = [
        f"{name} can overflow"
        for name, node in ranges(cfg).items()
        if not (node.fits or node.counter)
    ]
    return [
        *(f"{test}: {cause}" for test, cause in verdict.failures.items()),
        *lint(cfg),
        *overflows,
    ]


def run(_: Config, count: int = COUNT) -> Finding:
    found = in_parallel(faults, range(count), "Random configurations")
    details = [
        f"- `random_config({seed})`: {fault}" for seed, each in enumerate(found) for fault in each
    ]
    summary = f"{found.count([])} of {count} are bit-exact, lint-clean and free of overflow"
    return Finding(not details, summary, details)


def _draw(rng: random.Random) -> dict[str, Any]:
    length, data = rng.choice([2, 3, 4, 5, 8, 12, 16, 24, 31, 48]), rng.choice([0, 1, 7, 48, 100])
    training: dict[str, Any] = {
        "root": rng.randrange(1, length),
        "segments": rng.choice([1, 1, 2, 3, 4]),
        "slopes": rng.choice([0, 0, 1, 2]),
        "taps": rng.choice([1, 1, 2, 3, 6]),
        "dc": rng.random() < 0.3,
        "max_rows": rng.choice([None, None, 1, 5]),
    }
    if rng.random() < 0.4:
        training["samples"] = [(rng.randint(-3, 3), rng.randint(-3, 3)) for _ in range(length)]
    if rng.random() < 0.25:
        training |= {"positions": sorted(rng.sample(range(length + data), length)), "taps": 1}
    allowed = {entry.name: entry.metadata["check"].allowed for entry in fields(Widths)}
    downconverter = {
        "rate_hz": 1.0,
        "if_hz": rng.choice([0, 0.25, rng.uniform(-0.45, 0.45), rng.uniform(-0.45, 0.45)]),
        "decimate": rng.choice([1, 2, 3, 4, 7]),
        "passband": rng.uniform(0.2, 0.7),
        "stopband_db": rng.uniform(30, 80),
    }
    return {
        "frame": {"training_length": length, "data_length": data},
        "training": training,
        "estimator": {
            "method": rng.choice(["subspace", "subspace", "least-squares", "blind"]),
            "memory": rng.choice([0, 1, 2, 3, 5, 12, 20]),
        },
        # Faults hide at the ends of a range, so those come up more often.
        "widths": {
            name: rng.choice([bits[0], bits[-1], *rng.choices(bits, k=3)])
            for name, bits in allowed.items()
        },
        "downconverter": downconverter if rng.random() < 0.4 else {},
    }
