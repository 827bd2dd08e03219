import re

import pytest

from fxmodel import Config
from fxmodel.design.rate import keeps_rate, rate_warning

SLOW = {
    "lanes": Config().replace(frame={"training_length": 16}),
    "block": Config().replace(estimator={"method": "weighted", "block": 16}),
    "clocks_per_sample": Config().replace(frame={"data_length": 4}),
}


@pytest.mark.parametrize("method", ["subspace", "least-squares", "blind", "weighted", "combined"])
def test_every_method_keeps_one_sample_a_clock_by_default(method):
    assert rate_warning(Config().replace(estimator={"method": method})) is None


@pytest.mark.parametrize("cheapest", SLOW)
def test_each_cure_works_and_is_the_least_change(cheapest):
    cfg = SLOW[cheapest]
    cures = re.findall(r"(\w+)\.(\w+) = (\d+)", rate_warning(cfg))
    assert cures[0][1] == cheapest
    for section, key, value in cures:
        nearer = int(value) + (1 if key == "max_rows" else -1)
        assert keeps_rate(cfg.replace(**{section: {key: int(value)}}))
        assert not keeps_rate(cfg.replace(**{section: {key: nearer}}))


def test_the_decimator_gives_the_core_its_clocks():
    receiver = {"rate_hz": 1e6, "if_hz": 2e5, "decimate": 4}
    assert keeps_rate(SLOW["block"].replace(downconverter=receiver))
