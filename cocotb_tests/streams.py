"""Drives a module over AXI4-Stream, and checks what its ports give."""

import random

import cocotb
import numpy as np

from cocotb_tests.channels import Sink, Source, pauses
from cocotb_tests.golden import (
    ADC_CASES,
    CFG,
    DESIGN,
    DOWNCONVERTER,
    FORMATS,
    LAYOUT,
    OWN,
    PASSES_TLAST,
    TIMING,
    TOLERANCE,
    TOP_TIMING,
    check,
    fresh_rng,
    held_statuses,
    rows_of,
    sample_frames,
)
from cocotb_tests.wires import Ports
from fxmodel.design.downconverter.timing import downconverter_latency
from fxmodel.design.rate import keeps_rate
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.layout import COUNT
from fxmodel.verification.mismatch import UNKNOWN, count_errors
from fxmodel.verification.verdict import record
from fxmodel.words.packing import pack, unpack

CLOCKS = CFG.hardware.clocks_per_sample
DOWNCONVERTER_LATENCY = downconverter_latency(DOWNCONVERTER) if DOWNCONVERTER else 0
_LATENCY = max(TIMING.latency, TOP_TIMING.latency) + DOWNCONVERTER_LATENCY
# The clocks with no beat that count as a hang. Another design's latency may be anything.
PATIENCE = 4 * (_LATENCY + TOP_TIMING.period) + (20_000 if OWN else 200)
_SETTLING = 200 if OWN else 20  # for the status to follow, and for anything extra to show
_SAMPLE = ("tdata", "tuser", "tlast")
_STATUS_PORTS = ("estimate_gain", "estimate_phase", "low_energy", "out_of_range", "cut_short")


