"""The oscillator gives the cosine and sine of the IF, by linear interpolation in a table."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fxmodel.design.downconverter.stage import Parameters, Parts, Rom, Stage, Tables, Word
from fxmodel.design.interval import Range
from fxmodel.design.schedule import Schedule, schedule
from fxmodel.words.arithmetic import Codes, Format

PHASE_BITS = 32
# 512 chords follow a sine to 2e-5, which keeps the oscillator's spurs near -100 dB.
SINE_ADDRESS_BITS = 9
SINE_OFFSET_BITS = 12
# With this many clocks it multiplies two bits at a time, in logic, and takes no multiplier.
SERIAL_CLOCKS = SINE_OFFSET_BITS // 2 + 2

_ENTRIES = 1 << SINE_ADDRESS_BITS


@dataclass(frozen=True)
class OscillatorDesign(Stage):
    name = "oscillator"
    widths = ("oscillator",)

    word: Format
    phase_step: int
    tunable: bool
    sample: Format  # it waits here for its carrier
    clocks: int

    @cached_property
    def sine(self) -> Codes:
        angles = 2 * np.pi * np.arange(_ENTRIES) / _ENTRIES
        return self.word.rom_codes(np.sin(angles) * (1 - self.word.step))

    @cached_property
    def slopes(self) -> Codes:
        return np.roll(self.sine, -1) - self.sine

    @property
    def slope(self) -> Format:
        return Format.holding(int(np.abs(self.slopes).max()), 0)

    @property
    def period(self) -> int:
        """In samples, of a fixed carrier whose every phase is in the table. Of any other, 0."""
        period = 2**PHASE_BITS // math.gcd(self.phase_step, 2**PHASE_BITS)
        return 0 if self.tunable or period > _ENTRIES else period

    @property
    def spacing(self) -> int:
        return SERIAL_CLOCKS if self.clocks >= SERIAL_CLOCKS else self._plan.slots

    @property
    def latency(self) -> int:
        if self.period:
            return 0
        if self.clocks >= SERIAL_CLOCKS:
            return 6 + SERIAL_CLOCKS
        return 2 + self._plan.slots + self._plan.latency(rounds=True)

    @property
    def tests(self) -> tuple[str, ...]:
        return () if self.period == 1 else ("carrier",) if self.period else (self.name,)

    def ranges(self) -> dict[str, Range]:
        return {self.name: Range.within(self.word, int(np.abs(self.sine).max()))}

    def tables(self) -> Tables:
        return {self.name: dict.fromkeys(("cosine", "sine"), self.word)}

    def parameters(self) -> Parameters:
        common: Parameters = {"PHASE_BITS": PHASE_BITS}
        common["PHASE_STEP"] = Word(PHASE_BITS, self.phase_step)
        if not self.tunable:
            common["CARRIER_PERIOD"] = self.period
        if self.period:
            return common
        return common | {
            "SINE_ADDRESS_BITS": SINE_ADDRESS_BITS,
            "SINE_OFFSET_BITS": SINE_OFFSET_BITS,
            "SINE_SLOPE_BITS": self.slope.bits,
            "OSCILLATOR_LATENCY": self.latency,
            "OSCILLATOR_IS_SERIAL": self.clocks >= SERIAL_CLOCKS,
        }

    def roms(self) -> dict[str, Rom]:
        if not self.period:
            rows = np.stack([self.sine, self.slopes], axis=1).tolist()
            meaning = "one turn of a sine as {rise to the next, value}"
            return {"sine_table": Rom(meaning, rows, [self.word, self.slope])}
        places = np.arange(self.period) * self.phase_step >> PHASE_BITS - SINE_ADDRESS_BITS
        rows = self.sine[np.add.outer(places, [_ENTRIES // 4, 0]) % _ENTRIES].tolist()
        carrier = Rom("one period of the carrier as {sine, cosine}", rows, [self.word] * 2)
        return {"carrier_table": carrier} if self.period > 1 else {}

    def count(self, parts: Parts) -> None:
        wave, slope, sample = self.word.bits, self.slope.bits, 2 * self.sample.bits
        if self.period:
            # Few of a short table's bits differ from one another.
            parts.rom(self.period, min(2 * wave, 2 * (self.period - 1)))
            return
        parts.add(PHASE_BITS + 2 * wave, PHASE_BITS, 0, 2 * (PHASE_BITS + wave + sample))
        for _ in range(self._plan.paths):
            parts.rom(_ENTRIES, wave + slope)
        factors = slope, SINE_OFFSET_BITS + 1
        if self.clocks >= SERIAL_CLOCKS:
            parts.add(2 * slope, 2 * slope, 2 * (3 * slope + factors[1]), 4 * sum(factors))
        else:
            parts.products(self._plan, factors, sum(factors), slope + 1)
        wait = self.latency - 1 - self.clocks
        parts.delay(2 * wave, max(wait - 1, 1))
        parts.delay(sample, max(wait, 0))

    @property
    def _plan(self) -> Schedule:
        return schedule(2, 1, self.clocks)
