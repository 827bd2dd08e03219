"""The RTL keeps what design/promise.py promises to a source that cannot wait."""

import re
from pathlib import Path

import numpy as np
import pytest

from fxmodel import load_config
from fxmodel.design.promise import describe_promise, promise_for
from fxmodel.design.summary import summarise
from fxmodel.design.tops import top_level
from tests.helpers import EXAMPLES, config, saved
from tests.rtl.benches import SHORT_FILTER, Bench

LIVE = config("weighted", downconverter=SHORT_FILTER, frame={"tlast": "pass"})
SHARED = {"hardware": {"clocks_per_sample": 4}}
QUICK = {"subspace": config(), "weighted": config("weighted", block=8, **SHARED), "live": LIVE}
LONG = {
    "blind": config("blind"),
    "combined": config("combined"),
    "least-squares": config("least-squares", downconverter=SHORT_FILTER, **SHARED),
    "tracking": LIVE.replace(estimator={"track": True}),
    "ble": load_config(EXAMPLES / "ble.toml"),
}


class Paced(Bench):
    """The top level with registers. Unless told, it gets the worst that the promise allows."""

    def __init__(self, cfg, folder):
        top, core, self.promise = top_level(cfg), summarise(cfg), promise_for(cfg)
        super().__init__(
            "paced_bench", cfg, folder, TOP=f"{top}_axil", ADDRESS=8 - 2 * ("core" in top)
        )
        self.latency = core["latency"] + core.get("downconverter_latency", 0)
        self._settings = {
            "clocks": cfg.hardware.clocks_per_sample,
            "spacing": self.promise.marker_spacing,
            "lasts": 0 if self.promise.tlast_pause else 40,
            "trials": 1, "start": 2 * self.latency, "step": 37, "stall": 0, "after": self.latency,
            "longer": 0,
        }  # fmt: skip

    def trials(self, **settings):
        """The clocks with a refusal in each, and the samples left waiting."""
        return np.array(self.run(**self._settings | settings), int).T

    def refusals(self, **settings):
        return self.trials(**settings)[0].sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [*QUICK, *(pytest.param(name, marks=pytest.mark.signoff) for name in LONG)]
)
def test_no_sample_is_refused_until_the_sink_stalls_for_too_long(name, tmp_path, icarus):
    bench = Paced((QUICK | LONG)[name], tmp_path)
    assert bench.refusals(stall=bench.promise.stall, trials=3) == 0
    assert bench.refusals(stall=2 * bench.promise.stall) > 0


@pytest.mark.slow
def test_what_the_promise_leaves_out_does_stop_the_input(tmp_path, icarus):
    bench = Paced(config(downconverter=SHORT_FILTER), tmp_path)
    assert bench.refusals(spacing=bench.promise.marker_spacing // 2) > 0
    # With a tlast on every sample, one is taken after each pause.
    clocks = 10 * bench.promise.tlast_pause
    taken = clocks - bench.trials(lasts=1, start=0, after=clocks + 1)[1, 0]
    assert 11 <= taken <= 14


@pytest.mark.slow
def test_a_backlog_drains_and_the_sink_may_then_stall_again(tmp_path, icarus):
    bench = Paced(LIVE.replace(hardware={"clocks_per_sample": 12}), tmp_path)
    stall = bench.promise.stall
    refused, waiting = bench.trials(stall=stall, longer=stall, after=11 * stall, trials=2)
    assert bench.promise.drains_in_front and not promise_for(LIVE).drains_in_front
    assert refused[0] > stall // 4 and waiting[0] <= 1 and refused[1] == 0


def test_each_exception_names_a_cure_that_removes_it():
    cfg = config(downconverter=SHORT_FILTER)
    cures = re.findall(r'(\w+)\.(\w+) = "(\w+)"', "".join(describe_promise(cfg)))
    assert len(cures) == 2
    cured = cfg.replace(**{section: {key: value} for section, key, value in cures})
    assert "whatever the markers, tlast and the registers do." in describe_promise(cured)[0]


def test_a_core_that_cannot_keep_its_rate_promises_nothing():
    slow = config(frame={"data_length": 4})
    assert promise_for(slow) is None and describe_promise(slow) == []


@pytest.mark.slow
def test_the_export_states_it(cli):
    cfg = LONG["tracking"].replace(link={"frames": 2})
    report = cli.json("export", "--out", "core", "--config", saved(cfg))
    text = Path("core/README.md").read_text()
    assert f"may stall for {report['promise']['stall']:,} clocks" in text
    added = report["core"]["tracking_latency"]
    assert 2 * 64 <= added <= 3 * 64 and f"tracking | {added} clocks: at most 3 blocks" in text
