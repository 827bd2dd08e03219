"""The word lengths behind the ADC, which are ours to choose."""

from dataclasses import fields
from functools import lru_cache

from fxmodel.config import Config
from fxmodel.config.sections import Widths
from fxmodel.design import design_for
from fxmodel.errors import FxmodelError
from fxmodel.link.low_if import studied_downconverter

Choice = dict[str, int]

BEHIND_THE_SUMS = ("moments", "root", "reciprocal", "coefficients", "output")


def adc_node(cfg: Config) -> str:
    """The word that the user's ADC sets."""
    return "adc" if studied_downconverter(cfg) else "input"


def nodes_of(cfg: Config) -> tuple[str, ...]:
    """In the order in which the samples meet them."""
    design, downconverter = design_for(cfg), studied_downconverter(cfg)
    stages = downconverter.stages if downconverter else ()
    groups = {
        tuple(width for stage in stages for width in stage.widths): True,
        ("rom", "projected"): design.table,
        ("weight",): design.method.in_blocks,
        BEHIND_THE_SUMS: True,
    }
    return tuple(node for nodes, present in groups.items() if present for node in nodes)


def chosen(cfg: Config) -> Choice:
    return {node: getattr(cfg.widths, node) for node in nodes_of(cfg)}


@lru_cache(maxsize=4)
def allowed_widths(cfg: Config) -> dict[str, list[int]]:
    """Rising. A wide word can overflow the moments, and narrow taps can miss the stopband."""
    ranges = {entry.name: entry.metadata["check"].allowed for entry in fields(Widths)}
    return {
        node: [bits for bits in ranges[node] if _builds(cfg.replace(widths={node: bits}))]
        for node in nodes_of(cfg)
    }


def widest(cfg: Config) -> Choice:
    return {node: widths[-1] for node, widths in allowed_widths(cfg).items()}


def _builds(cfg: Config) -> bool:
    try:
        design_for(cfg)
        studied_downconverter(cfg)
    except FxmodelError:
        return False
    return True
