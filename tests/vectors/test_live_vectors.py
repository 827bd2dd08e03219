"""The vectors of a core that tracks, and of one that lets tlast pass."""

import numpy as np
import pytest

from fxmodel import Config
from fxmodel.design import design_for
from fxmodel.design.tracking import tracking_for
from fxmodel.stream import tracker
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.store import make_vectors, read_vectors, write_vectors
from fxmodel.vectors.tracking_stimuli import tracking_stimuli

TRACKING = Config().replace(estimator={"method": "weighted", "track": True})
AT_IF = {"rate_hz": 8e6, "if_hz": 1e6, "decimate": 4}


def statuses():
    stimuli = tracking_stimuli(TRACKING, np.random.default_rng(1))
    return np.hstack(
        [golden_case("", each, TRACKING).tables["status"] for each in stimuli.values()]
    )


@pytest.mark.parametrize("step", [-1, 1])
@pytest.mark.parametrize("rule", ["WITNESSES", "memory", "contradicts", "leaves", "returns"])
def test_the_cases_show_a_rule_that_is_off_by_one(monkeypatch, rule, step):
    right, rules = statuses(), tracking_for(design_for(TRACKING))
    if rule.isupper():
        monkeypatch.setattr(tracker, rule, getattr(tracker, rule) + step)
    else:
        wrong = rules._replace(**{rule: getattr(rules, rule) + step})
        monkeypatch.setattr(tracker, "tracking_for", lambda _: wrong)
    assert not np.array_equal(statuses(), right)


def test_a_set_that_tracks_reads_back_with_its_restarts(tmp_path):
    cfg = TRACKING.replace(downconverter=AT_IF | {"dc_block": True, "dc_memory": 5})
    write_vectors(make_vectors(cfg, 1), tmp_path)
    cases = {case.name: case.tables for case in read_vectors(tmp_path).cases}
    for name in ("hops", "adc_hops"):
        assert cases[name]["counters"][-1, 0] == cases[name]["status"][-1].sum() >= 2
        assert cases[name]["weigher"][-1].any()


@pytest.mark.parametrize("method", ["subspace", "blind", "combined", "weighted"])
def test_a_tlast_that_passes_changes_nothing_and_leaves_on_the_nearest_output(method):
    cfg = TRACKING.replace(
        estimator={"method": method}, downconverter=AT_IF, frame={"tlast": "pass"}
    )
    codes = np.random.default_rng(1).integers(-9000, 9000, (2, 1500))
    starts = np.arange(0, 1500, 224)
    plain, cut = (
        golden_case("", Stimulus(codes, starts, ends), cfg).tables
        for ends in ((), (9, 230, 231, 502))
    )
    assert np.flatnonzero(cut["output"][-1]).tolist() == [2, 58, 126]
    for table in ("adc", "input", "output"):
        cut[table][-1] = plain[table][-1]
    np.testing.assert_equal(cut, plain)
