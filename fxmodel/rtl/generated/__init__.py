"""The parameters and ROMs, which are all that the RTL shares with the model."""

from fxmodel.config import Config
from fxmodel.design import Design, design_for
from fxmodel.design.frontend import Frontend, frontend_for
from fxmodel.design.frontend_timing import downconverter_latency
from fxmodel.design.rate import top_timing
from fxmodel.design.summary import identifier
from fxmodel.rtl.generated import core, projection
from fxmodel.rtl.generated import frontend as frontend_part
from fxmodel.support.templating import render
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import lane


def generated_sources(cfg: Config) -> dict[str, str]:
    """Text by file name, the package first."""
    design, frontend = design_for(cfg), frontend_for(cfg)
    modules = {"fxmodel_pkg": _package(design, frontend)}
    modules |= projection.tables(design)
    if frontend:
        modules |= frontend_part.tables(frontend)
    return {f"{name}.sv": text for name, text in modules.items()}


def _package(design: Design, frontend: Frontend | None) -> str:
    cfg = design.cfg
    formats = vars(design.formats) | (vars(frontend.formats) if frontend else {})
    integers: dict[str, int] = {}
    for name, word in formats.items():
        integers |= {f"{name.upper()}_BITS": word.bits, f"{name.upper()}_FRACTION": word.fraction}
    integers |= {
        "ADC_LANE_BITS": lane(Format(cfg.widths.adc)).bits,
        "INPUT_LANE_BITS": lane(design.formats.input).bits,
        "OUTPUT_LANE_BITS": lane(design.formats.output).bits,
        "LATENCY": top_timing(cfg).latency + (downconverter_latency(frontend) if frontend else 0),
        **core.parameters(design),
        **projection.parameters(design),
    }
    words = {"IDENTIFIER": (32, identifier(cfg)), "ENERGY_FLOOR": (64, design.energy_floor)}
    if frontend:
        words |= frontend_part.words(frontend)
        integers |= frontend_part.parameters(frontend)
    switches = {
        "IN_BLOCKS": design.in_blocks,
        "HAS_Q": design.table is not None,
        "LEAST_SQUARES": design.least_squares,
        "HAS_DOWNCONVERTER": frontend is not None,
    }
    return render("package.sv", switches=switches, words=words, integers=integers)
