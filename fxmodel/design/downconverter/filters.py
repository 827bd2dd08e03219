"""The low-pass filters in a row, and how each spreads its work over clocks and multipliers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fxmodel.design.downconverter.cascade import FilterStage
from fxmodel.design.downconverter.mixer import CHANNELS, MixerDesign
from fxmodel.design.downconverter.stage import COUNTER, Parameters, Parts, Rom, Stage, Word
from fxmodel.design.interval import Range
from fxmodel.design.schedule import Schedule, schedule, shares
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import pack

_MULTIPLIER_BITS = 18  # an ECP5's
_TO_FIRST_PAIR = 5
_NARROWING = 2
_LONGEST_LINE_OF_REGISTERS = 4
_LUT_RAM_DEPTH, _BLOCK_RAM_DEPTH = 64, 512
_INTEGER = Format(32)


@dataclass(frozen=True)
class FilterPlan:
    """`plan` spreads a filter's channels, and its taps in groups of `paired`, over multipliers."""

    stage: FilterStage
    plan: Schedule
    in_turns: int  # the beats in which a sample's channels come
    first_place: int  # of the stream's first sample among those of one output
    early: int  # outputs that are centred before the stream
    is_last: bool
    spare_ram: bool  # a deep history takes the block RAM that the oscillator does not need

    @property
    def steps(self) -> int:
        """The pairs of samples that a multiplier takes for each channel."""
        return self.plan.steps * self.stage.paired

    @property
    def splits(self) -> bool:
        """Whether the sum of a pair is just one bit too wide for a multiplier."""
        return self.stage.source.bits == _MULTIPLIER_BITS

    @property
    def summing(self) -> int:
        return 2 + self.splits + (self.plan.links - 1).bit_length()

    @property
    def latency(self) -> int:
        return _TO_FIRST_PAIR + self.plan.turns * self.steps + self.summing + 1 + self.is_last

    def parameters(self) -> dict[str, int]:
        stage, low_pass = self.stage, self.stage.low_pass
        return {
            "FACTOR": low_pass.factor,
            "REACH": low_pass.reach,
            "FIRST_PLACE": self.first_place,
            "TURNS": self.plan.turns,
            "LINKS": self.plan.links,
            "STEPS": self.steps,
            "SUM_BITS": stage.sum.bits,
            "SHIFT": stage.sum.fraction - stage.output.fraction,
            "HALF_SHIFT": low_pass.word.fraction - 1 if low_pass.half_band else 0,
        }

    def rom(self) -> Rom:
        low_pass, links = self.stage.low_pass, self.plan.links
        taps = np.pad(low_pass.multiplied, (0, links * self.steps - len(low_pass.multiplied)))
        rows = taps.reshape(links, self.steps).T.tolist()
        return Rom("every link's tap, for each step", rows, [low_pass.word] * links)

    def count(self, parts: Parts) -> None:
        stage, plan, steps = self.stage, self.plan, self.steps
        low_pass, bits, tap = stage.low_pass, stage.source.bits, stage.low_pass.word.bits
        inner = 2 * len(low_pass.multiplied) - (not low_pass.half_band) - (plan.links - 1) * steps
        self._count_history((steps + stage.paired, inner + stage.paired), parts)
        if low_pass.half_band:
            self._count_history((low_pass.reach + 1,), parts)
            parts.delay(plan.paths * bits, max(self.summing - steps + 1, 0))
        if steps > 1:
            parts.rom(steps, plan.links * tap)
        parts.add(adders=2 * steps.bit_length() + 8, registers=3 * steps.bit_length() + 30)
        for _ in range(plan.paths):
            self._count_path(parts)

    def _count_path(self, parts: Parts) -> None:
        stage, plan, steps, packs = self.stage, self.plan, self.steps, parts.packs
        bits, tap, total = stage.source.bits, stage.low_pass.word.bits, stage.sum.bits
        # A DSP48 takes the pair's sum, and one more adder: a link's own, or one of the tree's.
        free = 0 if self.splits else plan.links // 2
        added = plan.links - 1 + (steps > 1 or stage.low_pass.half_band)
        added -= packs * (free + (plan.links == 1 and not self.splits) * added)
        for _ in range(plan.links):
            parts.products(schedule(1, 1, 1), (bits + 1 - self.splits, tap), 0)
            parts.add(adders=bits * (self.splits or not packs), registers=total * (not packs))
            if self.splits:
                parts.add(adders=total * (not packs), registers=tap + total * (not packs))
        parts.add(added * total, 0, total * (steps > 1 and added > 0), added * total)
        out = stage.output.bits
        parts.add(0, out, out * self.is_last + bits, (1 + self.is_last * plan.turns) * out)
        line, passed = plan.steps * steps * plan.turns, 2 * (plan.links - 1) * bits
        if line <= _LONGEST_LINE_OF_REGISTERS:
            parts.add(registers=line * passed)
        elif passed:
            parts.memory(line - 1, passed)
            parts.add(adders=2 * line.bit_length(), registers=passed + 2 * line.bit_length())

    def _count_history(self, spans: tuple[int, ...], parts: Parts) -> None:
        """Each port's RAM holds more samples than its span."""
        turns, word = self.plan.turns, self.plan.paths * self.stage.source.bits
        parts.add(adders=4, registers=10)
        if self.in_turns == 1:
            parts.add(selectors=word * (turns - 1) // 2, registers=word * turns)
        for span in spans:
            place = span.bit_length()
            deep = self.spare_ram and len(spans) > 1 and turns << place > _LUT_RAM_DEPTH
            parts.memory(max(turns << place, _BLOCK_RAM_DEPTH * deep), word)
            parts.add(adders=2 * place, registers=word + 2 * place + 6)


@dataclass(frozen=True, eq=False)
class FiltersDesign(Stage):
    name = "cascade"
    widths = ("fir", "input")

    filters: tuple[FilterStage, ...]
    mixer: MixerDesign
    clocks: int

    @cached_property
    def plans(self) -> list[FilterPlan]:
        """There are none if nothing is filtered: the samples are then only narrowed."""
        plans, clocks, early, turns = [], self.clocks, 0, self.mixer.spacing
        spare_ram = self.mixer.oscillator.period > 0
        for stage in self.filters if self.delay else ():
            factor, reach = stage.low_pass.factor, stage.low_pass.reach
            clocks *= factor
            # One band keeps the links and steps of two, so that one table of taps serves both.
            plan = schedule(len(CHANNELS), reach, clocks // stage.paired)
            taken = min(plan.turns, self.mixer.channels)
            plan = replace(plan, paths=self.mixer.channels // taken, turns=taken)
            in_turns, turns = turns if turns == taken else 1, taken
            # An output's samples begin at the stream's first, and the early ones come before that.
            first_place, early = -early % factor, shares(early, factor) + reach - 1
            is_last = stage is self.filters[-1]
            plans.append(FilterPlan(stage, plan, in_turns, first_place, early, is_last, spare_ram))
        return plans

    @property
    def delay(self) -> int:
        delay = 0
        for stage in reversed(self.filters):
            delay = delay * stage.low_pass.factor + len(stage.low_pass.taps) // 2
        return delay

    @property
    def latency(self) -> int:
        return sum(plan.latency for plan in self.plans) or _NARROWING

    @property
    def spacing(self) -> int:
        spacing, factor = 1, 1
        for each in self.plans:
            factor *= each.stage.low_pass.factor
            spacing = max(spacing, shares(each.plan.turns * each.steps, factor))
        return spacing

    @property
    def tests(self) -> tuple[str, ...]:
        return ("fir", self.name) if len(self.plans) > 1 else (self.name,)

    def name_of(self, stage: FilterStage) -> str:
        """Among the nodes. The last filter is "fir", and those before it are numbered from 1."""
        return "fir" if stage is self.filters[-1] else f"fir{self.filters.index(stage) + 1}"

    def ranges(self) -> dict[str, Range]:
        nodes = {}
        for stage in self.filters:
            name, taps = self.name_of(stage), stage.low_pass.multiplied
            nodes[name] = Range(stage.low_pass.word, int(taps.min()), int(taps.max()))
            total = nodes[f"{name}_sum"] = Range.within(stage.sum, stage.peak)
            if stage is self.filters[-1]:
                nodes["input"] = total.rounded(stage.output, COUNTER)
            else:
                nodes[f"{name}_output"] = total.rounded(stage.output)
        return nodes

    def parameters(self) -> Parameters:
        if not self.plans:
            return {"STAGES": 0, "EARLY_OUTPUTS": 0, "STAGE_TURNS": Word(_INTEGER.bits, 1)}
        found: Parameters = {
            "STAGES": len(self.plans),
            "EARLY_OUTPUTS": self.plans[-1].early,
            "FIR_BITS": self.filters[0].low_pass.word.bits,
            "SPLITS_PAIRS": int(self.plans[0].splits),
        }
        each = [plan.parameters() for plan in self.plans]
        for name in each[0]:
            packed = pack((stage[name] for stage in each), [_INTEGER] * len(each))
            found[f"STAGE_{name}"] = Word(_INTEGER.bits * len(each), packed)
        return found

    def roms(self) -> dict[str, Rom]:
        return {f"tap_table_{number}": plan.rom() for number, plan in enumerate(self.plans)}

    def count(self, parts: Parts) -> None:
        for plan in self.plans:
            plan.count(parts)
        if not self.plans:
            narrowed = self.mixer.channels * self.filters[-1].output.bits
            parts.add(0, narrowed, narrowed, 2 * narrowed)
