"""What each block of the core is built from. It follows the RTL, module by module."""

from fxmodel.area.inventory import Inventory
from fxmodel.design import Design
from fxmodel.design.formats import highest_gain
from fxmodel.design.sharing import q_layout
from fxmodel.design.timing import WEIGHER_DIGIT, Timing
from fxmodel.design.weigher import ENERGY_FRACTION, SHAPE_FRACTION

_OUTPUT_QUEUE_DEPTH = 16
_TRAINING_QUEUE_DEPTH = 8
# Fitted to synthesis: what does not grow with any word.
_CONTROL_LUTS, _CONTROL_REGISTERS = 420, 120
_TIMER_BITS = 8  # with the flags that pass along with it


class CoreInventory:
    def __init__(self, design: Design, timing: Timing, parts: Inventory) -> None:
        self._design, self._timing, self._parts = design, timing, parts
        self._formats, self._plans = design.formats, timing.sharing.schedules

    def count(self) -> None:
        design, formats = self._design, self._formats
        if design.table:
            self._projection()
        if "sample_sums" in self._plans:
            self._sums("sample_sums", formats.pair.bits)
        if design.method.in_blocks:
            self._weigher()
        if design.method.in_blocks and design.table:
            self._scheduler()
        self._moments()
        self._normaliser(3, formats.moments.bits, formats.mantissa.bits)
        self._solve()
        self._stream()
        self._parts.luts += _CONTROL_LUTS
        self._parts.registers += _CONTROL_REGISTERS

    def _projection(self) -> None:
        formats, parts, layout = self._formats, self._parts, q_layout(self._design)
        assert layout
        pairs, rom, row = 4 * formats.pair.bits, formats.rom.bits, formats.projected.bits
        parts.rom(layout.words, layout.word_bits)
        parts.add(0, 3 * _TIMER_BITS, 2 * _TIMER_BITS, layout.word_bits + 4 * _TIMER_BITS)
        for _ in range(layout.lanes):
            parts.memory(2 << layout.table.column_bits, pairs)
            parts.add(adders=rom, registers=(0 if parts.family.packs else pairs) + 4 * rom)
        factors = rom + int(layout.table.imag.min() == formats.rom.lowest), formats.pair.bits
        parts.products(self._plans["projection"], factors, formats.mac.bits, row, accumulates=True)
        parts.add(registers=4 * row)
        self._sums("frame_sums", row)

    def _sums(self, block: str, bits: int) -> None:
        differences = self._design.method.regresses
        self._parts.add(adders=4 * (bits + 1) * differences, registers=3 * bits)
        factors = bits + differences, bits
        self._parts.products(self._plans[block], factors, self._formats.sums.bits, accumulates=True)

    def _weigher(self) -> None:
        formats, parts = self._formats, self._parts
        bits, addend = formats.weight.bits, formats.addend.bits
        self._normaliser(4, formats.sums.bits, bits)
        for _ in range(3):
            self._serial_multiply(bits, bits, bits, WEIGHER_DIGIT)
        self._serial_multiply(ENERGY_FRACTION + 3, ENERGY_FRACTION + 3, SHAPE_FRACTION + 4)
        parts.add(adders=4 * bits + 5 * (SHAPE_FRACTION + 4), registers=11 * bits)
        for _ in range(2):
            self._normaliser(1, bits + 2, 0)
        scaled = bits + highest_gain(formats.weight)
        parts.add(
            12 * _TIMER_BITS, 3 * addend, 6 * scaled, 3 * (scaled + addend) + 16 * _TIMER_BITS
        )

    def _scheduler(self) -> None:
        sums = 4 * self._formats.sums.bits
        for depth in (self._timing.block_queue_depth, _TRAINING_QUEUE_DEPTH):
            self._parts.queue(depth, sums)
            self._parts.queue(depth, 4)
        self._parts.add(selectors=sums)

    def _moments(self) -> None:
        addend, total = self._formats.addend.bits, self._formats.moments.bits
        judged = 0 if self._design.method.in_blocks else addend
        self._parts.add(3 * (addend + total) + judged, 3 * addend, judged, 9 * addend + 3 * total)

    def _normaliser(self, count: int, bits: int, rounded: int) -> None:
        selectors = count * bits * (2 if self._design.method.in_blocks else 1)
        registers = count * (bits + rounded) + 2 * _TIMER_BITS
        self._parts.add(0, count * rounded + _TIMER_BITS, selectors + _TIMER_BITS, registers)

    def _solve(self) -> None:
        formats, parts = self._formats, self._parts
        mantissa, root, numerator = formats.mantissa.bits, formats.root.bits, formats.numerator.bits
        reciprocal = formats.reciprocal.bits
        for _ in range(4 if self._design.method.regresses else 2):
            self._serial_multiply(mantissa, mantissa, root)
        if self._design.method.regresses:
            parts.add(adders=mantissa + 2 * root, registers=root + 2 * numerator)
        else:
            parts.add(2 * root, root, root, 5 * root + 4 * numerator + _TIMER_BITS)
        parts.add(root, reciprocal, 0, 2 * (root + reciprocal + numerator) + _TIMER_BITS)
        for _ in range(2):
            self._serial_multiply(numerator, reciprocal + 1, formats.quotient.bits)

    def _serial_multiply(self, a: int, b: int, product: int, digit: int = 1) -> None:
        selectors = b + a * (2 * digit - 1)
        self._parts.add(a, product, selectors, 2 * a + b + product + _TIMER_BITS)

    def _stream(self) -> None:
        """The queues, the sequencer and the compensator."""
        formats, parts, timing = self._formats, self._parts, self._timing
        pair, coefficient, output = formats.pair.bits, formats.coefficient.bits, formats.output.bits
        parts.queue(timing.buffer_depth, 4 * pair + 3)
        parts.queue(timing.update_queue_depth, 2 * coefficient + 4)
        parts.queue(_OUTPUT_QUEUE_DEPTH, 2 * output + 2)
        parts.add(7 * pair, 0, 2 * coefficient, 12 * pair + 6 * coefficient)
        factors = pair + 1, coefficient
        parts.products(self._plans["compensator"], factors, formats.correction.bits, output)
