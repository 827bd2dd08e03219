"""The equaliser's parameters."""

from fxmodel.design.downconverter.equaliser import EqualiserDesign
from fxmodel.words.packing import pack


def parameters(design: EqualiserDesign) -> dict[str, int]:
    formats = {
        "EQUALISER": design.tap,
        "EQUALISER_SOURCE": design.source,
        "EQUALISER_SUM": design.sum,
        "EQUALISER_OUTPUT": design.output,
    }
    integers = {"EQUALISER_TAPS": len(design.taps), "EQUALISER_CLOCKS": design.clocks}
    for name, word in formats.items():
        integers |= {f"{name}_BITS": word.bits, f"{name}_FRACTION": word.fraction}
    return integers


def words(design: EqualiserDesign) -> dict[str, tuple[int, int]]:
    """Parameters of a set width, as (bits, value)."""
    taps = [design.tap] * len(design.taps)
    return {"EQUALISER_RESET": (design.tap.bits * len(taps), pack(design.tap_codes, taps))}
