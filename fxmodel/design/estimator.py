"""The estimator's clocks, from a block's or a frame's sums to the coefficients.

One design serves every rate. With clocks to spare, its products take turns on one adder and the
moments move a bit a clock. With few, every stage works on a job of its own, in wider digits.
"""

from dataclasses import dataclass

from fxmodel.design import Design
from fxmodel.design.schedule import shares
from fxmodel.design.tracking import tracking_for
from fxmodel.design.weigher import SHAPE_FRACTION

# Where the weigher's stages overlap, its shifts move this many bits a clock.
STRIDE = 4
_BOOTH = 2
_AROUND_A_TIMER = 2  # the clocks that load a serial unit, and that round its result
_MOMENTS_PIPELINE = 4
_WEIGHT_CHOICE = 4
_NARROW_MULTIPLIER = 16


@dataclass(frozen=True)
class Estimator:
    """All in clocks. A unit's own name is its latency."""

    design: Design
    shared: bool  # the weigher and the solve each have one job at a time, and one multiplier
    digit: int  # bits of each moment a clock

    @property
    def square_root(self) -> int:
        return 0 if self.design.method.regresses else self.design.formats.root.bits + 3

    @property
    def reciprocal(self) -> int:
        return self.design.formats.reciprocal.bits + 3

    @property
    def solve(self) -> int:
        return sum(self._solve_stages)

    @property
    def solve_period(self) -> int:
        return self.solve if self.shared else max(self._solve_stages)

    @property
    def weigher(self) -> int:
        return sum(self._weigher_stages) + 1 if self.design.method.in_blocks else 0

    @property
    def weigher_period(self) -> int:
        return self.weigher if self.shared else max(self._weigher_stages)

    @property
    def steps(self) -> int:
        """The digits of a moment."""
        return shares(self.design.formats.moments.bits, self.digit)

    @property
    def moments(self) -> int:
        """To the last digit."""
        fraction = max(term_shift(self.design), self.design.cfg.estimator.memory)
        return shares(fraction, self.digit) + self.steps + _MOMENTS_PIPELINE

    @property
    def normaliser(self) -> int:
        """From the last digit."""
        return self.digit + 2

    @property
    def contrast(self) -> int:
        return tracking_for(self.design).ratio_bits + 3

    @property
    def pass_period(self) -> int:
        """Between two passes of the moments. In tracking, the third needs the first's verdict."""
        period = max(self.moments, self.steps + self.digit)
        if not self.design.cfg.estimator.track:
            return period
        return max(period, self.contrast + 1, shares(self._to_verdict, 2))

    @property
    def tracker(self) -> int:
        """From the weigher to the solve, with or without tracking."""
        if self.design.cfg.estimator.track:
            return 2 * self.pass_period + self._to_verdict + 1
        return self.moments + self.normaliser

    @property
    def event_period(self) -> int:
        """Between two sets of sums."""
        passes = self.pass_period
        if self.design.cfg.estimator.track:  # the last look must outlast its comparison
            passes = 3 * passes + self.contrast * (self.digit == 1)
        if not self.design.method.in_blocks:
            return passes
        if self.shared:  # the normalised sums stay where they are until the last pass is over
            passes += self.weigher - (0 if scans(self.design) else self._weigher_stages[0])
        return max(passes, self.weigher_period)

    @property
    def update_period(self) -> int:
        """Between two that are solved. The mantissas may change some time before the next."""
        holds = self.solve if self.shared else self._solve_stages[0]
        if self.design.cfg.estimator.track:
            # A multiplier has done with its operands two clocks before its result.
            early = self.pass_period + self.contrast - 2
        else:
            early = self.steps * (self.digit == 1)
        return max(self.event_period, self.solve_period, holds + early)

    @property
    def latency(self) -> int:
        return self.weigher + self.tracker + self.solve

    @property
    def _to_verdict(self) -> int:
        return self.moments + self.normaliser + self.contrast

    @property
    def _solve_stages(self) -> tuple[int, ...]:
        formats = self.design.formats
        determinant = self._products(
            4 if self.design.method.regresses else 2, formats.mantissa.bits
        )
        quotients = self._products(2, formats.reciprocal.bits)
        return determinant, self.square_root, self.reciprocal, quotients

    @property
    def _weigher_stages(self) -> tuple[int, ...]:
        """The sums' shift, the products, and the logarithms with the choice."""
        formats = self.design.formats
        factor = max(formats.weight.bits, SHAPE_FRACTION + 4)
        return (
            self._justify(formats.sums.bits),
            self._products(4, factor if self.shared else shares(factor, _BOOTH))
            + (not self.shared),
            self._justify(formats.weight.bits + 2) + 2 + _WEIGHT_CHOICE,
        )

    def _products(self, count: int, steps: int) -> int:
        return (count if self.shared else 1) * (steps + 1) + 2

    def _justify(self, bits: int) -> int:
        stride = 1 if self.shared else STRIDE
        return max(shift // stride + shift % stride for shift in range(bits)) + _AROUND_A_TIMER


def estimators(design: Design) -> list[Estimator]:
    """Every size, the smallest first."""
    return [Estimator(design, shared, digit) for shared in (True, False) for digit in (1, 2, 4, 8)]


def scans(design: Design) -> bool:
    """Whether a shared weigher trades LUTs for flip-flops, in normalising its sums.

    That loses on the smallest parts, where each takes a cell, and those have narrow multipliers.
    """
    return design.formats.pair.bits > _NARROW_MULTIPLIER


def term_shift(design: Design) -> int:
    """The bits that the moments round from a block's normalised sums, before their gain."""
    formats = design.formats
    return (formats.weight.fraction - formats.addend.fraction) * design.method.in_blocks
