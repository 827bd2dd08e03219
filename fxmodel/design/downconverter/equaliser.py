"""The equaliser's constants: a real FIR on the Q rail, with I delayed to its centre tap."""

from dataclasses import dataclass

import numpy as np

from fxmodel.config import Config
from fxmodel.config.equaliser import TAP_LIMIT
from fxmodel.design.schedule import schedule
from fxmodel.words.arithmetic import Codes, Format


@dataclass(frozen=True)
class EqualiserDesign:
    taps: tuple[float, ...]
    tap: Format
    source: Format
    clocks: int  # for each sample

    @property
    def delay(self) -> int:
        """In samples."""
        return len(self.taps) // 2

    @property
    def latency(self) -> int:
        """In clocks, from the sample that completes an output."""
        return 1 + schedule(1, len(self.taps), self.clocks).latency(saturates=True)

    @property
    def multipliers(self) -> int:
        return schedule(1, len(self.taps), self.clocks).multipliers

    @property
    def tap_codes(self) -> Codes:
        return self.tap.rom_codes(np.array(self.taps))

    @property
    def largest_sum(self) -> int:
        """The registers can load any taps."""
        return len(self.taps) * self.tap.lowest * self.source.lowest

    @property
    def sum(self) -> Format:
        return Format.holding(self.largest_sum, self.tap.fraction + self.source.fraction)

    @property
    def output(self) -> Format:
        """The source's range in finer steps: noise added to Q alone would look like a mismatch."""
        finer = max(self.tap.bits - self.source.bits, 0)
        return Format(self.source.bits + finer, self.source.fraction + finer)


def tap_format(cfg: Config) -> Format:
    return Format(cfg.widths.equaliser, cfg.widths.equaliser - TAP_LIMIT.bit_length())


def equaliser_for(cfg: Config, source: Format) -> EqualiserDesign | None:
    """For samples in the format `source`. None where the configuration has no equaliser."""
    taps, clocks = cfg.equaliser.taps, cfg.hardware.clocks_per_sample
    return None if taps is None else EqualiserDesign(taps, tap_format(cfg), source, clocks)
