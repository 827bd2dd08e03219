"""The area of a top level, counted from its structure. docs/area.md checks it."""

from collections.abc import Sequence
from typing import Any

from fxmodel.area.core import CoreInventory
from fxmodel.area.downconverter import count_downconverter
from fxmodel.area.families import FAMILIES, Area, Family
from fxmodel.area.inventory import Inventory
from fxmodel.config import Config
from fxmodel.design import Design, design_for
from fxmodel.design.downconverter import DownconverterDesign, downconverter_for
from fxmodel.design.promise import adc_queue_depth
from fxmodel.design.timing import Timing, timing_for
from fxmodel.design.tops import top_level

# Selectors and registers of what does not grow with any word.
_CORE_REGISTERS = (300, 350)
_RECEIVER_REGISTERS = (100, 100)
_ADC_INPUT = (140, 280)


def area_report(cfg: Config, top: str | None = None) -> dict[str, Any]:
    """The top level's name, and its estimate on each target."""
    areas = {target: estimate_area(cfg, target, top)._asdict() for target in FAMILIES}
    return {"top": top_level(cfg, top), **areas}


def describe_area(
    cfg: Config, top: str | None = None, targets: Sequence[str] = ("xc7", "ecp5")
) -> str:
    on_each = (_described(estimate_area(cfg, each, top), FAMILIES[each]) for each in targets)
    return f"By estimate, {top_level(cfg, top)} takes {', or '.join(on_each)}."


def estimate_area(cfg: Config, target: str = "ecp5", top: str | None = None) -> Area:
    """`top` is as `synth --top`: by default the receiver if there is an IF, else the core."""
    return inventory_of(cfg, target, top).area


def inventory_of(cfg: Config, target: str, top: str | None) -> Inventory:
    name, design, parts = top_level(cfg, top), design_for(cfg), Inventory(target)
    downconverter = downconverter_for(cfg) if "receiver" in name else None
    timing = timing_for(design, behind_decimator=downconverter is not None)
    CoreInventory(design, timing, parts).count()
    if downconverter:
        tunable = name.endswith("_axil")
        count_downconverter(downconverter if tunable else downconverter.untunable, parts)
    if downconverter and name.endswith("_adc"):
        parts.queue(adc_queue_depth(cfg, downconverter), 2 * cfg.widths.adc + 2)
        parts.add(selectors=_ADC_INPUT[0], registers=_ADC_INPUT[1])
    if name.endswith("_axil"):
        _registers(design, timing, downconverter, parts)
    return parts


def _registers(
    design: Design, timing: Timing, downconverter: DownconverterDesign | None, parts: Inventory
) -> None:
    coefficients = 2 * design.formats.coefficient.bits
    parts.queue(timing.update_queue_depth, coefficients + 4)
    parts.add(selectors=_CORE_REGISTERS[0], registers=_CORE_REGISTERS[1])
    if downconverter:
        taps = sum(stage.loadable_bits for stage in downconverter.conditioners)
        parts.add(0, 0, _RECEIVER_REGISTERS[0] + taps, _RECEIVER_REGISTERS[1] + 2 * taps)


def _described(area: Area, family: Family) -> str:
    logic, unit = (family.cells(area), "logic cells") if family.capacity else (area.lut, "LUTs")
    return (
        f"{_counted(area.dsp, 'multiplier')}, {_counted(area.bram, 'RAM')} of {family.ram_kbit} "
        f"kbit and about {round(logic, -2):,} {unit} on {family.name}"
    )


def _counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"
