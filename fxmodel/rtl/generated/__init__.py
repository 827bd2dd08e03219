"""The parameters and ROMs, which are all that the RTL shares with the model."""

from fxmodel.config import Config
from fxmodel.design import Design, fixed_design_for
from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS, RECIPROCAL_OCTAVES
from fxmodel.design.frontend import Frontend, frontend_for
from fxmodel.design.frontend_timing import downconverter_latency
from fxmodel.design.summary import identifier
from fxmodel.design.timing import timing_for
from fxmodel.rtl.generated import frontend as frontend_part
from fxmodel.rtl.generated import projection
from fxmodel.rtl.generated.table import address_bits
from fxmodel.support.templating import render
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import lane


def generated_sources(cfg: Config) -> dict[str, str]:
    """Text by file name, the package first."""
    design, frontend = fixed_design_for(cfg), frontend_for(cfg)
    modules = {"fxmodel_pkg": _package(design, frontend)}
    if design.table:
        modules |= projection.tables(design.table)
    if frontend:
        modules |= frontend_part.tables(frontend)
    return {f"{name}.sv": text for name, text in modules.items()}


def _package(design: Design, frontend: Frontend | None) -> str:
    cfg, timing = design.cfg, timing_for(design)
    formats = vars(design.formats) | (vars(frontend.formats) if frontend else {})
    integers: dict[str, int] = {}
    for name, word in formats.items():
        integers |= {f"{name.upper()}_BITS": word.bits, f"{name.upper()}_FRACTION": word.fraction}
    integers |= {
        "ADC_LANE_BITS": lane(Format(cfg.widths.adc)).bits,
        "INPUT_LANE_BITS": lane(design.formats.input).bits,
        "OUTPUT_LANE_BITS": lane(design.formats.output).bits,
        "WINDOW": design.window,
        "COLUMN_BITS": address_bits(design.window),
        **projection.parameters(design),
        "SUM_COUNT": 3 + design.in_blocks,
        "BLOCK": cfg.estimator.block,
        "MEMORY": cfg.estimator.memory,
        "MAX_SHIFT": design.max_shift,
        "RECIPROCAL_OCTAVES": RECIPROCAL_OCTAVES,
        "GAIN_LOW": GAIN_SIXTEENTHS[0],
        "GAIN_HIGH": GAIN_SIXTEENTHS[1],
        "PHASE_LOW": PHASE_SIXTEENTHS[0],
        "PHASE_HIGH": PHASE_SIXTEENTHS[1],
        "PERIOD": timing.period,
        "LATENCY": timing.latency + (downconverter_latency(frontend) if frontend else 0),
        "BUFFER_DEPTH": timing.buffer_depth,
        "FRAME_QUEUE_DEPTH": timing.frame_queue_depth,
    }
    words = {"IDENTIFIER": (32, identifier(cfg)), "ENERGY_FLOOR": (64, design.energy_floor)}
    if frontend:
        words |= frontend_part.words(frontend)
        integers |= frontend_part.parameters(frontend)
    switches = {
        "BLIND": design.blind,
        "IN_BLOCKS": design.in_blocks,
        "HAS_Q": design.table is not None,
        "LEAST_SQUARES": design.least_squares,
        "HAS_DOWNCONVERTER": frontend is not None,
    }
    return render("package.sv", switches=switches, words=words, integers=integers)
