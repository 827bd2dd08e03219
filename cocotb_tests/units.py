"""Checks a user's unit, which has no ready port and may take any time over each input."""

import random

import cocotb
import numpy as np
from cocotb.triggers import Event, Timer

from cocotb_tests import unit_cases
from cocotb_tests.bench import CLOCK_NS, now
from cocotb_tests.golden import CFG, FORMATS, OWN, TOLERANCE, check, rows_of
from cocotb_tests.wires import Ports
from fxmodel.verification import models
from fxmodel.verification.mismatch import count_errors, first_wrong
from fxmodel.verification.parts import unit_of
from fxmodel.verification.sir import sir_of_compensator
from fxmodel.verification.verdict import record

PART = OWN["part"]
UNIT = unit_of(PART, CFG)
IS_FUNCTION = UNIT.takes == 1 and not UNIT.remembers
# Samples come no faster than the configured rate.
SPACING = CFG.hardware.clocks_per_sample if "d_i" in UNIT.inputs else 1
_PATIENCE = 100_000  # clocks
_SLACK = [TOLERANCE] * len(UNIT.outputs)
_MOST_VALUES, _MOST_CLOCKS = 1 << 15, 500_000  # of the sweep
_PROBE = 100


def modelled(codes):
    return np.array([*getattr(models, PART)(*codes, cfg=CFG).values()])


