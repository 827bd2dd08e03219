"""Random valid configurations, bit-exact from the model to the RTL."""

import random
from contextlib import suppress
from dataclasses import fields
from typing import Any

from fxmodel.config import Config
from fxmodel.config.methods import METHODS
from fxmodel.config.sections import Widths
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.timing import timing_for
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import rtl_sources
from fxmodel.vectors.store import make_vectors
from fxmodel.verification.verify import verify
from signoff.cache import Cache, files_digest, model_digest
from signoff.common import Finding, in_parallel
from signoff.lint import lint
from signoff.ranges import overflows

COUNT = 32
# Longer ones only take more time; the fixed tests have a training of 256.
_MOST_CYCLES = 400
_MOST_BRANCHES = 16


def random_config(seed: int) -> Config:
    rng = random.Random(seed)
    while True:
        with suppress(FxmodelError):
            cfg = Config().replace(**_draw(rng))
            downconverter = downconverter_for(cfg)
            branches = len(downconverter.taps) / downconverter.decimate if downconverter else 0
            if timing_for(design_for(cfg)).period <= _MOST_CYCLES and branches <= _MOST_BRANCHES:
                return cfg


def faults(seed: int) -> list[str]:
    cfg = random_config(seed)
    verdict = verify(make_vectors(cfg, seed), "icarus" if seed % 4 else "verilator")
    failures = [f"{test}: {cause}" for test, cause in verdict.failures.items()]
    return failures + lint(cfg) + overflows(cfg)


def run(_: Config, cache: Cache, count: int = COUNT) -> Finding:
    def checked(seed: int) -> list[str]:
        cfg, tests = random_config(seed), files_digest("cocotb_tests/*", "signoff/lint.py")
        return cache.faults(
            (seed, cfg, rtl_sources(cfg), tests, model_digest()), lambda: faults(seed)
        )

    found = in_parallel(checked, range(count), "Random configurations")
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
        "decimate": rng.choice([1, 2, 3, 4, 6, 7, 8]),
        "passband": rng.uniform(0.2, 0.7),
        "stopband_db": rng.uniform(30, 80),
        "dc_block": rng.random() < 0.5,
        "stages": rng.choice([1, "auto"]),
    }
    chained, reach = rng.random() < 0.5, rng.choice([0, 0, 1, 2, 7])
    taps = [(n == 0) + rng.uniform(-0.2, 0.2) for n in range(-reach, reach + 1)]
    downconverter["dc_memory"] = rng.choice([4, 5, 6, 8, 12, 12])
    method = rng.choice(list(METHODS.values()))
    return {
        "frame": {
            "training_length": length,
            "data_length": data,
            "tlast": rng.choice(["end", "end", "pass"]),
        },
        "training": training,
        "estimator": {
            "method": method.name,
            "track": method.in_blocks and rng.random() < 0.6,
            "start_gain_db": rng.choice([None, None, rng.uniform(-3, 3)]),
            "block": rng.choice([8, 9, 16, 32, 50]),
            "memory": rng.choice([0, 1, 2, 3, 5, 12, 20]),
        },
        # Faults hide at the ends of a range, so those come up more often.
        "widths": {
            name: rng.choice([bits[0], bits[-1], *rng.choices(bits, k=3)])
            for name, bits in allowed.items()
        },
        "downconverter": downconverter if chained else {},
        "equaliser": {"taps": taps} if chained and reach else {},
        "hardware": {
            "clocks_per_sample": rng.choice([1, 1, 1, 2, 3, 4, 9, 14]),
            "lanes": rng.choice([1, 1, 2, 3]),
        },
    }
