"""Holds each `u_products...` of the bench to Python's integers, whatever its parameters."""

import random

import cocotb

from cocotb_tests.bench import Pipeline
from fxmodel.design.schedule import schedule
from fxmodel.vectors.layout import BIT
from fxmodel.words.arithmetic import Format, round_shift
from fxmodel.words.packing import pack


def draw(bits, count):
    word = Format(bits)
    kinds = [(word.lowest, word.lowest), (word.highest, word.highest), (-2, 2)]
    kinds += [(word.lowest, word.highest)] * 3
    return [random.randint(*random.choice(kinds)) for _ in range(count)]


async def check_products(block):
    def parameter(name):
        return int(getattr(block, name).value)

    clocks, sums, terms, shift = map(parameter, ["CLOCKS", "SUMS", "TERMS", "SHIFT"])
    a_word, b_word, sum_word, out = (
        Format(parameter(f"{n}_BITS")) for n in ["A", "B", "SUM", "OUT"]
    )
    switches = ["HAS_ADDENDS", "ACCUMULATES", "SATURATES"]
    has_addends, accumulates, saturates = map(parameter, switches)
    plan = schedule(sums, terms, clocks)
    assert parameter("PATHS") * parameter("LINKS") == plan.multipliers
    latency = plan.latency(
        addends=has_addends, accumulates=accumulates, rounds=shift != 0, saturates=saturates
    )

    beats, expected, due, cycle, totals = [], [], [], 0, []
    for n in range(20):
        a, b = draw(a_word.bits, sums * terms), draw(b_word.bits, sums * terms)
        addends = draw(a_word.bits, sums)
        first, tag = n % 4 == 0 or random.random() < 0.3, random.getrandbits(1)
        products = [x * y for x, y in zip(a, b, strict=True)]
        totals = [
            sum(products[s * terms : (s + 1) * terms], addends[s] * has_addends)
            + (totals[s] if accumulates and not first else 0)
            for s in range(sums)
        ]
        rounded = [round_shift(total, shift) for total in totals]
        results = [min(max(value, out.lowest), out.highest) for value in rounded]
        expected.append([*results, results != rounded, tag])
        due.append(cycle + latency)

        operands = {"a": (a, a_word), "b": (b, b_word)}
        operands |= {"addends": (addends, sum_word)} if has_addends else {}
        ports = {name: pack(codes, [word] * len(codes)) for name, (codes, word) in operands.items()}
        beats.append((cycle, ports | {"in_valid": 1, "in_first": first, "in_tag": tag}))
        idle = random.choice([0, 0, 1, 5])
        if idle:  # the operands need not hold any longer
            beats.append((cycle + clocks, {"a": random.getrandbits(len(block.a))}))
        cycle += clocks + idle

    outputs = {"results": [out] * sums, "saturated": [BIT], "out_tag": [BIT]}
    pipeline = Pipeline(block, outputs, pulses=["in_valid", "in_first", "in_tag"])
    got, cycles = await pipeline.run(beats, latency)
    assert got == expected, f"{block._name}: wrong results"
    assert cycles == due, f"{block._name}: latency is not {latency}"


@cocotb.test()
async def equals_exact_arithmetic(dut):
    count = 0
    while hasattr(dut, f"u_products_{count}"):
        await check_products(getattr(dut, f"u_products_{count}"))
        count += 1
    assert count
