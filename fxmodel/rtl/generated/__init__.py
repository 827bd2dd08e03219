"""The parameters and ROMs, which are all that the RTL shares with the model."""

from fxmodel.config import Config
from fxmodel.design import Design, design_for
from fxmodel.design.downconverter import DownconverterDesign, downconverter_for
from fxmodel.design.downconverter.stage import Parameters, Word
from fxmodel.design.downconverter.timing import downconverter_latency
from fxmodel.design.promise import adc_queue_depth
from fxmodel.design.rate import top_timing
from fxmodel.design.summary import identifier
from fxmodel.rtl.generated import core, projection
from fxmodel.rtl.generated import downconverter as downconverter_part
from fxmodel.support.templating import render
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import byte_field

PACKAGE = "fxmodel_pkg.sv"


def generated_sources(cfg: Config) -> dict[str, str]:
    """Text by file name, the package first."""
    design, downconverter = design_for(cfg), downconverter_for(cfg)
    modules = projection.tables(design)
    if downconverter:
        modules |= downconverter_part.tables(downconverter)
    roms = {f"{name}.sv": text for name, text in modules.items()}
    return {PACKAGE: _package(design, downconverter), **roms}


def _package(design: Design, downconverter: DownconverterDesign | None) -> str:
    cfg = design.cfg
    parameters: Parameters = {
        "IN_BLOCKS": design.method.in_blocks,
        "HAS_Q": design.table is not None,
        "LEAST_SQUARES": design.method.regresses,
        "TRACKS": cfg.estimator.track,
        "PASSES_TLAST": cfg.frame.tlast == "pass",
        "HAS_DOWNCONVERTER": downconverter is not None,
        "IDENTIFIER": Word(32, identifier(cfg)),
        "ENERGY_FLOOR": Word(64, design.energy_floor),
        **{name.upper(): word for name, word in vars(design.formats).items()},
        "ADC_FIELD_BITS": byte_field(Format(cfg.widths.adc)).bits,
        "INPUT_FIELD_BITS": byte_field(design.formats.input).bits,
        "OUTPUT_FIELD_BITS": byte_field(design.formats.output).bits,
        "LATENCY": top_timing(cfg).latency
        + (downconverter_latency(downconverter) if downconverter else 0),
        **core.parameters(design),
        **projection.parameters(design),
    }
    if downconverter:
        parameters |= downconverter_part.parameters(downconverter)
        parameters["ADC_QUEUE_DEPTH"] = adc_queue_depth(cfg, downconverter)
    switches, words = {}, {}
    integers: dict[str, int] = {}
    for name, value in parameters.items():
        if isinstance(value, bool):
            switches[name] = value
        elif isinstance(value, Word):
            words[name] = value
        elif isinstance(value, Format):
            integers |= {f"{name}_BITS": value.bits, f"{name}_FRACTION": value.fraction}
        else:
            integers[name] = value
    return render("package.sv", switches=switches, words=words, integers=integers)
