"""Drives a module that never stalls, and holds it to its declared latency."""

from itertools import zip_longest
from pathlib import Path

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, First, RisingEdge, Timer
from cocotb.utils import get_sim_steps, get_sim_time

from fxmodel.vectors.layout import BIT
from fxmodel.verification.mismatch import UNKNOWN
from fxmodel.verification.simulation import HEARTBEAT
from fxmodel.words.packing import pack, unpack

CLOCK_NS = 10
_CLOCK_STEPS = get_sim_steps(CLOCK_NS, "ns")


class Row(list):
    """Codes that know their `fields`, so that a failure can name them."""

    def __init__(self, codes, fields):
        super().__init__(codes)
        self.fields = fields


def start_clock(block):
    drive_clock(block.clk)


def drive_clock(signal, start_high=False):
    Clock(signal, CLOCK_NS, "ns", impl="gpi").start(start_high=start_high)
    cocotb.start_soon(_show_life())


async def _show_life():
    pause = Timer(500 * CLOCK_NS, "ns")
    while True:
        Path(HEARTBEAT).touch()
        await pause


def now():
    """The number of the current clock cycle."""
    return get_sim_time() // _CLOCK_STEPS


def read(signal, formats):
    """The signal's fields, or "X" for each if any bit is unknown."""
    try:
        return unpack(int(str(signal.value), 2), formats)
    except ValueError:
        return [UNKNOWN] * len(formats)


def words(codes, word):
    """One packed word for each column of (parts, rows)."""
    return [pack(row, [word] * len(codes)) for row in np.asarray(codes).T.tolist()]


class Pipeline:
    """`outputs` maps each port to its fields. `pulses` are inputs that fall back to zero."""

    def __init__(self, block, outputs, pulses=("in_valid",), valid="out_valid"):
        self._block, self._pulses, self._driven = block, pulses, {}
        self._outputs = [(getattr(block, name), fields) for name, fields in outputs.items()]
        self._fields = {
            f"{name}[{n}]" if len(fields) > 1 else name: word
            for name, fields in outputs.items()
            for n, word in enumerate(fields)
        }
        self._valid = getattr(block, valid)
        start_clock(block)

    async def reset(self):
        await FallingEdge(self._block.clk)
        self._driven.clear()  # a test may have set a port itself
        self._drive({"rst": 1})
        await FallingEdge(self._block.clk)
        self._drive({"rst": 0})

    async def run(self, beats, wait):
        """Reset, drive (cycle, {port: value}) beats, and return the outputs and their cycles."""
        await self.reset()
        start, rows, cycles = now(), [], []
        monitor = cocotb.start_soon(self._collect(start, rows, cycles))
        following = [cycle for cycle, _ in beats[1:]]
        for (cycle, ports), after in zip_longest(beats, following):
            await self._until(start + cycle)
            self._drive(ports)
            await self._until(start + cycle + 1)
            if after != cycle + 1:
                self._drive({})
        await self._until(now() + wait + 2)
        monitor.cancel()
        assert self._valid.value == 0, f"the valid output is stuck at {self._valid.value}"
        return rows, cycles

    async def each(self, inputs, latency, spacing=None, held=()):
        """One output for each of {port: words}, each exactly `latency` cycles after its input.

        An input lasts for one clock, unless it is `held`. A module that takes several clocks must
        hold its last output.
        """
        self._pulses = {*self._pulses, *inputs} - {*held}
        spacing = spacing or latency
        beats = [
            (n * spacing, {"in_valid": 1, **dict(zip(inputs, values, strict=True))})
            for n, values in enumerate(zip(*inputs.values(), strict=True))
        ]
        rows, cycles = await self.run(beats, latency)
        if len(cycles) == len(beats):  # otherwise the check of the rows says more
            assert cycles == [cycle + latency for cycle, _ in beats], f"latency is not {latency}"
        if rows and spacing > 1:
            assert rows[-1] == self._read_outputs(), "the result did not hold"
        return rows

    async def expect_reset_to_empty_it(self, latency, spacing):
        """Whichever stages are at work, nothing comes out after one clock of reset."""
        for wait in range(max(latency - spacing, 1), latency + 1):
            await self.reset()
            start = now()
            for cycle in range(0, wait - 1, spacing):
                await self._until(start + cycle)
                self._drive({"in_valid": 1})
                await self._until(start + cycle + 1)
                self._drive({})
            await self._until(start + wait - 1)
            await self.reset()
            assert self._valid.value == 0, f"a result outlived a reset in clock {wait}"
            silence = Timer(latency * CLOCK_NS, "ns")
            assert await First(silence, RisingEdge(self._valid)) is silence, "a result came later"

    def _read_outputs(self):
        codes = (code for port, fields in self._outputs for code in read(port, fields))
        return Row(codes, self._fields)

    def _drive(self, ports):
        for name, value in (dict.fromkeys(self._pulses, 0) | ports).items():
            if self._driven.get(name) != value:
                self._driven[name] = value
                self._block[name].value = int(value)

    async def _until(self, cycle):
        remaining = cycle - now()
        if remaining > 1:
            await Timer((remaining - 1) * CLOCK_NS + 1, "ns")
        if remaining > 0:
            await FallingEdge(self._block.clk)

    async def _collect(self, start, rows, cycles):
        while True:
            await RisingEdge(self._valid)
            await FallingEdge(self._block.clk)
            while read(self._valid, [BIT]) != [0]:
                rows.append(self._read_outputs())
                cycles.append(now() - start)
                await FallingEdge(self._block.clk)


async def flow_through(block, inputs, output, fields, latency):
    """For a block with no valid signals: a word of {port: words} a clock in, one a clock out."""
    rows, count = [], len(next(iter(inputs.values())))
    for cycle in range(count + latency):
        await FallingEdge(block.clk)
        if cycle >= latency:
            rows.append(read(output, fields))
        for name, values in inputs.items():
            getattr(block, name).value = values[min(cycle, count - 1)]
    return rows
