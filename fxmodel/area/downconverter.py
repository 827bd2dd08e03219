"""What `fxmodel_downconverter` is built from."""

from fxmodel.area.inventory import Area, Inventory
from fxmodel.design.downconverter import (
    PHASE_BITS,
    SINE_OFFSET_BITS,
    DownconverterDesign,
    timing,
)
from fxmodel.design.downconverter.dc_block import DcBlockDesign
from fxmodel.design.downconverter.equaliser import EqualiserDesign
from fxmodel.design.downconverter.timing import CHANNELS, StagePlan
from fxmodel.design.schedule import schedule

_LONGEST_LINE_OF_REGISTERS = 4
_FLAGS = 3
_COUNTER = 32


def downconverter_area(downconverter: DownconverterDesign, target: str) -> Area:
    parts = Inventory(target)
    count_downconverter(downconverter, parts)
    return parts.area


def count_downconverter(downconverter: DownconverterDesign, parts: Inventory) -> None:
    formats = downconverter.formats
    outputs, flags = timing.queue_depths(downconverter)
    parts.queue(outputs, CHANNELS * formats.input.bits + _FLAGS)
    parts.queue(flags, _FLAGS)
    counting = 20 + downconverter.decimate.bit_length() + downconverter.clocks.bit_length()
    parts.add(counting, _COUNTER, 0, counting + _COUNTER + 2 * formats.adc.bits)
    if downconverter.dc_block:
        _dc_block(downconverter.dc_block, downconverter.clocks, parts)
    if downconverter.equaliser:
        _equaliser(downconverter.equaliser, parts)
    _oscillator(downconverter, parts)
    _mixer(downconverter, parts)
    for plan in timing.stage_plans(downconverter):
        _fir(plan, parts)


def _dc_block(design: DcBlockDesign, clocks: int, parts: Inventory) -> None:
    total, mean, adc = design.total.bits, design.output.bits + 1, design.source.bits
    gears = mean * design.memory_bits.bit_length()
    for _ in "iq":
        parts.add(total + 2 * mean, 0, gears + mean, total + 4 * mean + adc)
        parts.delay(adc, max(5 - clocks, 0))
    if design.lag_bits:
        parts.memory(design.lag, 2 * mean)
    parts.add(adders=adc + 20, registers=50)


def _equaliser(design: EqualiserDesign, parts: Inventory) -> None:
    taps, bits = len(design.taps), design.source.bits
    parts.add(registers=(taps + design.delay + 1) * bits)
    parts.delay(bits, design.latency - 1)
    plan = schedule(1, taps, design.clocks)
    parts.products(plan, (bits, design.tap.bits), design.sum.bits, design.output.bits)


def _oscillator(downconverter: DownconverterDesign, parts: Inventory) -> None:
    wave, slope = downconverter.formats.oscillator.bits, downconverter.slope_format.bits
    sample = 2 * downconverter.formats.conditioned.bits
    wait = timing.oscillator_latency(downconverter) - 1 - downconverter.clocks
    parts.add(PHASE_BITS + 2 * wave, PHASE_BITS, 0, 2 * (PHASE_BITS + wave + sample))
    for _ in ("cosine", "sine"):
        parts.rom(len(downconverter.sine), wave + slope)
    factors = slope, SINE_OFFSET_BITS + 1
    parts.products(timing.oscillator_plan(downconverter), factors, sum(factors), slope + 1)
    parts.delay(2 * wave, max(wait - 1, 1))
    parts.delay(sample, max(wait, 0))


def _mixer(downconverter: DownconverterDesign, parts: Inventory) -> None:
    formats, plan = downconverter.formats, timing.mixer_plan(downconverter)
    factors, out = (formats.conditioned.bits, formats.oscillator.bits), formats.mixer.bits
    wide = sum(factors)
    if plan.steps > 1:
        parts.products(plan, factors, wide, out)
        parts.add(adders=formats.oscillator.bits)
    else:
        parts.products(plan, factors, wide)
        parts.add(CHANNELS * wide, CHANNELS * out, 0, CHANNELS * (wide + out))
        parts.add(registers=plan.lanes * (plan.turns - 1) * wide)


def _fir(stage_plan: StagePlan, parts: Inventory) -> None:
    stage, plan, steps = stage_plan.stage, stage_plan.plan, stage_plan.steps
    low_pass, bits, total = stage.low_pass, stage.source.bits, stage.sum.bits
    paired, tap = stage_plan.paired, low_pass.word.bits
    inner = 2 * len(low_pass.multiplied) - (not low_pass.half_band) - (plan.links - 1) * steps
    _history(stage_plan, (steps + paired, inner + paired), parts)
    if low_pass.half_band:
        _history(stage_plan, (low_pass.reach + 1,), parts)
        parts.delay(plan.lanes * bits, 2 + (plan.links - 1).bit_length())
    if steps > 1:
        parts.rom(steps, plan.links * tap)
    parts.add(adders=2 * steps.bit_length() + 8, registers=3 * steps.bit_length() + 30)

    # A DSP48 takes the pair's sum, and one more adder: a link's own, or one of the tree's.
    packs = parts.family.packs
    free = 0 if stage_plan.splits else plan.links // 2
    added = plan.links - 1 + (steps > 1 or low_pass.half_band)
    added -= packs * (free + (plan.links == 1 and not stage_plan.splits) * added)
    line, passed = plan.steps * steps * plan.turns, 2 * (plan.links - 1) * bits
    factors = bits + 1 - stage_plan.splits, tap
    for _ in range(plan.lanes):
        for _ in range(plan.links):
            parts.products(schedule(1, 1, 1), factors, 0)
            parts.add(registers=total * (not packs))
            parts.add(adders=bits * (stage_plan.splits or not packs))
            if stage_plan.splits:
                parts.add(adders=total * (not packs), registers=tap + total * (not packs))
        parts.add(added * total, 0, total * (steps > 1 and added > 0), added * total)
        out = stage.output.bits
        parts.add(0, out, out * stage_plan.is_last + bits, (plan.turns + stage_plan.is_last) * out)
        if line <= _LONGEST_LINE_OF_REGISTERS:
            parts.add(registers=line * passed)
        elif passed:
            parts.memory(line - 1, passed)
            parts.add(adders=2 * line.bit_length(), registers=passed + 2 * line.bit_length())


def _history(stage_plan: StagePlan, spans: tuple[int, ...], parts: Inventory) -> None:
    """Each port's RAM holds more samples than its span."""
    plan, bits = stage_plan.plan, stage_plan.stage.source.bits
    word = plan.lanes * bits
    parts.add(adders=4, selectors=word * (plan.turns - 1) // 2, registers=CHANNELS * bits + 10)
    for span in spans:
        place = span.bit_length()
        parts.memory(plan.turns << place, word)
        parts.add(adders=2 * place, registers=word + 2 * place + 6)
