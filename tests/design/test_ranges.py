"""The range analysis, against inputs built to reach its bounds."""

import numpy as np
import pytest

from fxmodel.api.chain import Chain
from fxmodel.design import design_for
from fxmodel.design.ranges import ranges
from fxmodel.fixed.solve import solve
from fxmodel.vectors.stimuli import StimulusMaker, joined, standard_stimuli
from signoff.configurations import random_config
from tests.helpers import config

SATURATING = {"dc_block", "equaliser", "input", "projected", "output"}


def nodes_after(cfg, codes, starts, load=None):
    chain = Chain(cfg, trace=True, from_adc=False)
    chain.controls.set(freeze=load is not None, load=load)
    chain.push(codes[:, None], starts, last=True)
    return chain.nodes


def reach(codes, node):
    """The share of its bound that a node reached, having checked that it stayed inside."""
    assert node.low <= codes.min(initial=0) and codes.max(initial=0) <= node.high
    return np.abs(codes).max(initial=0) / max(-node.low, node.high)


@pytest.mark.parametrize("seed", range(25))
def test_no_node_leaves_its_range_and_only_the_counted_ones_saturate(seed):
    cfg = random_config(seed)
    bounds = ranges(cfg)
    assert {name for name, node in bounds.items() if not node.fits} <= SATURATING
    corners = joined(*(s for s in standard_stimuli(cfg, seed).values() if len(s.codes) == 4))
    for name, codes in nodes_after(cfg, corners.codes, corners.starts).items():
        if name in bounds and name != "input":
            assert reach(codes, bounds[name]) <= 1


def test_signs_that_follow_q_reach_the_macs_bound():
    stimulus, bounds = StimulusMaker(config(), 0).against_q(), ranges(config())
    nodes = nodes_after(config(), stimulus.codes, stimulus.starts)
    assert reach(nodes["pair"], bounds["pair"]) == 1
    assert reach(nodes["mac"], bounds["mac"]) > 0.999
    assert nodes["projected"].min() == bounds["projected"].word.lowest


def test_the_most_negative_code_for_ever_reaches_the_moments_bound():
    cfg = config("blind", memory=3)
    codes = np.tile([[-(2**15)], [-(2**15)], [-(2**15)], [2**15 - 1]], 200 * 56)
    nodes, bounds = nodes_after(cfg, codes, np.arange(200) * 56), ranges(cfg)
    assert reach(nodes["sums"], bounds["sums"]) > 0.999
    assert reach(nodes["moments"], bounds["moments"]) > 0.999


def test_a_noise_free_blocker_for_ever_reaches_the_weighted_moments_bound():
    cfg = config("weighted", memory=3, widths={"weight": 20})
    blocker = np.tile([[0], [0], [2**15 - 2], [0]], 200 * 32)
    nodes, bounds = nodes_after(cfg, blocker, np.array([0])), ranges(cfg)
    assert reach(nodes["addend"], bounds["addend"]) > 0.999
    assert reach(nodes["moments"], bounds["moments"]) > 0.999


@pytest.mark.parametrize("method", ["subspace", "least-squares"])
def test_extreme_mantissas_reach_the_solves_bounds(method):
    cfg = config(method)
    bounds, design = ranges(cfg), design_for(cfg)
    grid = np.linspace(bounds["mantissa"].low, bounds["mantissa"].high, 129).astype(np.int64)
    _, _, nodes = solve(np.stack(np.meshgrid(grid, grid, grid)).reshape(3, -1), design)
    reached = {name: reach(codes, bounds[name]) for name, codes in nodes.items()}
    assert reached.pop("quotient") > 0.85  # its two factors cannot both be at their bounds
    assert min(reached.values()) > 0.999


def test_loaded_coefficients_reach_the_corrections_bound():
    bounds, extremes = ranges(config()), [-(2**15), 2**15 - 1]
    codes = np.stack(np.meshgrid(*[extremes] * 4)).reshape(4, -1)
    nodes = nodes_after(config(), codes, np.array([0]), load=np.array([2**17 - 1, -(2**17)]))
    assert reach(nodes["correction"], bounds["correction"]) > 0.999
