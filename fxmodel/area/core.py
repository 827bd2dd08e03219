"""What each module of the core is built from. It follows the RTL, module by module."""

from fxmodel.area.estimator import TIMER_BITS, EstimatorInventory
from fxmodel.area.inventory import Inventory
from fxmodel.design import Design
from fxmodel.design.sharing import q_layout
from fxmodel.design.timing import Timing

_OUTPUT_QUEUE_DEPTH = 16
_TRAINING_QUEUE_DEPTH = 8
# Fitted to synthesis: what does not grow with any word.
_CONTROL_LUTS, _CONTROL_REGISTERS = 420, 120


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
        if design.method.in_blocks and design.table:
            self._scheduler()
        EstimatorInventory(self._timing.estimator, self._parts).count()
        self._stream()
        self._parts.luts += _CONTROL_LUTS
        self._parts.registers += _CONTROL_REGISTERS

    def _projection(self) -> None:
        formats, parts, layout = self._formats, self._parts, q_layout(self._design)
        assert layout
        pairs, rom, row = 4 * formats.pair.bits, formats.rom.bits, formats.projected.bits
        parts.rom(layout.words, layout.word_bits)
        parts.add(0, 3 * TIMER_BITS, 2 * TIMER_BITS, layout.word_bits + 4 * TIMER_BITS)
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
        plan = self._plans[block]
        in_multipliers = self._parts.packs and plan.links == plan.slots == 1
        self._parts.products(plan, factors, self._formats.sums.bits, accumulates=not in_multipliers)

    def _scheduler(self) -> None:
        sums = 4 * self._formats.sums.bits
        for depth in (self._timing.block_queue_depth, _TRAINING_QUEUE_DEPTH):
            self._parts.queue(depth, sums)
            self._parts.queue(depth, 4)
        self._parts.add(selectors=sums)

    def _stream(self) -> None:
        """The queues, the sequencer and the compensator."""
        formats, parts, timing = self._formats, self._parts, self._timing
        pair, coefficient, output = formats.pair.bits, formats.coefficient.bits, formats.output.bits
        plan, one_band = self._plans["compensator"], timing.sharing.parts == 1
        stored = 2 * formats.input.bits if one_band else 4 * pair
        parts.queue(timing.buffer_depth, stored + 3)
        parts.queue(timing.update_queue_depth, 2 * coefficient + 4)
        parts.queue(_OUTPUT_QUEUE_DEPTH, 2 * output + 2)
        # The pair's adders, and those for (u + v) / 2 unless the multiplier makes it.
        adders = 1 if one_band else 4 if plan.steps > 2 else 7
        parts.add(adders * pair, 0, 2 * coefficient, 3 * stored + 6 * coefficient)
        parts.products(plan, (pair, coefficient), formats.correction.bits, output)
