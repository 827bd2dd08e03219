"""The passband, and the sizes of transform that suit it."""

from dataclasses import dataclass

from fxmodel.design.downconverter import PHASE_BITS, DownconverterDesign
from fxmodel.words.arithmetic import Reals

_BINS_IN_THE_PASSBAND = 32
_FINER = 8  # short transforms fit the gaps between bursts, and long ones part narrow signals


@dataclass(frozen=True)
class Band:
    """In cycles a decimated sample."""

    centre: float  # the IF
    edge: float

    @classmethod
    def of(cls, downconverter: DownconverterDesign) -> "Band":
        cycles = (downconverter.phase_step / 2**PHASE_BITS + 0.5) % 1 - 0.5
        return cls(
            cycles * downconverter.decimate, downconverter.passband_edge * downconverter.decimate
        )

    @property
    def short_transform(self) -> int:
        return min(1 << int(_BINS_IN_THE_PASSBAND / 2 / self.edge).bit_length(), 1024)

    @property
    def long_transform(self) -> int:
        return _FINER * self.short_transform

    @property
    def stretch(self) -> int:
        return 4 * self.long_transform

    def scaled(self, cycles: Reals) -> Reals:
        """Offsets from the IF as frequencies at the ADC, with the far edge at one."""
        return (self.centre + cycles) / (abs(self.centre) + self.edge)
