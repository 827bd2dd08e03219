"""How many multipliers the core takes, and that sharing them leaves the integers alone."""

import numpy as np
import pytest

from fxmodel.design import design_for
from fxmodel.design.sharing import q_layout, sample_clocks, sharing_for
from fxmodel.vectors.stimuli import standard_stimuli
from fxmodel.vectors.store import make_vectors
from fxmodel.verification.verify import Options, verify
from tests.helpers import config


def sharing(cfg, behind_decimator=False):
    return sharing_for(design_for(cfg), sample_clocks(cfg, behind_decimator))


@pytest.mark.parametrize(
    ("method", "clocks", "multipliers"),
    [
        ("subspace", 1, 13),
        ("subspace", 2, 7),
        ("subspace", 4, 4),
        ("subspace", 8, 3),
        ("blind", 1, 10),
        ("weighted", 4, 3),
        ("weighted", 8, 2),
        ("combined", 12, 4),
    ],
)
def test_multipliers_fall_with_the_clocks_and_q_still_fits_its_frame(method, clocks, multipliers):
    cfg = config(method, hardware={"clocks_per_sample": clocks})
    assert sharing(cfg).multipliers == multipliers
    assert sharing(cfg).projection_period <= cfg.frame.length * clocks


def test_q_keeps_its_pace_in_samples_unless_the_clocks_are_stated():
    chained = config(
        frame={"data_length": 1000}, downconverter={"rate_hz": 8, "if_hz": 1, "decimate": 2}
    )
    assert [sharing(chained, behind).entry_clocks for behind in (False, True)] == [1, 2]
    assert sharing(chained.replace(hardware={"clocks_per_sample": 2})).entry_clocks == 8


@pytest.mark.parametrize("lanes", [1, 2, 3, 16])
def test_lanes_hold_the_same_q_in_fewer_words(lanes):
    design = design_for(config(frame={"training_length": 40}, hardware={"lanes": lanes}))
    words, table = q_layout(design).contents(), design.table
    rows = np.cumsum(words[:, -1]) - words[:, -1]
    q = np.zeros(table.real.shape, dtype=complex)
    for lane in range(lanes):
        element = words[:, 2 * lane] + 1j * words[:, 2 * lane + 1]
        np.add.at(q, (rows, words[:, 2 * lanes + lane]), element)
    assert np.array_equal(q, table.real + 1j * table.imag)
    assert len(words) < len(table.entries) / lanes + len(q)


# With these pilots one element of Q rounds to -j, whose negation needs another bit.
_LOWEST_ELEMENT = {"training": {"samples": [(0, 100), (1, 0)]}, "widths": {"rom": 6}}


@pytest.mark.parametrize(
    "sections",
    [
        {"hardware": {"lanes": 7}},
        {"hardware": {"lanes": 3, "clocks_per_sample": 2}, "frame": {"data_length": 20}},
        _LOWEST_ELEMENT,
    ],
    ids=["a row a clock", "lanes that share", "an element of -j"],
)
@pytest.mark.slow
def test_the_shared_blocks_equal_the_model(sections, icarus):
    cfg = config(**sections)
    if sections is _LOWEST_ELEMENT:
        assert design_for(cfg).table.imag.min() == design_for(cfg).formats.rom.lowest
    stimuli = dict([next(iter(standard_stimuli(cfg, 1).items()))])
    options = Options(blocks=("q_rom", "projection", "frame_sums"))
    verdict = verify(make_vectors(cfg, 1, stimuli), icarus, options)
    assert verdict.passed, verdict.failures
