import pytest

from fxmodel.design.schedule import schedule
from fxmodel.rtl.sources import HDL
from signoff import shapes


@pytest.mark.slow
def test_every_schedule_gives_the_exact_sums(icarus, tmp_path):
    sources = {path.name: path.read_text() for path in HDL.glob("common/*.sv")}
    assert shapes.failure(sources, tmp_path) is None


@pytest.mark.parametrize(
    ("sums", "terms", "clocks", "multipliers"),
    [(2, 2, 1, 4), (2, 2, 3, 2), (2, 2, 4, 1), (4, 5, 4, 5), (4, 3, 2, 6), (1, 7, 3, 3)],
)
def test_multipliers_follow_the_work_in_a_clock(sums, terms, clocks, multipliers):
    assert schedule(sums, terms, clocks).multipliers == multipliers
