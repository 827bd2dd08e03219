import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import CASES, CFG, DESIGN, FORMATS, TIMING, check, fresh_rng
from fxmodel.design.formats import highest_gain
from fxmodel.fixed.normaliser import normaliser
from fxmodel.fixed.weigher import Weigher
from fxmodel.stream.weight_choice import Events
from fxmodel.vectors.layout import BIT
from fxmodel.words.arithmetic import Format

CLOCKS = TIMING.estimator
FLAGS = ("used", "low_energy", "rejected", "rises", "out_restart", "out_tag")
GAIN = Format(highest_gain(FORMATS.weight).bit_length(), 0, signed=False)


def bench(dut):
    outputs = {"terms": [FORMATS.weight] * 3, "gain": [GAIN]} | dict.fromkeys(FLAGS, (BIT,))
    return Pipeline(dut.u_weigher, outputs)


async def weigh(block, name, sums, flags):
    """`flags` is (training, skipped, clipped, restart). Returns what the table `weigher` holds."""
    training, skipped, clipped, restart = flags = np.asarray(flags, bool)
    events = Events(training, skipped, restart, ~skipped, clipped[None])
    addends, weights = Weigher(DESIGN).push(sums[:, None], events)
    terms = normaliser(sums, FORMATS.sums, FORMATS.weight, FORMATS.sums.bits - 1)[0][:3]
    gain = np.clip(weights.gain, 0, highest_gain(FORMATS.weight)) * (weights.used | weights.rises)
    tags = np.arange(sums.shape[1]) % 3 == 0

    inputs = dict(zip(("training", "skipped", "clipped", "restart"), flags, strict=True))
    inputs |= {"sums": words(sums, FORMATS.sums), "in_tag": tags}
    got = await block.each(inputs, CLOCKS.weigher, CLOCKS.weigher_period)
    for row in got:
        row[7] = row[7] if CFG.estimator.track else 0
        row[3] = row[3] if row[4] or row[7] else 0
    check("weigher", name, np.vstack([terms, gain, *weights[1:], restart, tags]), got)
    return np.vstack([addends[:, 0], *weights[2:]])


def drifting_sums(rng, count):
    """Sums of every size and shape. They change in small steps, with jumps between."""

    def walk(low, high, step):
        moves = np.where(rng.random(count) < 0.15, (high - low) / 2, step) * rng.normal(size=count)
        return low + np.abs((np.cumsum(moves) % (2 * (high - low))) - (high - low))

    energy = 2 ** walk(0, FORMATS.sums.bits - 2.01, 0.8)
    image = 1 / (1 + 2 ** (walk(-1, 1, 0.1) ** 3 * (FORMATS.weight.bits + 2)))
    alike = np.where(rng.random(count) < 0.5, rng.random(count), 1 - 2 ** walk(-32, 0, 0.7))
    cross = np.sqrt(image * (1 - image) * alike) * np.exp(2j * np.pi * rng.random(count))
    parts = 1 + 2 * cross.real, 1 - 2 * cross.real, 2 * cross.imag, 1 - 2 * image
    return np.rint(energy * np.stack(parts)).astype(np.int64)


def lightest_trainings(rng):
    """A few after a restart. Only an accident of rounding asks for less than the least gain."""
    sums, every = drifting_sums(rng, 12_000), np.ones(12_000, bool)
    events = Events(every, ~every, np.arange(12_000) % 8 == 0, every, ~every[None])
    _, weights = Weigher(DESIGN).push(sums[:, None], events)
    lightest = np.argmin(np.where(weights.used, weights.gain, np.inf))
    return sums[:, lightest - lightest % 8 : lightest + 1]


@cocotb.test()
async def golden(dut):
    block = bench(dut)
    for case in CASES:
        sums, flags = np.split(case.tables["sums"], [4])
        weighed = await weigh(block, case.name, sums, [*flags, 0 * flags[0]])
        table = case.tables["weigher"]
        check("weigher", case.name, table, weighed[: len(table)].T.tolist())
    await block.expect_reset_to_empty_it(CLOCKS.weigher, CLOCKS.weigher_period)


@cocotb.test()
async def every_size_and_shape(dut):
    rng, count = fresh_rng(), 1000
    sums = drifting_sums(rng, count)
    # The level falls by a 64th of an octave a block, until even bands count again.
    loud = 1 << (FORMATS.sums.bits - 4)
    lopsided, even = np.array([[8, 8, 0, 7], [8, 8, 0, 0]])[..., None] * (loud >> 3)
    sums[:, :150] = np.hstack([lopsided, *[lopsided >> 5, even >> 4] * 74, even >> 5])
    shares = np.array([0.3 * bool(DESIGN.table), 0.05, 0.05, 0.02])[:, None]
    flags = rng.random((4, count)) < shares
    flags[:, :150] = False
    await weigh(bench(dut), "random", sums, flags)


@cocotb.test()
async def the_limits_of_evenness_and_of_gain(dut):
    block, one = bench(dut), 1 << (FORMATS.sums.bits - 10)
    # Behind a loud block, these count only from where the balance makes their bands uneven.
    balances = 1.5 / np.sqrt(8) + np.arange(-24, 24) / 2**13
    faint = [(0.75, 0.75, 0, balance) for balance in balances]
    runs = {"evenness": (np.rint(one * np.transpose([(64, 64, 0, 56), *faint])), False)}
    if DESIGN.table:
        runs["least gain"] = lightest_trainings(fresh_rng()), True
    for name, (sums, training) in runs.items():
        flags = np.outer([training, 0, 0, 0], np.ones(sums.shape[1]))
        await weigh(block, name, sums.astype(np.int64), flags)
