import random

import cocotb

from cocotb_tests.golden import CFG, DOWNCONVERTER
from cocotb_tests.registers import ADDRESS, WORD, follows, merged

BITS = CFG.widths.equaliser
SPARE = 32 - BITS
TAPS = {
    ADDRESS["taps"] + 4 * n: int(code) << SPARE & WORD
    for n, code in enumerate(DOWNCONVERTER.equaliser.tap_codes if DOWNCONVERTER.equaliser else ())
}


def registers():
    """docs/registers.md, clock by clock."""
    step = ADDRESS["phase_step"]
    writable = {step: WORD} | dict.fromkeys(TAPS, -1 << SPARE)
    held = TAPS | {step: DOWNCONVERTER.phase_step & WORD, ADDRESS["tap_count"]: len(TAPS)}
    in_use = list(TAPS.values())
    ports = yield
    while True:
        address = ports["address"]
        outputs = {
            "read_data": held.get(address, 0),
            "phase_step": held[step],
            "equaliser_taps": sum(tap >> SPARE << n * BITS for n, tap in enumerate(in_use)),
        }
        data, mask = ports["write_data"], ports["write_mask"] * ports["writing"]
        if ports["snapshot"]:
            held[ADDRESS["filter_saturations"]] = ports["filter_saturations"]
        if address in writable:
            held[address] = merged(held[address], data, mask & writable[address])
        if address == ADDRESS["equaliser"] and data & mask & 1:
            in_use = [held[each] for each in TAPS]
        ports = yield outputs


def inputs():
    ports = {"snapshot": random.random() < 0.1, "filter_saturations": random.getrandbits(32)}
    return ports | ({"address": random.choice([*TAPS])} if TAPS and random.random() < 0.3 else {})


@cocotb.test()
async def every_register_whatever_else_happens_in_its_clock(dut):
    await follows(dut.u_receiver_controls, registers, inputs)