class UnitBench:
    def __init__(self, dut):
        self.ports = Ports(dut)
        self._in_valid, self._out_valid = self.ports["in_valid"], self.ports["out_valid"]
        self._inputs = [self.ports[name] for name in UNIT.inputs]
        self._outputs = [(self.ports[name], [word]) for name, word in UNIT.outputs.items()]
        self.rows, self.latency = [], 0
        self._due, self._asked, self._answered, self._tasks = 0, None, Event(), []
        self.idle()

    def idle(self):
        self._in_valid.set(0)
        for wire in self._inputs:
            wire.set(random.getrandbits(wire.bits))

    async def reset(self, clocks=2):
        for task in self._tasks:
            task.cancel()
        self.idle()
        self.ports["rst"].set(1)
        await self.ports.clocks(clocks)
        self.ports["rst"].set(0)
        self.rows, self._due, self._asked = [], 0, None
        self._tasks = [cocotb.start_soon(each()) for each in (self._collect, self._guard)]
        await self.ports.clocks(3)

    async def give(self, row, hold=True):
        self._in_valid.set(1)
        for wire, code in zip(self._inputs, row, strict=True):
            wire.set(code)
        await self.ports.edge
        self._in_valid.set(0)
        if not hold:
            self.idle()

    async def in_turn(self, codes, hold=True):
        """Each input waits for the answer to the one before, and for two clocks more."""
        rows = rows_of(codes)
        for first in range(0, len(rows), UNIT.takes):
            self._due += UNIT.gives
            for row in rows[first : first + UNIT.takes - 1]:
                await self.give(row)
                await self.ports.clocks(SPACING - 1 + (random.random() < 0.1))
            self._asked = now(), rows[first + UNIT.takes - 1]
            await self.give(self._asked[1], hold)
            if len(self.rows) < self._due:
                self._answered.clear()
                await self._answered.wait()
            took = now() - self._asked[0]
            self.latency, self._asked = max(self.latency, took), None
            await self.ports.clocks(max(SPACING - took, 0))
            self.idle()
            await self.ports.clocks(3)
            assert len(self.rows) == self._due, (
                f"out_valid was high in {len(self.rows)} clock(s) after {first + UNIT.takes} "
                f"input(s), expected {self._due}: it must be high for one clock with each output"
            )
        await self.drain()

    async def back_to_back(self, codes, gaps=0.0):
        for row in rows_of(codes):
            await self.give(row)
            await self.ports.clocks(SPACING - 1)
            if gaps and random.random() < gaps:
                self.idle()
                await self.ports.clocks(random.randint(1, 3))
        await self.drain()

    async def drain(self):
        await self.ports.clocks(2 * self.latency + 10)

    async def is_pipelined(self):
        """Whether it answers every input of a burst. An iterative unit drops most of them."""
        if not IS_FUNCTION:
            return False
        codes = unit_cases.anywhere(UNIT, 2 * _PROBE)[:, :_PROBE]
        await self.reset()
        await self.in_turn(codes[:, :20])
        await self.reset()
        await self.back_to_back(codes)
        return len(self.rows) >= codes.shape[1]

    def check(self, case, codes):
        expected = modelled(codes)
        record("errors", [*count_errors(rows_of(expected), self.rows, len(expected)).items()])
        # Of several inputs for one output, the last is shown. Each case has the others.
        shown = codes[:, UNIT.takes - 1 :: UNIT.takes].repeat(UNIT.gives, axis=1)
        inputs = UNIT.inputs, shown
        check(PART, case, expected, self.rows, fields=UNIT.outputs, inputs=inputs, slack=_SLACK)

    async def _collect(self):
        while True:
            await self.ports.edge
            if not self._out_valid.high():
                await self._out_valid.changed
                continue
            self.rows.append([wire.codes(word)[0] for wire, word in self._outputs])
            if len(self.rows) >= self._due:
                self._answered.set()

    async def _guard(self):
        while True:
            await Timer(_PATIENCE // 4 * CLOCK_NS + 1, "ns")
            if self._asked and now() - self._asked[0] >= _PATIENCE:
                given = ", ".join(map("{} = {}".format, UNIT.inputs, self._asked[1]))
                raise AssertionError(
                    f"timed out: no out_valid in {_PATIENCE:,} clocks, after {len(self.rows)} "
                    f"output(s); inputs {given}"
                )


async def corners_one_at_a_time(unit):
    """It plays on after a wrong value, so that the errors are all counted."""
    failures = []
    for case, codes in unit_cases.corners(PART).items():
        await unit.reset()
        await unit.in_turn(codes)
        if (PART, case) == ("compensator", "link") and len(unit.rows) == codes.shape[1]:
            exact = unit_cases.link()[1]
            record("sir", sir_of_compensator(CFG, codes[:4], exact, modelled(codes), unit.rows))
        try:
            unit.check(case, codes)
        except AssertionError as failure:
            failures.append(failure)
    if PART == "moments" and codes.shape[1] < 1 << CFG.estimator.memory:
        record("note", "The memory is too long for the test to reach its forgetting.")
    if failures:
        raise failures[0]


async def the_whole_range(unit):
    """A unit that answers every input of a burst must get each of them right."""
    pipelined = await unit.is_pipelined()
    clocks = SPACING if pipelined else max(unit.latency, SPACING) + 4
    count = min(_MOST_VALUES // (1 if pipelined else 2), _MOST_CLOCKS // clocks)
    codes = unit_cases.anywhere(UNIT, max(count if IS_FUNCTION else count // 8, 8 * UNIT.takes))
    if PART == "moments":  # the lowest code, for ever, would overflow them
        codes = np.maximum(codes, -FORMATS.addend.highest)
    await unit.reset()
    await (unit.back_to_back(codes, gaps=0.1) if pipelined else unit.in_turn(codes))
    if IS_FUNCTION:
        kind = "pipelined: it answers inputs" if pipelined else "iterative: it drops inputs"
        record("note", f"It was checked as {kind} that come {SPACING} clock(s) apart.")
    unit.check("back_to_back" if pipelined else "random", codes)


async def a_reset_drops_the_work_in_hand(unit):
    codes = unit_cases.anywhere(UNIT, 16 * UNIT.takes)[:, : 2 * UNIT.takes]
    await unit.reset()
    await unit.in_turn(codes)
    begun = rows_of(codes[:, ::-1])[: UNIT.takes]
    for wait in sorted({0, 1, 2, unit.latency // 2, *range(unit.latency)[-4:]}):
        for row in begun[: max(UNIT.takes // 2, 1)] if wait == 1 else begun:
            await unit.give(row)
            await unit.ports.clocks(SPACING - 1)
        await unit.ports.clocks(wait)
        await unit.reset(clocks=1)
        await unit.drain()
        assert not unit.rows, (
            f"out_valid rose after a reset that came {wait} clock(s) into its work"
        )
        await unit.in_turn(codes)
        unit.check("after_a_reset", codes)
    if IS_FUNCTION and SPACING == 1:
        codes, right = unit_cases.anywhere(UNIT, 2 * _PROBE)[:, :20], {}
        for hold in (True, False):
            await unit.reset()
            await unit.in_turn(codes, hold=hold)
            right[hold] = first_wrong(rows_of(modelled(codes)), unit.rows, _SLACK) is None
        if right[True] and not right[False]:
            record("note", "It is right only while its inputs are held until it answers.")


TESTS = (corners_one_at_a_time, the_whole_range, a_reset_drops_the_work_in_hand)
