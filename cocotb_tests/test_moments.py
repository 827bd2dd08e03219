import cocotb
import numpy as np
from cocotb.triggers import FallingEdge, Timer

from cocotb_tests.bench import CLOCK_NS, Pipeline, read, words
from cocotb_tests.golden import CASES, CFG, DESIGN, FORMATS, TIMING, any_size, check, fresh_rng
from fxmodel.design.estimator import term_shift
from fxmodel.design.formats import frame_sum_bound, highest_gain
from fxmodel.design.tracking import tracking_for
from fxmodel.fixed.moments import Moments, forget
from fxmodel.words.arithmetic import Format, round_shift

CLOCKS, IN_BLOCKS = TIMING.estimator, DESIGN.method.in_blocks
TERM = FORMATS.weight if IN_BLOCKS else FORMATS.sums
DIGIT = Format(CLOCKS.digit, 0, signed=False)
FIELDS = dict.fromkeys(("uu", "vv", "uv"), FORMATS.moments) | {"low_energy": None}


async def clocks(unit, count):
    await Timer(count * CLOCK_NS - 1, "ns")
    await FallingEdge(unit.clk)


async def one_pass(unit, ports, watched):
    """The new moments and `low_energy`, if the pass is watched."""
    for name, value in {"in_valid": 1, "recent": 0, "alone": 0, **ports}.items():
        getattr(unit, name).value = int(value)
    await clocks(unit, 1)
    unit.in_valid.value = 0
    await clocks(unit, CLOCKS.moments - 1 - CLOCKS.steps * watched)
    if not watched:
        return None
    digits = []
    for step in range(CLOCKS.steps):
        assert unit.out_valid.value == (step > 0) and unit.out_last.value == 0, "wrong latency"
        await FallingEdge(unit.clk)
        digits.append(read(unit.digits, [DIGIT] * 3))
    assert unit.out_valid.value == unit.out_last.value == 1, "wrong latency"
    return [*map(joined, zip(*digits, strict=True)), 0 if IN_BLOCKS else int(unit.low_energy.value)]


def joined(digits):
    if not all(isinstance(digit, int) for digit in digits):
        return "X"
    bits = DIGIT.bits * len(digits)
    value = sum(digit << DIGIT.bits * n for n, digit in enumerate(digits))
    return value - (value >> (bits - 1) << bits)


async def accumulate(unit, name, expected, watched, **inputs):
    """The moments carry every error on, so a long run need not be watched at each pass."""
    got = [
        await one_pass(unit, dict(zip(inputs, values, strict=True)), is_watched)
        for is_watched, *values in zip(watched.tolist(), *inputs.values(), strict=True)
    ]
    check("moments", name, expected[:, watched], [row for row in got if row], fields=FIELDS)


@cocotb.test(skip=IN_BLOCKS)  # the vectors hold the addends of blocks, and not their terms
async def golden(dut):
    block = Pipeline(dut.u_moments, {})
    for case in CASES:
        await block.reset()
        sums = case.tables["frame_sums"]
        never, to_go = 0 * sums[0], np.arange(sums.shape[1])[::-1]
        inputs = {"terms": words(sums, TERM), "gain": never, "restart": never, "adds": never + 1}
        await accumulate(dut.u_moments, case.name, case.tables["moments"], to_go < 20, **inputs)


def frame_terms(rng):
    """The largest, those of any size, and those at the floor, each with no gain."""
    bound = frame_sum_bound(FORMATS.projected, DESIGN.rows, DESIGN.method.regresses)
    mixed = rng.integers(bound, size=(3, 200)) >> rng.integers(bound.bit_length(), size=200)
    mixed[2] *= rng.choice([-1, 1], 200)
    floor = DESIGN.energy_floor
    at_the_floor = [[floor - 1, 0, floor, 1], [0, floor - 1, 0, floor - 1], [0, 0, 0, 0]]
    terms = np.hstack([[[bound], [bound], [-bound]], mixed, at_the_floor])
    return terms, 0 * terms[0]


def block_terms(rng):
    """The largest, then any size at every gain. Low zeros make ties."""
    one, highest = 1 << TERM.fraction, highest_gain(TERM)
    zeros = rng.integers(TERM.fraction, size=200) * (rng.random(200) < 0.5)
    mixed = any_size(rng, TERM, (3, 200)) >> 1 >> zeros << zeros
    return np.hstack([[[one], [one], [-one]], mixed]), np.arange(highest, -201 + highest, -1) % (
        highest + 1
    )


@cocotb.test()
async def fills_forgets_and_restarts(dut):
    rng, filling = fresh_rng(), min(1 << CFG.estimator.memory, 4096) + 20
    terms, gain = block_terms(rng) if IN_BLOCKS else frame_terms(rng)
    order = np.maximum(np.arange(-filling, len(gain)), 0)
    terms, gain = terms[:, order], gain[order]
    restart, adds = np.isin(order, [150, 151, 190]), ~np.isin(order, [20, 21, 90, 160])
    addends = round_shift(terms << gain, term_shift(DESIGN))
    moments, low_energy = Moments(DESIGN).push(addends[:, adds], restart[adds])
    latest = np.cumsum(adds) - 1
    expected = np.vstack([moments[:, latest], low_energy[latest] & adds & (not IN_BLOCKS)])
    await Pipeline(dut.u_moments, {}).reset()
    watched = np.arange(len(order)) >= filling - 22
    inputs = {"terms": words(terms, TERM), "gain": gain, "restart": restart, "adds": adds}
    await accumulate(dut.u_moments, "random", expected, watched, **inputs)


@cocotb.test(skip=not CFG.estimator.track)
async def the_recent_set_forgets_from_the_start(dut):
    terms, gain = (each[..., :60] for each in block_terms(fresh_rng()))
    addends, every = round_shift(terms << gain, term_shift(DESIGN)), np.ones(len(gain), bool)
    moments = forget(0 * addends[:, 0], addends, tracking_for(DESIGN).memory)
    await Pipeline(dut.u_moments, {}).reset()
    # The tracker passes over the long-lived set first.
    await one_pass(dut.u_moments, {"terms": 0, "gain": 0, "restart": 1, "adds": 0}, watched=False)
    inputs = {"terms": words(terms, TERM), "gain": gain, "adds": every, "recent": every}
    inputs["restart"] = np.arange(len(gain)) == 0
    await accumulate(dut.u_moments, "recent", np.vstack([moments, ~every]), every, **inputs)
