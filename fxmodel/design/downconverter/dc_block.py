"""dc_block takes the running mean away from the ADC's samples."""

import math
from dataclasses import dataclass
from typing import Self

from fxmodel.config import Config
from fxmodel.config.downconverter import Downconverter
from fxmodel.design.downconverter.stage import COUNTER, Conditioner, Parameters, Parts
from fxmodel.design.interval import Range
from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Format

STUCK_BITS = 4  # a sample that has been repeated 2**4 times is no signal
_LONGEST_SHORT_MEMORY = 8
_LONGEST_LAG = 32
_LAGS_A_MEMORY = 64  # a longer lag would shorten the time constant by over 2%
# The notch's corner, as a share of the way to the passband's near edge: 1 dB is lost there.
_NEAR_EDGE = 0.5
# With no IF the notch lies inside the passband, and these are shares of that.
_WIDE, _TOO_WIDE = 0.01, 0.25


@dataclass(frozen=True)
class DcBlockDesign(Conditioner):
    name = "dc_block"

    memory_bits: int
    source: Format
    output: Format
    clocks: int

    @classmethod
    def configured(cls, cfg: Config, source: Format, clocks: int) -> Self | None:
        if not cfg.downconverter.dc_block:
            return None
        # The mean has more fraction bits than the ADC, or up to half a code of DC would stay.
        bits = max(source.bits, cfg.widths.mixer)
        return cls(cfg.downconverter.dc_memory, source, Format(bits, bits - 1), clocks)

    @property
    def memory(self) -> int:
        return 1 << self.memory_bits

    @property
    def is_long(self) -> bool:
        """A long memory would be slow to settle from zero, so it starts with exact means."""
        return self.memory_bits > _LONGEST_SHORT_MEMORY

    @property
    def lag(self) -> int:
        """It forgets the mean of this many samples ago, which gives a wide total's loop time."""
        return min(self.memory // _LAGS_A_MEMORY, _LONGEST_LAG) if self.is_long else 1

    @property
    def total(self) -> Format:
        """A bit is spare, since a mean at the rail can overshoot it by a code."""
        return Format(self.output.bits + self.memory_bits + 1, self.output.fraction)

    @property
    def spacing(self) -> int:
        """With two clocks, a long memory's rails take turns."""
        return min(self.clocks, 2)

    @property
    def latency(self) -> int:
        return 6 + self.spacing if self.is_long else 3

    def check(self, centre: float, reach: float) -> str | None:
        corner = 1 / (2 * math.pi * self.memory)
        allowed = _NEAR_EDGE * (centre - reach) if centre else _WIDE * reach
        if corner <= allowed or self.memory_bits >= Downconverter.dc_memory:
            return None
        enough = min(math.ceil(-math.log2(2 * math.pi * allowed)), Downconverter.dc_memory)
        if centre:
            lost_db = 10 * math.log10(1 + (corner / (centre - reach)) ** 2)
            harm = f"{lost_db:.1f} dB from the passband's near edge"
        else:
            harm = f"the middle {min(corner / reach, 1):.0%} of the passband"
        message = f"downconverter.dc_memory = {self.memory_bits} takes {harm}: raise it to {enough}"
        if corner > (centre or _TOO_WIDE * reach):
            raise FxmodelError(message)
        return f"{message}."

    def ranges(self) -> dict[str, Range]:
        # The mean is an average with no negative weight, but for the bits that it drops.
        mean = -self.output.lowest + 1
        return {
            "dc_total": Range.within(self.total, mean * self.memory),
            self.name: Range(self.output, -2 * mean, 2 * mean, COUNTER),
        }

    def parameters(self) -> Parameters:
        return {
            "DC_MEMORY_BITS": self.memory_bits,
            "DC_IS_LONG": self.is_long,
            "DC_LAG_BITS": self.lag.bit_length() - 1,
            "DC_STUCK_BITS": STUCK_BITS,
            "DC_TOTAL_BITS": self.total.bits,
        }

    def count(self, parts: Parts) -> None:
        total, mean, adc = self.total.bits, self.output.bits + 1, self.source.bits
        parts.add(adders=adc + 2 * STUCK_BITS, registers=2 * (adc + total + mean) + 12)
        if not self.is_long:
            parts.add(2 * (total + mean), 0, 2 * mean, 2 * mean)
            return
        paths = 2 // self.spacing
        for _ in range(paths):
            parts.add(total + 2 * mean, 0, mean * (self.memory_bits // 4 + 5), 3 * mean)
            parts.delay(adc, 4)
        parts.memory(self.lag * self.spacing, paths * mean)
        parts.add(self.memory_bits + 12, 0, adc * (2 - paths), (4 - paths) * mean + 40)
