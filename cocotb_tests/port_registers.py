"""What every top level with registers owes on AXI4-Lite, whatever its latency."""

import random
from itertools import product

import cocotb
import numpy as np

from cocotb_tests.channels import pauses
from cocotb_tests.controlled import SPARE, control
from cocotb_tests.golden import (
    CFG,
    DESIGN,
    DOWNCONVERTER,
    FORMATS,
    OWN,
    PASSES_TLAST,
    TIMING,
    TOP_TIMING,
)
from cocotb_tests.manager import ALL_BYTES
from cocotb_tests.port_cases import SPAN, frames, in_packets
from cocotb_tests.registers import ADDRESS, CLEAR, LOAD, SNAPSHOT, WORD, merged
from fxmodel.design.start import start_codes
from fxmodel.vectors.golden import golden_case
from fxmodel.verification.verdict import record

_LONGER_THAN_AN_ACCESS = 8  # clocks


def _written(words, masks, address, word, strobes):
    """With no samples, a request stays pending and a snapshot copies the first coefficients."""
    address -= address % 4
    mask = sum(0xFF << 8 * byte for byte in range(4) if strobes >> byte & 1)
    words[address] = merged(words.get(address, 0), word, mask & masks.get(address, 0))
    if address == ADDRESS["command"]:
        words[address] |= word & mask & (CLEAR | LOAD)
        if word & mask & SNAPSHOT:
            for name, code in zip(("gain", "phase"), start_codes(DESIGN), strict=True):
                words[ADDRESS[name]] = code << SPARE & WORD


async def each_byte_of_each_register_is_written_alone(top):
    await top.reset()
    words, masks = top.after_reset()
    await top.expect_words(words, "after a reset")
    for address, strobes in product([*masks, ADDRESS["command"]], (0, 2, 4, 8, 1)):
        byte = random.choice([0, max(strobes.bit_length() - 1, 0)])  # a manager may address it
        write = address + byte, ~words.get(address, 0) & WORD, strobes
        await top.bus.write(write)
        _written(words, masks, *write)
        await top.expect_words(words, f"after a write with wstrb = {strobes:04b}", [address])
    await top.expect_words(words, "after writes to the other registers")


async def other_addresses_ignore_writes(top):
    await top.reset()
    words, masks = top.after_reset()
    others = [each for each in top.addresses if each not in (*masks, ADDRESS["command"])]
    await top.bus.write(*((address, WORD, ALL_BYTES) for address in others))
    await top.expect_words(words, "after writes to every unmapped and read-only address")


async def accesses_overlap_in_any_order(top):
    """AW before W or after it, answers that wait, and reads beside the writes."""
    await top.reset()
    words, masks = top.after_reset()
    for _ in range(40):
        for end in top.bus.ends:
            end.pause_before_beat = pauses(random.choice([0, 0, 0.5, 1]), 12)
        targets = random.choices([*masks, *masks, random.choice(top.addresses)], k=3)
        writes = [(each, random.getrandbits(32), random.getrandbits(4)) for each in targets]
        quiet = random.choices([each for each in {*words, *masks} if each not in targets], k=3)
        writing = cocotb.start_soon(top.bus.write(*writes))
        await top.expect_words(words, "during writes to other registers", quiet)
        await writing
        for write in writes:
            _written(words, masks, *write)
        await top.expect_words(words, "after overlapping writes", targets)
    await top.ports.clocks(4 * _LONGER_THAN_AN_ACCESS)
    top.bus.expect_silence()


async def a_reset_ends_an_access_in_any_phase(top):
    bus, gain, phase = top.bus, ADDRESS["load_gain"], ADDRESS["load_phase"]
    requests = {end: bus.request(end, gain) for end in (bus.aw, bus.ar)}
    requests[bus.w] = WORD, ALL_BYTES
    begun = ([bus.aw], [bus.w], [bus.aw, bus.w], [bus.ar])
    for channels, wait, late in product(begun, range(_LONGER_THAN_AN_ACCESS), (bus.aw, bus.w)):
        for end in bus.ends:
            end.pause_before_beat = pauses(0, 0)
        await top.reset()
        bus.b.pause = bus.r.pause = True
        for channel in channels:
            channel.send([requests[channel]])
        await top.ports.clocks(wait + 1)
        await top.reset()
        bus.b.pause = bus.r.pause = False
        # A half that outlived the reset would pair with the half that comes first now.
        late.pause_before_beat = lambda: _LONGER_THAN_AN_ACCESS
        names = " and ".join(channel.valid.name for channel in channels)
        when = f"after a reset {wait + 1} clock(s) into {names}"
        try:
            await bus.write((phase, 0x12345678, ALL_BYTES))
            await top.expect_words({phase: 0x12345678}, "and a new write", [gain, phase])
        except AssertionError as failure:
            raise AssertionError(f"{when}: {failure}") from None


