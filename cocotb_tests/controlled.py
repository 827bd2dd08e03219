"""Drives a top level that has registers, and models what they do."""

import numpy as np
from cocotb.triggers import RisingEdge

from cocotb_tests.bench import CLOCK_NS
from cocotb_tests.golden import CASES, CFG, FORMATS, TIMING
from cocotb_tests.registers import ADDRESS, CLEAR, LOAD, SNAPSHOT, WORD, AxiLite
from cocotb_tests.streams import Streams
from fxmodel.design.summary import identifier

SPARE = 32 - FORMATS.coefficient.bits
_LONGEST = max(TIMING.latency, CFG.frame.length, *(case.tables["input"].shape[1] for case in CASES))
_CLOCKS = CFG.hardware.clocks_per_sample * CFG.downconverter.decimate
TIMEOUT = {"timeout_time": 200 * _LONGEST * _CLOCKS * CLOCK_NS, "timeout_unit": "ns"}


def control(chain, bypass=False, freeze=False, clear=False, load=None):
    """What `Controlled.apply` does to the RTL."""
    chain.controls.set(bypass, freeze, clear, load)


class Controlled(Streams):
    def __init__(self, top, inputs="input"):
        super().__init__(top, inputs)
        self.bus = AxiLite(top, self.rng)

    async def write(self, name, *values):
        data = b"".join((int(value) & WORD).to_bytes(4, "little") for value in values)
        await self.bus.write(ADDRESS[name], data)

    async def read(self, name):
        return int.from_bytes(await self.bus.read(ADDRESS[name]), "little")

    async def snapshot(self):
        await self.write("command", SNAPSHOT)
        signed = [(await self.read(name) ^ 2**31) - 2**31 for name in ("gain", "phase")]
        assert all(word % (1 << SPARE) == 0 for word in signed), "the spare bits must read zero"
        return [word >> SPARE for word in signed], await self.read("frames")

    async def apply(self, bypass=False, freeze=False, clear=False, load=None):
        await self.write("control", bypass + 2 * freeze)
        if load is not None:
            await self.write("load_gain", load[0] << SPARE, load[1] << SPARE)
        command = CLEAR * clear + LOAD * (load is not None)
        await self.write("command", command)
        assert await self.read("command") == command, "a request must wait for its update"

    async def until(self, beats, count):
        while len(beats) < count:
            await RisingEdge(self.top.clk)

    async def expect_registers(self, case, counters):
        """After a case, with no snapshot since the reset before it."""
        status, counts = case.tables["status"], case.tables["counters"][:, 0].tolist()
        projected, output, _, frames = counts
        assert [await self.read(name) for name in counters] == [0] * len(counters), "no snapshot"
        assert await self.snapshot() == (status[:2, -1].tolist() if frames else [0, 0], frames)
        assert [await self.read(name) for name in counters] == counts[: len(counters)]
        flags = int(np.dot([*status[2:].any(axis=1), projected + output > 0], [1, 2, 4, 8]))
        assert await self.read("flags") == flags
        await self.write("flags", 0b0101)
        assert await self.read("flags") == flags & 0b1010

    async def expect_holes(self, mapped):
        """Unmapped addresses read zero, and no write to one reaches a register."""
        size = 1 << len(self.top.s_axil_awaddr)
        before = await self.bus.read(0, size)
        assert before[:4] == identifier(CFG).to_bytes(4, "little")
        for address in sorted(set(range(0, size, 4)) - set(mapped)):
            assert before[address : address + 4] == bytes(4)
            await self.bus.write(address, b"\xff" * 4)
        assert await self.bus.read(0, size) == before
