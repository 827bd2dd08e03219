import shutil
from pathlib import Path

import numpy as np

from fxmodel import Config
from fxmodel.design.config_file import config_text
from fxmodel.link.simulator import simulate
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.rtl.sources import HDL
from fxmodel.studies.compare import compare
from fxmodel.studies.workers import Workers

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
NU = mismatch_nu(1, 2)


def config(method="subspace", memory=8, block=32, **sections):
    estimator = {"method": method, "memory": memory, "block": block}
    return Config().replace(estimator=estimator, **sections)


def saved(cfg, path="core.toml"):
    Path(path).write_text(config_text(cfg))
    return path


def link(cfg=None, trials=1, seed=0, **changes):
    """d and g, each (trials, samples)."""
    received = simulate(
        (cfg or Config()).replace(link=changes), trials, np.random.default_rng(seed)
    )
    return received.d, received.g


def compared(cfg, trials, fixed=False):
    return compare([cfg], trials, 1, Workers(), fixed)[0].report


def median_sir(cfg, trials=3000):
    return compared(cfg, trials)["sir_db"]["float"]["median"]


def edited_hdl(folder, file, old, new):
    """A copy of hdl/ with one change."""
    path = shutil.copytree(HDL, folder / "hdl") / file
    text = path.read_text()
    assert text.count(old) == 1
    path.write_text(text.replace(old, new))
    return folder / "hdl"


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file()
    }
