import re
from pathlib import Path

import pytest

from fxmodel import load_config
from fxmodel.rtl.verify import verify
from fxmodel.studies.workers import Workers
from fxmodel.vectors.store import make_vectors
from fxmodel.wordlengths import measure
from fxmodel.wordlengths.budget import budget
from fxmodel.wordlengths.measure import Meter
from fxmodel.wordlengths.nodes import chosen
from tests.helpers import compared, config, contents, saved

NARROW = {"rom": 9, "projected": 12, "moments": 13, "root": 13, "reciprocal": 14}
NARROW |= {"coefficients": 11, "output": 11}
QUICK = ("explore", "--max-loss", 0.5, "--sir-in", -10, "--frames", 2, "--trials", 400, "--jobs", 1)


@pytest.mark.parametrize(
    "cfg",
    [
        config(widths=NARROW | {"input": 12}),
        config("least-squares", widths=NARROW | {"root": 14, "input": 12}),
        config(link={"sir_in_db": -40}, widths={"coefficients": 17}),
    ],
    ids=["subspace", "least squares", "strong blocker"],
)
def test_the_noise_model_predicts_what_is_measured(cfg):
    (point,) = budget(Meter([cfg], Workers()), chosen(cfg), 6000, 1)
    losses = [
        (node, row[key])
        for node, row in point["nodes"].items()
        for key in ("sir_loss_db", "sinr_loss_db")
    ]
    assert [(node, loss) for node, loss in losses if not loss["agree"]] == []
    # The losses stand clear of the measurement's noise, so agreement means something.
    clear = {
        node for node, loss in losses if loss["measured"]["low"] > 0.6 * loss["predicted"] > 0.02
    }
    assert len(clear) >= (3 if cfg.link.sir_in_db == -40 else 6)


def test_the_budget_marks_what_the_model_cannot_predict(cli):
    clipping = saved(config(link={"level_dbfs": 0}))
    lines = cli("budget", "--config", clipping, "--trials", 300, "--jobs", 1).out.splitlines()
    assert next(line for line in lines if line.startswith("input")).endswith("differs")


def test_the_result_is_cheaper_holds_its_limit_and_verifies(cli, icarus):
    points = ("--sir-in", -10, "--frames", 1, "--seed", 7)
    report = cli.json("explore", "--max-loss", 0.1, *points, "--out", "found", "--jobs", 1)
    cfg = load_config("found/config.toml")
    assert report["met"] and report["cost"] < report["start"]["cost"]
    assert chosen(cfg) == report["widths"] and cfg.widths.input == 16
    fresh = compared(cfg.replace(link={"frames": 1}), 40_000, fixed=True)
    assert all(fresh[key]["datapath"]["mean"] <= 0.1 for key in ("sir_loss_db", "sinr_loss_db"))
    assert verify(make_vectors(cfg, 1), icarus).passed

    page = Path("found/report.html").read_text()
    assert page.count("<img") == 3 and not re.search(r'(src|href)="(?!data:)', page)


def test_a_limit_out_of_reach_names_the_node_that_binds(cli):
    clipping = saved(config(link={"level_dbfs": 0, "gain_db": -3}))
    report = cli.json(*QUICK, "--config", clipping, "--max-loss", 0.001, status=1)
    assert report["binding_node"] in ("projected", "output")
    assert report["binding_node"] in report["verdict"]
    assert not Path("build/explore/config.toml").exists()


def test_an_interrupted_search_resumes_without_redoing_anything(cli, monkeypatch):
    measured, batch_losses, stop_at = [], measure.batch_losses, [None]

    def counted(cfg, batch, choices):
        if len(measured) > 10 and stop_at.pop(0):
            raise KeyboardInterrupt
        measured.extend((batch, *choice.items()) for choice in choices)
        return batch_losses(cfg, batch, choices)

    monkeypatch.setattr(measure, "batch_losses", counted)
    stop_at[:] = [False, True] + [False] * 99
    assert cli(*QUICK, "--out", "resumed").status == 130
    assert not Path("resumed/config.toml").exists()
    cli.json(*QUICK, "--out", "resumed")
    assert len(measured) == len(set(measured))
    cli.json(*QUICK, "--out", "straight")
    assert contents(Path("resumed")) == contents(Path("straight"))
