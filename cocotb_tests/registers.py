"""Drives registers: over AXI4-Lite with pauses on every channel, or on the plain bus behind it."""

import logging
import random
import re

from cocotb.triggers import FallingEdge, ReadOnly
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp

from cocotb_tests.bench import start_clock
from fxmodel.rtl.sources import HDL

_RDL = (HDL / "registers/fxmodel_registers.rdl").read_text()
ADDRESS = {
    name: int(offset, 16) for name, offset in re.findall(r"\} (\w+)(?:\[\d+\])? @ (0x\w+)", _RDL)
}
CLEAR, LOAD, SNAPSHOT = 1, 2, 4
WORD = 2**32 - 1


def merged(old, new, mask):
    return old & ~mask | new & mask


class AxiLite:
    """Every response must be OKAY."""

    def __init__(self, block, rng):
        logging.getLogger(f"cocotb.{block._name}").setLevel(logging.ERROR)
        self._rng = rng
        self._master = AxiLiteMaster(AxiLiteBus.from_prefix(block, "s_axil"), block.clk, block.rst)
        write, read = self._master.write_if, self._master.read_if
        self._write_channels = (write.aw_channel, write.w_channel, write.b_channel)
        self._read_channels = (read.ar_channel, read.r_channel)

    async def write(self, address, data):
        """More than four bytes make writes that overlap; fewer, a write with strobes."""
        await self._paused(self._write_channels, self._master.write(address, data))

    async def read(self, address, length=4):
        return (await self._paused(self._read_channels, self._master.read(address, length))).data

    async def _paused(self, channels, access):
        for channel in channels:
            channel.set_pause_generator(self._pauses(self._rng.choice([0, 0.5, 0.8])))
        response = await access
        for channel in channels:
            channel.clear_pause_generator()
            channel.pause = False
        assert response.resp == AxiResp.OKAY
        return response

    def _pauses(self, share):
        while True:
            yield self._rng.random() < share


async def follows(block, model, inputs, clocks=2000):
    """Random accesses and resets, with `inputs()` on the other ports, against a model.

    `model()` makes a generator, which is sent each clock's inputs and yields that clock's outputs.
    """
    start_clock(block)
    mapped = [each for each in ADDRESS.values() if each < 1 << len(block.address)]
    running, writing = None, False
    for clock in range(clocks):
        anywhere = random.randrange(0, 1 << len(block.address), 4)
        writing = not writing and random.random() < 0.7  # the bridge never writes twice running
        resets = 0.01 if clock < clocks // 2 else 0.4  # often, to meet a write in the same clock
        ports = {
            "rst": clock == 0 or random.random() < resets,
            "address": random.choice([anywhere, *random.choices(mapped, k=4)]),
            "writing": writing,
            "write_data": random.getrandbits(32),
            "write_mask": int.from_bytes(random.choices((0, 0xFF), (1, 3), k=4)),
        }
        ports = {name: int(value) for name, value in (ports | inputs()).items()}
        await FallingEdge(block.clk)
        for name, value in ports.items():
            getattr(block, name).value = value
        await ReadOnly()
        for name, expected in running.send(ports).items() if running else ():
            got = getattr(block, name).value
            assert got == expected, f"{name} is {got}, not {expected:#x}, at {ports}"
        if ports["rst"]:
            running = model()
            next(running)
