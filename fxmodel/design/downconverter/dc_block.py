"""The constants of dc_block, which takes the running mean away from the ADC's samples."""

from dataclasses import dataclass

from fxmodel.words.arithmetic import Format

STUCK_BITS = 4  # a sample that has been repeated 2**4 times is no signal
# A long memory has a wide total, so its loop is given time. A short one would ring with that lag.
_LONG_MEMORY_BITS = 12
_LAG_BITS = 5


@dataclass(frozen=True)
class DcBlockDesign:
    memory_bits: int  # the mean is exact up to 2**memory_bits samples, and then forgets as slowly
    source: Format
    output: Format

    @property
    def lag_bits(self) -> int:
        """What it forgets is the mean of 2**lag_bits samples ago."""
        return _LAG_BITS if self.memory_bits >= _LONG_MEMORY_BITS else 0

    @property
    def memory(self) -> int:
        return 1 << self.memory_bits

    @property
    def lag(self) -> int:
        return 1 << self.lag_bits

    @property
    def total(self) -> Format:
        """A bit is spare, since a mean at the rail can overshoot it by a code."""
        return Format(self.output.bits + self.memory_bits + 1, self.output.fraction)
