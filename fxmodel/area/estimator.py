"""What the estimator is built from, from the sums to the coefficients, module by module."""

from fxmodel.area.inventory import Inventory
from fxmodel.design.estimator import Estimator, scans
from fxmodel.design.tracking import tracking_for
from fxmodel.design.weigher import SHAPE_FRACTION

TIMER_BITS = 8  # with the flags that pass along with it


class EstimatorInventory:
    def __init__(self, estimator: Estimator, parts: Inventory) -> None:
        self._estimator, self._design, self._parts = estimator, estimator.design, parts
        self._formats, self._overlaps = estimator.design.formats, not estimator.shared

    def count(self) -> None:
        formats, digit = self._formats, self._estimator.digit
        if self._design.method.in_blocks:
            self._weigher()
        else:
            self._parts.add(registers=3 * formats.sums.bits)
        self._moments()
        self._parts.add(registers=3 * (formats.mantissa.bits + digit))
        self._justify(3, formats.mantissa.bits + digit, formats.mantissa.bits, int(digit > 1))
        if self._design.cfg.estimator.track:
            self._tracker()
        self._solve()

    def _weigher(self) -> None:
        bits, strides = self._formats.weight.bits, 1 + self._overlaps
        self._justify(4, self._formats.sums.bits, bits, strides)
        self._parts.add(registers=4 * bits * (self._estimator.shared and scans(self._design)))
        self._multiply(4, (bits, bits), bits, booth=self._overlaps)
        self._parts.add(adders=4 * bits + 5 * (SHAPE_FRACTION + 4), registers=5 * bits)
        for _ in range(2):
            self._justify(1, bits + 2, 0, strides)
        choice = 12 * TIMER_BITS
        self._parts.add(choice, 0, choice // 2, choice + 9 * bits * self._overlaps)

    def _moments(self) -> None:
        estimator, parts = self._estimator, self._parts
        term = self._formats.weight if self._design.method.in_blocks else self._formats.sums
        settings, digits = self._design.cfg.estimator, 3 * estimator.digit
        parts.memory((1 + settings.track) << (estimator.steps - 1).bit_length(), digits)
        parts.delay(digits, settings.memory // estimator.digit)
        counters = 4 * TIMER_BITS + settings.memory
        parts.add(2 * digits + counters, 0, 3 * term.bits + 4 * digits, 7 * digits + counters)

    def _tracker(self) -> None:
        bits = self._formats.mantissa.bits
        self._parts.delay(2, tracking_for(self._design).ratio_bits)
        control = 6 * TIMER_BITS
        self._parts.add(3 * bits + control, 0, 2 * bits + control, 6 * bits + control)

    def _solve(self) -> None:
        formats, parts, regresses = self._formats, self._parts, self._design.method.regresses
        mantissa, root, numerator = formats.mantissa.bits, formats.root.bits, formats.numerator.bits
        reciprocal = formats.reciprocal.bits
        self._multiply(4 if regresses else 2, (mantissa, mantissa), root)
        if regresses:
            parts.add(adders=mantissa + 2 * root, registers=mantissa)
        else:
            parts.add(2 * root, root, root, 4 * root + TIMER_BITS)
        parts.add(root, reciprocal, 0, 2 * (root + reciprocal) + TIMER_BITS)
        parts.add(registers=(4 if regresses else 8) * numerator * self._overlaps)
        self._multiply(2, (numerator, reciprocal), formats.quotient.bits)

    def _justify(self, count: int, bits: int, rounded: int, strides: int) -> None:
        selectors, registers = count * bits * strides, count * (bits + rounded)
        self._parts.add(0, count * rounded + TIMER_BITS, selectors, registers + 2 * TIMER_BITS)

    def _multiply(
        self, count: int, factors: tuple[int, int], product: int, booth: bool = False
    ) -> None:
        a, b = factors
        adders = count if self._overlaps else 1
        selectors = count * (a * (1 + booth) + b)
        registers = adders * a + count * product + 2 * TIMER_BITS
        self._parts.add(adders * a + TIMER_BITS, adders * product, selectors, registers)
