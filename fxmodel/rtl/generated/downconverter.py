"""The parameters and ROMs of the down-converter, gathered from its stages."""

from fxmodel.design.downconverter import CONDITIONERS, DownconverterDesign, timing
from fxmodel.design.downconverter.stage import Parameters, Stage
from fxmodel.rtl.generated.table import table_source
from fxmodel.support.templating import render


def parameters(downconverter: DownconverterDesign) -> Parameters:
    outputs, flags = timing.queue_depths(downconverter)
    found: Parameters = {
        **{name.upper(): word for name, word in vars(downconverter.formats).items()},
        "ADC_CLOCKS": downconverter.spacing,
        "ADC_NOMINAL_CLOCKS": downconverter.clocks,
        "DECIMATE": downconverter.decimate,
        "OUTPUTS_IN_FLIGHT": timing.outputs_in_flight(downconverter),
        "BASEBAND_QUEUE_DEPTH": outputs,
        "FLAG_QUEUE_DEPTH": flags,
        "TUNABLE_ONE_BAND": downconverter.mixer.one_band,
        "FIXED_ONE_BAND": downconverter.untunable.mixer.one_band,
        "CONDITIONERS": len(downconverter.conditioners),
    }
    word = downconverter.formats.adc
    for kind in CONDITIONERS:
        built = next((each for each in downconverter.conditioners if isinstance(each, kind)), None)
        name, source, word = kind.name.upper(), word, built.output if built else word
        found |= {f"HAS_{name}": bool(built), f"{name}_SOURCE": source, f"{name}_OUTPUT": word}
        found |= kind.absent
    for stage in _of_both_builds(downconverter):
        found |= stage.parameters()
    return found


def tables(downconverter: DownconverterDesign) -> dict[str, str]:
    roms = {
        f"fxmodel_{name}": rom
        for stage in _of_both_builds(downconverter)
        for name, rom in stage.roms().items()
    }
    sources = {name: table_source(name, *rom)[name] for name, rom in roms.items()}
    if taps := [f"fxmodel_{name}" for name in downconverter.cascade.roms()]:
        sources["fxmodel_tap_table"] = render("tap_table.sv", tables=taps)
    return sources


def _of_both_builds(downconverter: DownconverterDesign) -> list[Stage]:
    """Where the two give a parameter, the larger build's comes last and stands."""
    return [*downconverter.untunable.stages, *downconverter.stages]
