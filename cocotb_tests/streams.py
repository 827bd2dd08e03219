"""Drives a top level over AXI4-Stream, and watches its ports."""

import logging
from itertools import count

import cocotb
import numpy as np
from cocotb.triggers import (
    ClockCycles,
    FallingEdge,
    RisingEdge,
    SimTimeoutError,
    Timer,
    with_timeout,
)
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from cocotb_tests.bench import CLOCK_NS, now, read, start_clock
from cocotb_tests.golden import (
    ADC_CASES,
    CFG,
    DESIGN,
    DOWNCONVERTER,
    FORMATS,
    LAYOUT,
    TIMING,
    TOP_TIMING,
    check,
    fresh_rng,
    sample_frames,
)
from fxmodel.design.downconverter.timing import downconverter_latency
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.layout import BIT, COUNT
from fxmodel.words.packing import pack, unpack

DOWNCONVERTER_LATENCY = downconverter_latency(DOWNCONVERTER) if DOWNCONVERTER else 0


def stalls(rng, share, longest=40):
    """Pauses for about `share` of the clocks: single ones, and now and then a long run."""
    for _ in count():
        yield from (rng.random(rng.integers(1, 200)) < share).tolist()
        yield from [True] * int(rng.integers(longest) * share)


class Streams:
    """`inputs` and `outputs` name the tables of the vector set that the two ports carry."""

    def __init__(self, top, inputs="input", outputs="output"):
        self.top, self._inputs, self._outputs = top, inputs, outputs
        self.rng = fresh_rng()
        self.accepted, self.delivered, self.rows, self.statuses = [], [], [], []
        top.rst.value = 1
        start_clock(top)
        source_bus, sink_bus = (
            AxiStreamBus.from_prefix(top, name) for name in ("s_axis", "m_axis")
        )
        logging.getLogger(f"cocotb.{top._name}").setLevel(logging.ERROR)
        self.source = AxiStreamSource(source_bus, top.clk, top.rst, byte_lanes=1)
        self.sink = AxiStreamSink(sink_bus, top.clk, top.rst, byte_lanes=1)
        self._has_status = hasattr(top, "estimate_gain")
        self._watcher = None

    def stall(self, source, sink):
        for side, share in ((self.source, source), (self.sink, sink)):
            side.set_pause_generator(stalls(self.rng, share) if share else None)
            side.pause = False

    async def reset(self):
        """A single clock of reset must be enough, even if a sample is offered during it."""
        if self._watcher:
            self._watcher.cancel()
        await FallingEdge(self.top.clk)
        self.top.rst.value = 1
        self.source.clear()
        await Timer(1, "ns")  # by now the source has let go of the bus
        self.top.s_axis_tvalid.value = self.top.s_axis_tuser.value = int(bool(self._watcher))
        await FallingEdge(self.top.clk)
        self.top.rst.value = self.top.s_axis_tvalid.value = 0
        self.sink.clear()
        for seen in (self.accepted, self.delivered, self.rows, self.statuses):
            seen.clear()
        self._watcher = cocotb.start_soon(self._watch())
        await FallingEdge(self.top.clk)

    def send(self, table):
        formats = list(LAYOUT[self._inputs].values())[:-2]
        for packet in np.split(table, np.flatnonzero(table[-1])[:-1] + 1, axis=1):
            data = [pack(row, formats) for row in packet[:-2].T.tolist()]
            self.source.send_nowait(AxiStreamFrame(data, tuser=packet[-2].tolist()))

    async def play(self, case):
        await self.reset()
        self.send(case.tables[self._inputs])
        await self.expect(case)

    async def expect(self, case):
        """Wait for the case's outputs, and check them and the status ports."""
        tables = case.tables
        work = tables[self._inputs].shape[1] * TIMING.clocks + TOP_TIMING.latency
        work += (tables["status"].shape[1] + 1) * TOP_TIMING.period
        patience = 10 * (work + DOWNCONVERTER_LATENCY * 2 * tables["input"][-1].sum())
        try:
            await with_timeout(self._drain(tables[self._outputs]), int(patience) * CLOCK_NS, "ns")
            await Timer(20 * CLOCK_NS, "ns")  # nothing more may come
        except SimTimeoutError:
            cocotb.log.error("timed out after %d clocks", patience)
        if self._has_status:
            check("status", case.name, tables["status"], self.statuses)
        check(self._outputs, case.name, tables[self._outputs], self.rows, sample_frames(case))

    async def expect_receiver_latency(self):
        """One training from the ADC, with no stall."""
        samples = range((DESIGN.window + 2) * DOWNCONVERTER.decimate)
        codes = ADC_CASES[0].tables["adc"][:2].take(samples, axis=1, mode="wrap")
        await self.play(golden_case("one training", Stimulus(codes, np.array([0])), CFG))
        early = DOWNCONVERTER_LATENCY + TOP_TIMING.latency - (self.delivered[0] - self.accepted[0])
        # The other methods declare only a bound for their first output.
        assert early == 0 if DESIGN.table and not DESIGN.method.in_blocks else early >= 0

    async def expect_counters(self, case):
        await ClockCycles(self.top.clk, 1)
        for name, value in zip(LAYOUT["counters"], case.tables["counters"], strict=True):
            if hasattr(self.top, name):
                check(name, case.name, [value], [read(getattr(self.top, name), [COUNT])])

    async def _drain(self, table):
        for _ in range(table[-1].sum()):
            await self.sink.recv()

    async def _watch(self):
        top, edge = self.top, RisingEdge(self.top.clk)
        formats = list(LAYOUT[self._outputs].values())
        waiting = None
        while True:
            await edge
            # bool() of an X raises, which fails the test.
            if bool(top.s_axis_tready.value) and top.s_axis_tvalid.value:
                self.accepted.append(now())
            beat = None
            if top.m_axis_tvalid.value:
                beat = f"{top.m_axis_tlast.value}{top.m_axis_tuser.value}{top.m_axis_tdata.value}"
            assert waiting in (None, beat), "the output changed while it was stalled"
            waiting = None if top.m_axis_tready.value else beat
            if beat and not waiting:
                self.rows.append("X" if beat.strip("01") else unpack(int(beat, 2), formats))
                self.delivered.append(now())
            if self._has_status and top.estimate_valid.value:
                estimate = (
                    read(port, [FORMATS.coefficient])
                    for port in (top.estimate_gain, top.estimate_phase)
                )
                flags = (
                    read(port, [BIT]) for port in (top.low_energy, top.out_of_range, top.cut_short)
                )
                self.statuses.append([code for codes in (*estimate, *flags) for code in codes])