async def a_reset_restores_every_register(top):
    await top.reset()
    words, _ = top.after_reset()
    await top.bus.write(*((each, ~words.get(each, 0) & WORD, ALL_BYTES) for each in top.addresses))
    await top.ports.edge
    top.ports["rst"].set(1)
    await top.ports.clocks(2)
    if ready := [end.ready.name for end in (top.bus.aw, top.bus.w, top.bus.ar) if end.ready.get()]:
        fault = f"{ready[0]} is high during a reset, so a request made then is lost"
        assert OWN, fault  # AXI allows it, but our registers promise more
        record("note", f"{fault}. AXI allows that.")
    await top.reset()
    await top.expect_words(words, "after writes to every address and a reset")
    case = golden_case("registers reset", frames(top.inputs, [SPAN, 2]), CFG)
    top.send(case.tables[top.inputs])
    await top.expect(case)


def control_plan(rng, more=0):
    """Each packet's controls, and whether its training is whole."""
    word = FORMATS.coefficient
    loaded = tuple(rng.integers(word.lowest, word.highest, 2).tolist())
    plan = [
        ({}, True),
        ({"bypass": True}, True),
        ({"freeze": True, "load": loaded}, True),
        ({"clear": True}, False),
        ({}, True),
        ({"freeze": True}, True),
    ]
    for _ in range(more):
        bypass, freeze, clear, load, cut = (rng.random(5) < 0.25).tolist()
        controls = {"bypass": bypass, "freeze": freeze, "clear": clear}
        plan.append((controls | {"load": loaded[::-1] if load else None}, not cut))
    return [*plan, ({}, True)]


def control_packets(inputs, plan):
    """Every packet has an update: its marker, or a block's edge if markers are ignored."""
    cut = DESIGN.window - 1 if DESIGN.table or DESIGN.method.sums_frames else DESIGN.window + 1
    # Loud, so that one step of a coefficient shows in the output.
    level_dbfs = -12 if DESIGN.method.in_blocks or inputs == "adc" else -3  # but not clipped
    lengths = [SPAN if whole else cut for _, whole in plan]
    return in_packets(frames(inputs, lengths, level_dbfs=level_dbfs))


async def controls_act_between_packets(top):
    """On a receiver, firmware also retunes and loads taps."""
    receiver = top.inputs == "adc"
    plan = control_plan(top.rng, more=6 * ((TOP_TIMING if receiver else TIMING).period < 100))
    retunes = receiver and DOWNCONVERTER.oscillator.tunable
    step = -round(sum(DOWNCONVERTER.tuning_range) * 2**31) | 1 if retunes else 0
    taps = top.rng.integers(-32, 32, len(CFG.equaliser.taps or ())) / 64

    def prepare(chain, packet):
        control(chain, **plan[packet][0])
        if receiver and packet == len(plan) - 2:
            chain.downconversion.retune(step)
        if receiver and packet == len(plan) - 1 and len(taps):
            chain.downconversion.load_taps(taps.tolist())

    stimulus = control_packets(top.inputs, plan)
    case = golden_case("controls", stimulus, CFG, prepare)
    ends = np.flatnonzero(case.tables["output"][-1]) + 1
    await top.reset()
    top.stall(0.1, 0.2)
    for number, packet in enumerate(np.split(stimulus.table(), stimulus.starts[1:], axis=1)):
        await top.apply(**plan[number][0])
        if receiver and number == len(plan) - 2:  # the taps must wait for their request
            await top.write("phase_step", step)
            await top.write("taps", *taps * 2**30, 0)
            await top.write("equaliser", WORD, strobes=0b1110)
        if receiver and number == len(plan) - 1:
            await top.write("equaliser", 1)
        top.send(packet)
        await top.until(top.sink, 0 if PASSES_TLAST else ends[number])
        await top.settle()
        await top.expect_snapshot(case)
    await top.expect(case)


TESTS = (
    each_byte_of_each_register_is_written_alone,
    other_addresses_ignore_writes,
    accesses_overlap_in_any_order,
    a_reset_ends_an_access_in_any_phase,
    a_reset_restores_every_register,
    controls_act_between_packets,
)
