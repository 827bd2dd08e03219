"""The equaliser is a real FIR on the Q rail, with I delayed to its centre tap."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from fxmodel.config import Config
from fxmodel.config.equaliser import TAP_LIMIT
from fxmodel.design.downconverter.stage import COUNTER, Conditioner, Parameters, Parts, Word
from fxmodel.design.interval import Range
from fxmodel.design.schedule import Schedule, schedule
from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Codes, Format
from fxmodel.words.packing import pack


@dataclass(frozen=True)
class EqualiserDesign(Conditioner):
    name = "equaliser"
    widths = ("equaliser",)
    absent: ClassVar[Parameters] = {
        "EQUALISER_TAPS": 0,
        "EQUALISER_PORT_BITS": 1,
        "EQUALISER_RESET": Word(1, 0),
    }

    taps: tuple[float, ...]
    tap: Format
    source: Format
    output: Format
    plan: Schedule

    @classmethod
    def configured(cls, cfg: Config, source: Format, clocks: int) -> Self | None:
        if (taps := cfg.equaliser.taps) is None:
            return None
        if cfg.downconverter.if_hz is None:
            raise FxmodelError(
                "the equaliser is part of the down-converter: set downconverter.if_hz, 0 for no IF"
            )
        # The source's range in finer steps: noise added to Q alone would look like a mismatch.
        finer = max(cfg.widths.equaliser - source.bits, 0)
        output = Format(source.bits + finer, source.fraction + finer)
        return cls(taps, tap_format(cfg), source, output, schedule(1, len(taps), clocks))

    @property
    def delay(self) -> int:
        return len(self.taps) // 2

    @property
    def latency(self) -> int:
        return 2 + self.plan.latency(saturates=True)

    @property
    def spacing(self) -> int:
        return self.plan.slots

    @property
    def tap_codes(self) -> Codes:
        return self.tap.rom_codes(np.array(self.taps))

    @property
    def loadable_bits(self) -> int:
        return len(self.taps) * self.tap.bits

    @property
    def largest_sum(self) -> int:
        """The registers can load any taps."""
        return len(self.taps) * self.tap.lowest * self.source.lowest

    @property
    def sum(self) -> Format:
        return Format.holding(self.largest_sum, self.tap.fraction + self.source.fraction)

    def ranges(self) -> dict[str, Range]:
        sums = Range.within(self.sum, self.largest_sum)
        return {f"{self.name}_sum": sums, self.name: sums.rounded(self.output, COUNTER)}

    def parameters(self) -> Parameters:
        packed = pack(self.tap_codes, [self.tap] * len(self.taps))
        return {
            "EQUALISER": self.tap,
            "EQUALISER_SUM": self.sum,
            "EQUALISER_TAPS": len(self.taps),
            "EQUALISER_PORT_BITS": self.loadable_bits,
            "EQUALISER_RESET": Word(self.loadable_bits, packed),
        }

    def count(self, parts: Parts) -> None:
        bits = self.source.bits
        parts.add(registers=(len(self.taps) + self.delay + 1) * bits + 2 * self.output.bits)
        parts.delay(bits, self.latency - 2)
        parts.products(self.plan, (bits, self.tap.bits), self.sum.bits, self.output.bits)


def tap_format(cfg: Config) -> Format:
    return Format(cfg.widths.equaliser, cfg.widths.equaliser - TAP_LIMIT.bit_length())
