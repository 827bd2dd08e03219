"""The weigher, the moments, tracking and the solve together, as close in time as they allow."""

import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import CFG, DESIGN, FORMATS, TIMING, check, fresh_rng
from fxmodel.fixed.datapath import FixedDatapath
from fxmodel.stream.weight_choice import Events
from fxmodel.vectors.layout import BIT

CLOCKS = TIMING.estimator
FLAGS = ("good", "low_energy", "out_of_range", "restarted", "cut_short")


def hopping_sums(rng, count):
    """A blocker whose level and leak each jump now and then, by steps of every size."""

    def now_and_then(share, values):
        return values[np.maximum.accumulate(np.arange(count) * (rng.random(count) < share))]

    def noise(size):
        return size * (rng.normal(size=count) + 1j * rng.normal(size=count))

    energy = 2 ** (FORMATS.sums.bits - 3 - now_and_then(0.15, rng.uniform(0, 6, count)))
    wanted = 2 ** -now_and_then(0.15, rng.uniform(3, 20, count))
    leak = 0.04 + now_and_then(0.12, noise(2 ** -rng.uniform(4, 12, count)))
    leak += noise(np.sqrt(wanted) / 8) + noise(0.05) * (rng.random(count) < 0.04)
    power = wanted + np.abs(leak) ** 2
    parts = 1 + power + 2 * leak.real, 1 + power - 2 * leak.real, 2 * leak.imag, power - 1
    return np.rint(energy * np.stack(parts)).astype(np.int64)


@cocotb.test()
async def hops_with_every_flag(dut):
    rng, count = fresh_rng(), 400
    sums = hopping_sums(rng, count)
    shares = np.array([0.2 * bool(DESIGN.table), 0.04, 0.02, 0.75, 0.04, 0.5])[:, None]
    training, skipped, restart, due, clipped, cut = flags = rng.random((6, count)) < shares
    events = Events(training, skipped, restart, due, clipped[None])
    model = FixedDatapath(DESIGN).estimate_weighted(sums[:, None], events)
    if CFG.estimator.track and CFG.estimator.memory >= 6:  # short moments follow a hop themselves
        assert model.restarted.any(), "the scene has no hop"

    starts, free, solved = [], 0, 0
    for is_due in due:
        starts.append(max(free, solved * is_due))
        free = starts[-1] + CLOCKS.event_period
        solved = starts[-1] + CLOCKS.update_period if is_due else solved
    names = ("training", "skipped", "restart", "due", "clipped", "in_cut_short", "sums")
    beats = [
        (start, {"in_valid": 1, **dict(zip(names, values, strict=True))})
        for start, *values in zip(starts, *flags, words(sums, FORMATS.sums), strict=True)
    ]
    outputs = {"coefficients": [FORMATS.coefficient] * 2} | dict.fromkeys(FLAGS, (BIT,))
    block = Pipeline(dut.u_block_estimator, outputs, pulses=("in_valid", *names))
    got, cycles = await block.run(beats, CLOCKS.latency)
    for row in got:
        row[:2] = row[:2] if row[2] else [0, 0]
    expected = [*model.coefficients * model.good, *(getattr(model, each) for each in FLAGS[:-1])]
    check("block_estimator", "hops", np.vstack([*expected, cut[due]]), got)
    assert cycles == list(np.array(starts)[due] + CLOCKS.latency), "wrong latency"
