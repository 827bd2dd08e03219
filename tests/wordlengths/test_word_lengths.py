import re
from pathlib import Path

import pytest

from fxmodel import load_config
from fxmodel.design.rate import keeps_rate
from fxmodel.studies.workers import Workers
from fxmodel.vectors.store import make_vectors
from fxmodel.verification.verify import verify
from fxmodel.wordlengths import measure
from fxmodel.wordlengths.budget import budget
from fxmodel.wordlengths.measure import Meter
from fxmodel.wordlengths.nodes import chosen
from fxmodel.wordlengths.search import Search
from tests.helpers import compared, config, contents, saved

NARROW = {"rom": 9, "projected": 12, "moments": 13, "root": 13, "reciprocal": 14}
NARROW |= {"coefficients": 11, "output": 11}
AT_IF = {"rate_hz": 8e6, "if_hz": 1e6, "decimate": 4}
QUICK = ("explore", "--max-loss", 0.5, "--sir-in", -10, "--frames", 2, "--trials", 400, "--jobs", 1)


@pytest.mark.slow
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


def test_the_noise_model_predicts_the_down_converter():
    widths = {"adc": 11, "equaliser": 10, "oscillator": 10, "mixer": 12, "fir": 12, "input": 12}
    cfg = config(
        downconverter=AT_IF | {"if_hz": 1.7e6, "stopband_db": 50},
        equaliser={"taps": [0.002, -0.004, 1, 0.004, -0.002]},
        widths=widths,
        link={"sir_in_db": -15, "frames": 3, "skew": -0.005},
    )
    (point,) = budget(Meter([cfg], Workers()), chosen(cfg), 300, 1)
    for node in widths:
        losses = [point["nodes"][node][key] for key in ("sir_loss_db", "sinr_loss_db")]
        assert all(loss["agree"] for loss in losses), node
        assert any(loss["measured"]["low"] > 0.5 * loss["predicted"] > 0.02 for loss in losses), (
            node
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "track"), [("weighted", False), ("weighted", True), ("combined", False)]
)
def test_the_noise_model_predicts_a_narrow_weight(method, track):
    cfg = config(method, widths={"weight": 16}, link={"sir_in_db": -20, "duty": 0.5})
    cfg = cfg.replace(estimator={"track": track})
    (point,) = budget(Meter([cfg], Workers()), {"weight": 16}, 400, 1)
    loss = point["nodes"]["weight"]["sir_loss_db"]
    assert loss["agree"] and loss["measured"]["low"] > 2


@pytest.mark.slow
def test_the_search_covers_the_receiver_and_keeps_its_rate(cli):
    cfg = config(
        "weighted",
        downconverter=AT_IF | {"decimate": 2, "stopband_db": 60},
        widths={"adc": 12, "moments": 19, "root": 19, "reciprocal": 19, "weight": 20},
        link={"duty": 0.5},
    ).replace(estimator={"block": 11})
    assert keeps_rate(cfg) and not keeps_rate(cfg.replace(widths={"root": 20}))
    report = cli.json(*QUICK, "--trials", 30, "--config", saved(cfg), "--out", "found")
    found = load_config("found/config.toml")
    assert {"oscillator", "mixer", "fir", "input", "weight"} < report["widths"].keys()
    assert keeps_rate(found) and found.widths.adc == report["input_bits"] == 12
    assert report["estimated_area"]["top"] == "fxmodel_receiver"


@pytest.mark.slow
def test_with_blocks_the_solve_is_also_shortened_alone():
    cfg = config("weighted", link={"duty": 0.5, "frames": 2})
    search = Search(Meter([cfg], Workers()), 0.1, 20, 1)
    search.run()
    alone = [each.choice for each in search.tried if each.choice["weight"] == cfg.widths.weight]
    assert min(choice["moments"] for choice in alone) < cfg.widths.moments


@pytest.mark.slow
def test_a_set_that_loses_the_rate_does_not_pass():
    cfg = config("weighted", link={"duty": 0.5, "frames": 1})
    cfg = cfg.replace(estimator={"block": 16}, widths=NARROW | {"reciprocal": 13, "weight": 14})
    assert keeps_rate(cfg)
    search = Search(Meter([cfg], Workers()), 0.05, 300, 1)
    assert search.run() is None
    assert Search(
        Meter([cfg.replace(hardware={"clocks_per_sample": 4})], Workers()), 0.05, 300, 1
    ).run()


def test_the_budget_marks_what_the_model_cannot_predict(cli):
    clipping = saved(config(link={"level_dbfs": 0}))
    lines = cli("budget", "--config", clipping, "--trials", 300, "--jobs", 1).out.splitlines()
    assert next(line for line in lines if line.startswith("input")).endswith("differs")


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_search_for_an_ice40_narrows_the_factors_to_its_multipliers(cli):
    report = cli.json(*QUICK, "--target", "ice40", "--config", saved(config(widths={"input": 12})))
    assert report["start"]["area"]["dsp"] > report["area"]["dsp"] > 8
    assert max(report["widths"][factor] for factor in ("rom", "projected", "coefficients")) <= 16
    assert report["met"] and not report["fits"]


@pytest.mark.slow
def test_a_limit_out_of_reach_names_the_node_that_binds(cli):
    clipping = saved(config(link={"level_dbfs": 0, "gain_db": -3}))
    report = cli.json(*QUICK, "--config", clipping, "--max-loss", 0.001, status=1)
    assert report["binding_node"] in ("projected", "output")
    assert report["binding_node"] in report["verdict"]
    assert not Path("build/explore/config.toml").exists()


@pytest.mark.slow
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
