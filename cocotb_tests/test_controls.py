import random
from collections import Counter

import cocotb

from cocotb_tests.golden import CFG, FORMATS
from cocotb_tests.registers import ADDRESS, CLEAR, LOAD, SNAPSHOT, follows, merged
from fxmodel.design.summary import identifier

SPARE = 32 - FORMATS.coefficient.bits
FLAGS = ("low_energy", "out_of_range", "cut_short")
COUNTED = {
    "frames": "estimate_valid",
    "projection_saturations": "projection_saturated",
    "output_saturations": "output_saturated",
    "restarts": "restarted",
}
WRITABLE = {"control": 3, "load_gain": -1, "load_phase": -1}


def registers():
    """docs/registers.md, clock by clock. `command` holds the requests that are pending."""
    names = {address: name for name, address in ADDRESS.items()}
    held, counts, requested = Counter(identifier=identifier(CFG)), Counter(), 0
    ports = yield
    while True:
        ports = ports | {"restarted": ports["restarted"] and CFG.estimator.track}
        name = names.get(ports["address"])
        outputs = {
            "read_data": held[name],
            "bypass": held["control"] & 1,
            "freeze": held["control"] >> 1,
            "clear": bool(held["command"] & CLEAR),
            "load": bool(held["command"] & LOAD),
            "load_gain": held["load_gain"] >> SPARE,
            "load_phase": held["load_phase"] >> SPARE,
            "snapshot": bool(requested & SNAPSHOT),
        }
        if requested & SNAPSHOT:
            for each in COUNTED:
                held[each] = counts[each] + (each == "frames" and ports["estimate_valid"])
            for each in ("gain", "phase"):
                held[each] = ports[f"estimate_{each}"] << SPARE
        counts.update({each: ports[event] for each, event in COUNTED.items()})
        waiting = 0 if ports["controls_taken"] else held["command"]
        held["command"] = waiting | requested & (CLEAR | LOAD)

        data, mask = ports["write_data"], ports["write_mask"] * ports["writing"]
        requested = data & mask if name == "command" else 0
        if name in WRITABLE:
            held[name] = merged(held[name], data, mask & WRITABLE[name])
        events = [ports["estimate_valid"] and ports[flag] for flag in FLAGS]
        events += [ports["projection_saturated"] or ports["output_saturated"], ports["restarted"]]
        held["flags"] &= ~(data & mask if name == "flags" else 0)
        held["flags"] |= sum(event << bit for bit, event in enumerate(events))
        ports = yield outputs


def inputs():
    shares = dict.fromkeys(COUNTED.values(), 0.1) | dict.fromkeys([*FLAGS, "controls_taken"], 0.4)
    ports = {name: random.random() < share for name, share in shares.items()}
    bits = FORMATS.coefficient.bits
    return ports | {f"estimate_{name}": random.getrandbits(bits) for name in ("gain", "phase")}


@cocotb.test()
async def every_register_whatever_else_happens_in_its_clock(dut):
    await follows(dut.u_controls, registers, inputs, clocks=4000)
