"""The word lengths inside the core, which are ours to choose."""

from contextlib import suppress
from dataclasses import fields

from fxmodel.config import Config
from fxmodel.config.sections import Widths
from fxmodel.design import fixed_design_for
from fxmodel.errors import FxmodelError

Choice = dict[str, int]

NODES = ("rom", "projected", "moments", "root", "reciprocal", "coefficients", "output")


def nodes_of(cfg: Config) -> tuple[str, ...]:
    return NODES[2:] if fixed_design_for(cfg).blind else NODES


def chosen(cfg: Config) -> Choice:
    return {node: getattr(cfg.widths, node) for node in nodes_of(cfg)}


def allowed_widths(cfg: Config) -> dict[str, range]:
    allowed = {entry.name: entry.metadata["check"].allowed for entry in fields(Widths)}
    for bits in reversed(allowed["projected"]):
        with suppress(FxmodelError):  # the moments would be too wide
            fixed_design_for(cfg.replace(widths={"projected": bits}))
            allowed["projected"] = range(allowed["projected"].start, bits + 1)
            break
    return {node: allowed[node] for node in nodes_of(cfg)}


def widest(cfg: Config) -> Choice:
    return {node: widths[-1] for node, widths in allowed_widths(cfg).items()}
