"""The parts that a user's module can stand for, and their ports."""

from dataclasses import dataclass
from typing import NamedTuple

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.tops import top_level
from fxmodel.errors import FxmodelError
from fxmodel.rtl.ports import ports_of
from fxmodel.rtl.sources import rtl_sources
from fxmodel.vectors.layout import BIT, Fields, layout
from fxmodel.words.arithmetic import Format

UNITS = ("square_root", "reciprocal", "compensator", "projection", "moments", "estimator")
TOP_LEVELS = ("core", "receiver", "core_axil", "receiver_axil")
_CHANNELS = ("d_i", "d_q", "g_i", "g_q")
_MEANINGS = {
    "clk": "rising edge",
    "rst": "synchronous, active high",
    "in_valid": "high for one clock with each input",
    "out_valid": "high for one clock with each output",
    "s_axis_tuser": "the first sample of a frame",
    "m_axis_tuser": "the first sample of a frame",
}


class Pin(NamedTuple):
    name: str
    direction: str
    word: Format
    meaning: str = ""
    optional: bool = False


@dataclass(frozen=True)
class Unit:
    """A part with no ready port. It answers each `takes` inputs with `gives` outputs."""

    job: str
    inputs: Fields
    outputs: Fields
    takes: int = 1
    gives: int = 1
    remembers: bool = False  # what came since the reset


def unit_of(part: str, cfg: Config) -> Unit:
    design = design_for(cfg)
    formats, window = design.formats, design.window
    sample = dict.fromkeys(_CHANNELS, formats.input)
    coefficients = dict.fromkeys(("gain", "phase"), formats.coefficient)
    if part == "projection" and not design.table:
        raise FxmodelError(f"{cfg.method.name} has no projection: use a method with a training")
    if part == "estimator" and cfg.estimator.track:
        raise FxmodelError("a tracking estimator looks ahead, so check it in its place: --as core")
    return {
        "square_root": Unit(
            "The square root, rounded to nearest. A negative radicand gives 0.",
            {"radicand": formats.determinant}, {"root": formats.root},
        ),
        "reciprocal": Unit(
            "1 / operand, rounded to nearest. An operand under 1/8, or a negative one, gives 0.",
            {"operand": formats.determinant}, {"reciprocal": formats.reciprocal},
        ),
        "compensator": Unit(
            "s = d + gain (d - conj(g)) - j phase (d + conj(g)), rounded half to even, saturated.",
            sample | coefficients, dict.fromkeys(("s_i", "s_q"), formats.output),
        ),
        "projection": Unit(
            f"For each {window} samples, the {design.rows} rows of wu = Q (d + conj(g)) and "
            "wv = Q (d - conj(g)), rounded half to even, saturated.",
            sample, dict.fromkeys(("wu_i", "wu_q", "wv_i", "wv_q"), formats.projected),
            takes=window, gives=design.rows,
        ),
        "moments": Unit(
            f"Three running sums. After {1 << cfg.estimator.memory} inputs, each first loses "
            f"1/{1 << cfg.estimator.memory} of itself, rounded half to even.",
            dict.fromkeys(("add_uu", "add_vv", "add_uv"), formats.addend),
            dict.fromkeys(("uu", "vv", "uv"), formats.moments), remembers=True,
        ),
        "estimator": Unit(
            f"After each {window} samples, the coefficients that the core would then hold.",
            sample, coefficients, takes=window, remembers=True,
        ),
    }[part]  # fmt: skip


def job_of(part: str, cfg: Config) -> str:
    if part in UNITS:
        return unit_of(part, cfg).job
    return f"It behaves as {top_level(cfg, part)} does at its ports, with any latency."


def pins_of(part: str, cfg: Config) -> list[Pin]:
    if part in TOP_LEVELS:
        return _of_top_level(part, cfg)
    if part not in UNITS:
        raise FxmodelError(
            f"there is no part {part!r}: choose from {', '.join(UNITS + TOP_LEVELS)}"
        )
    unit = unit_of(part, cfg)
    inputs = dict.fromkeys(("clk", "rst", "in_valid"), BIT) | unit.inputs
    return [
        Pin(name, direction, word, _MEANINGS.get(name) or _in_words(word))
        for direction, fields in (("input", inputs), ("output", {"out_valid": BIT} | unit.outputs))
        for name, word in fields.items()
    ]


def _of_top_level(part: str, cfg: Config) -> list[Pin]:
    top, formats, tables = top_level(cfg, part), design_for(cfg).formats, layout(cfg)
    meanings = dict(_MEANINGS)
    for name, table, bits in (
        ("s_axis_tdata", "input", formats.input.bits)
        if part.startswith("core")
        else ("s_axis_tdata", "adc", cfg.widths.adc),
        ("m_axis_tdata", "output", formats.output.bits),
    ):
        field, *_ = tables[table].values()
        names = ", ".join(reversed(_CHANNELS)) if table == "input" else "q, i"
        meanings[name] = f"{{{names}}}: {bits} signed bits at the bottom of each {field.bits}"
    pins = []
    for port in ports_of(top, rtl_sources(cfg)):
        optional = port.name.endswith("prot") or not (port.bus or port.name in ("clk", "rst"))
        meaning = meanings.get(port.name, "optional" * optional)
        pins.append(Pin(port.name, port.direction, Format(port.bits, 0, False), meaning, optional))
    return pins


def _in_words(word: Format) -> str:
    return f"{'signed' if word.signed else 'unsigned'}, {word.fraction} fraction bits"
