"""The fields of each table of a vector set, from the lowest bits up."""

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.downconverter.nodes import vector_fields
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import byte_field

Fields = dict[str, Format]

BIT = Format(1, signed=False)
COUNT = Format(32, signed=False)

_FRAMING = {"marker": BIT, "last": BIT}
_CHANNELS = ("d_re", "d_im", "g_re", "g_im")
_PAIRS = ("u_re", "u_im", "v_re", "v_im")
_MOMENTS = ("uu", "vv", "uv")


def layout(cfg: Config) -> dict[str, Fields]:
    design, downconverter = design_for(cfg), downconverter_for(cfg)
    formats = design.formats
    coefficients = dict.fromkeys(("gain", "phase"), formats.coefficient)
    tables = {"cases": {"adc_samples": COUNT, "samples": COUNT}}
    if cfg.frame.tlast == "pass":
        tables["cases"]["held"] = COUNT  # of those samples, still in the core at the end
    if downconverter:
        tables["adc"] = dict.fromkeys(("i", "q"), byte_field(downconverter.formats.adc)) | _FRAMING
        tables |= vector_fields(downconverter)
    tables["input"] = dict.fromkeys(_CHANNELS, byte_field(formats.input)) | _FRAMING
    if downconverter and design.method.in_blocks:
        tables["clipped"] = {"clipped": BIT}
    tables["pair"] = dict.fromkeys(_PAIRS, formats.pair)
    if design.table:
        tables["projection"] = dict.fromkeys(_PAIRS, formats.projected)
    sums = dict.fromkeys(
        (*_MOMENTS, "balance") if design.method.in_blocks else _MOMENTS, formats.sums
    )
    moments = dict.fromkeys(_MOMENTS, formats.moments)
    if design.method.in_blocks:
        tables["sums"] = sums | dict.fromkeys(("training", "skipped", "clipped"), BIT)
        addends = dict.fromkeys(_MOMENTS, formats.addend)
        tables["weigher"] = addends | dict.fromkeys(("low_energy", "rejected"), BIT)
        tables["moments"] = moments
    else:
        tables["frame_sums"], tables["moments"] = sums, moments | {"low_energy": BIT}
    tables["normaliser"] = dict.fromkeys(_MOMENTS, formats.mantissa)
    if not design.method.regresses:
        tables["square_root"] = {"radicand": formats.determinant, "root": formats.root}
    tables["reciprocal"] = {"operand": formats.determinant, "reciprocal": formats.reciprocal}
    tables["solve"] = coefficients | {"out_of_range": BIT}
    tables["status"] = coefficients | dict.fromkeys(
        ("low_energy", "out_of_range", "cut_short"), BIT
    )
    tables["output"] = dict.fromkeys(("re", "im"), byte_field(formats.output)) | _FRAMING
    tables["counters"] = dict.fromkeys(
        ("projection_saturations", "output_saturations", "filter_saturations", "frames"), COUNT
    )
    if cfg.estimator.track:
        tables["weigher"]["rises"] = tables["status"]["restarted"] = BIT
        tables["counters"]["restarts"] = COUNT
    return tables
