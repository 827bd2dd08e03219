"""The parameters and ROMs of the down-converter."""

import numpy as np

from fxmodel.design import downconverter as constants
from fxmodel.design.downconverter import DownconverterDesign, timing
from fxmodel.design.downconverter.dc_block import STUCK_BITS
from fxmodel.design.downconverter.timing import StagePlan
from fxmodel.rtl.generated import equaliser
from fxmodel.rtl.generated.table import table_source
from fxmodel.support.templating import render
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import pack

_INTEGER = Format(32)


def parameters(downconverter: DownconverterDesign) -> dict[str, int]:
    plans = timing.stage_plans(downconverter)
    outputs, flags = timing.queue_depths(downconverter)
    integers = {
        "ADC_CLOCKS": downconverter.clocks,
        "HAS_DC_BLOCK": int(bool(downconverter.dc_block)),
        "EQUALISER_TAPS": 0,
        "EQUALISER_PORT_BITS": words(downconverter)["EQUALISER_RESET"][0],
        "PHASE_BITS": constants.PHASE_BITS,
        "SINE_ADDRESS_BITS": constants.SINE_ADDRESS_BITS,
        "SINE_OFFSET_BITS": constants.SINE_OFFSET_BITS,
        "SINE_SLOPE_BITS": downconverter.slope_format.bits,
        "OSCILLATOR_LATENCY": timing.oscillator_latency(downconverter),
        "DECIMATE": downconverter.decimate,
        "STAGES": len(plans),
        "FIR_BITS": plans[0].stage.low_pass.word.bits,
        "SPLITS_PAIRS": int(plans[0].splits),
        "EARLY_OUTPUTS": plans[-1].early,
        "OUTPUTS_IN_FLIGHT": timing.outputs_in_flight(downconverter),
        "BASEBAND_QUEUE_DEPTH": outputs,
        "FLAG_QUEUE_DEPTH": flags,
    }
    if dc_block := downconverter.dc_block:
        integers |= {
            "DC_MEMORY_BITS": dc_block.memory_bits,
            "DC_LAG_BITS": dc_block.lag_bits,
            "DC_STUCK_BITS": STUCK_BITS,
            "DC_TOTAL_BITS": dc_block.total.bits,
        }
    return integers | (
        equaliser.parameters(downconverter.equaliser) if downconverter.equaliser else {}
    )


def words(downconverter: DownconverterDesign) -> dict[str, tuple[int, int]]:
    """Parameters of a set width, as (bits, value). Each STAGE_ word has an int for every stage."""
    found = {
        "PHASE_STEP": (constants.PHASE_BITS, downconverter.phase_step),
        "EQUALISER_RESET": (1, 0),
    }
    stages = [_stage_parameters(plan) for plan in timing.stage_plans(downconverter)]
    for name in stages[0]:
        packed = pack((stage[name] for stage in stages), [_INTEGER] * len(stages))
        found[f"STAGE_{name}"] = (_INTEGER.bits * len(stages), packed)
    return found | (equaliser.words(downconverter.equaliser) if downconverter.equaliser else {})


def tables(downconverter: DownconverterDesign) -> dict[str, str]:
    taps: dict[str, str] = {}
    for number, plan in enumerate(timing.stage_plans(downconverter)):
        taps |= _tap_table(f"fxmodel_tap_table_{number}", plan)
    return (
        _sine_table(downconverter)
        | taps
        | {"fxmodel_tap_table": render("tap_table.sv", tables=taps)}
    )


def unused_modules(downconverter: DownconverterDesign) -> set[str]:
    """Those of hdl/downconverter/ that this down-converter leaves out."""
    return {f"fxmodel_{name}" for name, used in _optional(downconverter).items() if not used}


def tested_blocks(downconverter: DownconverterDesign) -> list[str]:
    """Its blocks that have a cocotb test, the inner ones first."""
    chosen = [name for name, used in _optional(downconverter).items() if used and name != "line"]
    filters = ["fir", "cascade"] if len(downconverter.stages) > 1 else ["fir"]
    return [*chosen, "oscillator", "mixer", *filters, "downconverter"]


def _optional(downconverter: DownconverterDesign) -> dict[str, bool]:
    return {
        "dc_block": downconverter.dc_block is not None,
        "equaliser": downconverter.equaliser is not None,
        "line": any(plan.plan.links > 1 for plan in timing.stage_plans(downconverter)),
    }


def _stage_parameters(plan: StagePlan) -> dict[str, int]:
    stage, low_pass = plan.stage, plan.stage.low_pass
    return {
        "FACTOR": low_pass.factor,
        "REACH": low_pass.reach,
        "FIRST_PLACE": plan.first_place,
        "TURNS": plan.plan.turns,
        "LINKS": plan.plan.links,
        "STEPS": plan.steps,
        "SUM_BITS": stage.sum.bits,
        "SHIFT": stage.sum.fraction - stage.output.fraction,
        "HALF_SHIFT": low_pass.word.fraction - 1 if low_pass.half_band else 0,
    }


def _sine_table(downconverter: DownconverterDesign) -> dict[str, str]:
    rows = [list(pair) for pair in zip(downconverter.sine, downconverter.sine_slopes, strict=True)]
    fields = [downconverter.formats.oscillator, downconverter.slope_format]
    return table_source(
        "fxmodel_sine_table", "one turn of a sine as {rise to the next, value}", rows, fields
    )


def _tap_table(name: str, plan: StagePlan) -> dict[str, str]:
    low_pass, links = plan.stage.low_pass, plan.plan.links
    taps = np.pad(low_pass.multiplied, (0, links * plan.steps - len(low_pass.multiplied)))
    rows = taps.reshape(links, plan.steps).T.tolist()
    return table_source(name, "every link's tap, for each step", rows, [low_pass.word] * links)