class Streams:
    """`inputs` and `outputs` name the tables of the vector set that the two ports carry."""

    def __init__(self, top, inputs="input", outputs="output"):
        self.top, self.inputs, self._outputs = top, inputs, outputs
        self.rng, self.ports = fresh_rng(), Ports(top)
        self.source = self.make_source()
        self.sink = Sink(self.ports, "m_axis_t", [f"m_axis_{name}" for name in _SAMPLE])
        self.accepted, self.delivered, self.statuses = self.source.times, self.sink.times, []
        self.source.pause_before_beat = lambda: CLOCKS - 1  # the configured rate, until `stall`
        self.ends = [self.source, self.sink]
        fields = enumerate(zip(_STATUS_PORTS, LAYOUT["status"].values(), strict=False))
        self._status = {name: (n, word) for n, (name, word) in fields if self.ports.has(name)}
        self._watcher, self._was_reset = None, False

    def make_source(self):
        return Source(self.ports, "s_axis_t", [f"s_axis_{name}" for name in _SAMPLE])

    @property
    def rows(self):
        formats = list(LAYOUT[self._outputs].values())[:-2]
        return [
            ([UNKNOWN] * len(formats) if data is None else unpack(data, formats))
            + [UNKNOWN if flag is None else flag for flag in flags]
            for data, *flags in self.sink.beats
        ]

    def stall(self, source, sink):
        """The share of the beats before which each side pauses. The rest come at once."""
        self.source.pause_before_beat = pauses(source, 2 * CLOCKS)
        self.sink.pause_before_beat = pauses(sink, 2)
        self.sink.pause = False

    async def reset(self):
        """A single clock of reset must be enough, even if a sample is offered during it."""
        await self.ports.edge
        for end in self.ends:
            end.stop()
        if self._watcher:
            self._watcher.cancel()
        self.ports["rst"].set(1)
        self.source.idle(valid=self._was_reset)
        await self.ports.edge
        self.ports["rst"].set(0)
        self.source.idle()
        self.statuses.clear()
        for end in self.ends:
            end.start()
        if self.ports.has("estimate_valid"):
            self._watcher = cocotb.start_soon(self._watch_status())
        self._was_reset = True

    def send(self, table):
        """The padding of each field is noise."""
        fields = list(LAYOUT[self.inputs].values())[:-2]
        word = DOWNCONVERTER.formats.adc if self.inputs == "adc" else FORMATS.input
        padding = pack([-1 << word.bits] * len(fields), fields)
        self.source.send(
            (pack(codes, fields) ^ padding & random.getrandbits(padding.bit_length()), user, last)
            for *codes, user, last in rows_of(table)
        )

    async def play(self, case):
        await self.reset()
        self.send(case.tables[self.inputs])
        await self.expect(case)

    async def until(self, end, count):
        """Wait until `count` beats have passed that end since the reset."""
        if not await end.reach(count, PATIENCE, self.source, self.sink):
            port = "s_axis_tready" if end is self.source else end.valid.name
            raise AssertionError(
                f"timed out: nothing moved for {PATIENCE:,} clocks, after {len(self.accepted)} "
                f"samples in and {len(self.delivered)} out; waiting for {port}"
                + (", which must not wait for tready" if self._sink_waits() else "")
            )

    async def settle(self):
        """Wait until all is in, and nothing more comes out."""
        await self.until(self.source, self.source.sent)
        seen = None
        while seen != len(self.delivered) and len(self.delivered) <= self.source.sent:
            seen = len(self.delivered)
            await self.ports.clocks(_SETTLING + TOP_TIMING.clocks + _LATENCY * PASSES_TLAST)
        await self.ports.edge

    async def expect(self, case):
        """Wait for the case's outputs, and check them and the status ports."""
        tables, fields = case.tables, LAYOUT[self._outputs]
        try:
            await self.until(self.sink, tables[self._outputs].shape[1])
            await self.settle()
            timeout = None
        except AssertionError as error:
            timeout = error
        rows = self.rows
        if self._outputs == "output":
            record("errors", [*count_errors(rows_of(tables["output"]), rows, 2).items()])
        if not timeout:
            self._expect_status(case)
        check(
            self._outputs, case.name, tables[self._outputs][:, : len(rows) if timeout else None],
            rows, sample_frames(case), fields=fields, slack=[TOLERANCE] * 2,
            inputs=(LAYOUT["input"], tables["input"]) if self._outputs == "output" else None,
        )  # fmt: skip
        if timeout:
            raise timeout

    async def expect_receiver_latency(self):
        """One training from the ADC, with no stall."""
        undrained = _LATENCY // CLOCKS * PASSES_TLAST
        samples = range((DESIGN.window + 2) * DOWNCONVERTER.decimate + undrained)
        codes = ADC_CASES[0].tables["adc"][:2].take(samples, axis=1, mode="wrap")
        await self.play(golden_case("one training", Stimulus(codes, np.array([0])), CFG))
        took = self.delivered[0] - self.accepted[0]
        built = DOWNCONVERTER if self.ports.has("s_axil_awvalid") else DOWNCONVERTER.untunable
        declared = downconverter_latency(built) + TOP_TIMING.latency
        # The other methods declare only a bound for their first output.
        exact = DESIGN.table and not DESIGN.method.in_blocks
        # So does a core that has one band in some receivers only.
        exact = exact and built.mixer.one_band == DOWNCONVERTER.mixer.one_band
        if keeps_rate(CFG) or not CFG.estimator.track:  # else the look-ahead waits for the solves
            assert took == declared if exact else took <= declared, (
                f"the latency is {took}, not {declared}"
            )

    async def expect_counters(self, case):
        """Another rounding may saturate at other samples, so a tolerance leaves them out."""
        for name, value in zip(LAYOUT["counters"], case.tables["counters"], strict=True):
            if name.endswith("saturations") and self.ports.has(name) and not TOLERANCE:
                got = [self.ports[name].codes([COUNT])]
                check("counters", case.name, [value], got, fields={name: COUNT})

    def _sink_waits(self):
        return not self.sink.ready.get() and not self.sink.valid.get()

    def _expect_status(self, case):
        """Each update, and that the last one holds."""
        if not (self._status or self._watcher):
            return
        fields = {name: word for name, (_, word) in self._status.items()} | {"estimate_valid": None}
        statuses, rows = case.tables["status"], [row for row, _ in self._status.values()]
        table = np.vstack([statuses[rows], np.ones(statuses.shape[1])])
        slack = [TOLERANCE * bool(word and word.bits > 1) for word in fields.values()]
        if self._watcher:
            check("status", case.name, table, self.statuses, fields=fields, slack=slack)
        last = held_statuses(case)[rows, -1:]
        if self._status:
            check("held status", case.name, last, [self._read_status()], fields=fields, slack=slack)

    def _read_status(self):
        return [self.ports[name].codes([word])[0] for name, (_, word) in self._status.items()]

    async def _watch_status(self):
        valid = self.ports["estimate_valid"]
        while True:
            await self.ports.edge
            if valid.high():
                self.statuses.append([*self._read_status(), 1])
                continue
            assert not self.statuses or self._read_status() == self.statuses[-1][:-1], (
                f"the held status changed in the clock after update {len(self.statuses) - 1}"
            )
            await valid.changed
