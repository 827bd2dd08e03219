"""The estimator's RTL at each of its sizes, and the faults that its tests must catch."""

import pytest

from fxmodel.design import design_for
from fxmodel.design.timing import timing_for, tracking_latency
from fxmodel.vectors.store import make_vectors
from fxmodel.verification.verify import Options, verify
from tests.helpers import config, edited_hdl

_NARROW = {"input": 12, "weight": 18, "moments": 13, "root": 13, "reciprocal": 14}


def tracking(method, clocks, block=32, **tables):
    cfg = config(method, memory=7, block=block, hardware={"clocks_per_sample": clocks}, **tables)
    return cfg.replace(estimator={"track": True})


FAST = tracking("weighted", 1, widths=_NARROW)
_UNITS = ("weigher", "moments", "normaliser", "solve", "contrast", "block_estimator")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cfg", "size", "blocks"),
    [
        (FAST, (False, 8), ("contrast", "block_estimator", "core_axil")),
        (tracking("combined", 64, widths=_NARROW), (True, 1), _UNITS),
        (tracking("weighted", 10), (True, 4), ("weigher", "block_estimator")),
    ],
    ids=["overlapped, with controls", "shared, with trainings", "shared and scanning"],
)
def test_tracking_equals_the_model(cfg, size, blocks, verilator):
    estimator = timing_for(design_for(cfg)).estimator
    assert (estimator.shared, estimator.digit) == size
    verdict = verify(make_vectors(cfg, 2), verilator, Options(blocks=blocks))
    assert verdict.passed, verdict.failures


@pytest.mark.signoff
@pytest.mark.parametrize(
    ("module", "right", "wrong"),
    [
        ("tracker", "rises || rose ?", "rises ?"),
        ("tracker", "(moved || confirmed)", "1'b1"),
        ("tracker", "(unsettled || !moved)", "!moved"),
        ("tracker", ": moved ?", ": 1'b0 ?"),
        ("contrast", "half_more ?", "1'b0 ?"),
        ("moment", "(sticky || digit[0])", "sticky"),
    ],
)
def test_a_planted_fault_is_caught(module, right, wrong, icarus, tmp_path):
    hdl = edited_hdl(tmp_path, f"estimator/fxmodel_{module}.sv", right, wrong)
    unit = {"tracker": "block_estimator", "moment": "moments"}.get(module, module)
    verdict = verify(make_vectors(FAST, 2), icarus, Options(hdl=hdl, blocks=(unit,)))
    assert verdict.first_mismatch, verdict.failures


@pytest.mark.parametrize("method", ["weighted", "combined"])
@pytest.mark.parametrize(("clocks", "block"), [(1, 80), (3, 32), (12, 32), (48, 32), (200, 8)])
def test_tracking_adds_no_more_latency_than_is_stated(method, clocks, block):
    cfg = tracking(method, clocks, block)
    plain, tracked = (
        timing_for(design_for(cfg.replace(estimator={"track": on}))) for on in (False, True)
    )
    assert tracked.shortest_block <= block * clocks
    assert tracked.latency - plain.latency <= tracking_latency(design_for(cfg)) * block * clocks
