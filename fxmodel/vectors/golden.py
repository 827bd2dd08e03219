"""Runs a stimulus through the bit-true model, and keeps what each block must give."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fxmodel.api.chain import Chain
from fxmodel.config import Config
from fxmodel.design.downconverter.nodes import vector_fields
from fxmodel.stream.datapath import Corrected
from fxmodel.stream.framer import NO_INDICES
from fxmodel.vectors.layout import layout
from fxmodel.words.arithmetic import Array, Codes


@dataclass(frozen=True)
class Stimulus:
    """Codes from reset on: (d_re, d_im, g_re, g_im), or the ADC's (i, q). It ends with tlast."""

    codes: Codes
    starts: Codes
    early_ends: tuple[int, ...] = ()  # other samples with tlast

    @property
    def ends(self) -> Codes:
        return np.array([*self.early_ends, self.codes.shape[1] - 1])

    def table(self) -> Codes:
        return framed(self.codes, self.starts, self.ends)

    def streams(self) -> Iterator[tuple[Codes, Codes]]:
        """The codes and the markers up to each tlast."""
        for begin, end in pairwise([0, *np.unique(self.ends) + 1]):
            inside = (self.starts >= begin) & (self.starts < end)
            yield self.codes[:, begin:end], self.starts[inside] - begin


@dataclass(frozen=True)
class Case:
    name: str
    tables: dict[str, Codes]  # each is (fields, rows)


def golden_case(
    name: str, stimulus: Stimulus, cfg: Config, prepare: Callable[[Chain, int], None] | None = None
) -> Case:
    """`prepare` may set the controls before each of the stimulus's streams, given its number."""
    chain, fields = Chain(cfg, trace=True, from_adc=len(stimulus.codes) == 2), layout(cfg)
    pieces = []
    for number, (codes, starts) in enumerate(stimulus.streams()):
        if prepare:
            prepare(chain, number)
        pieces.append(_tables(chain, codes, starts))
    tables = {table: np.hstack([piece[table] for piece in pieces]) for table in pieces[0]}
    tables["counters"] = tables["counters"].sum(axis=1, keepdims=True)
    adc_samples = stimulus.codes.shape[1] if chain.downconverter else 0
    tables["cases"] = np.array([[adc_samples], [tables["input"].shape[1]]])
    if chain.design.method.sums_frames:
        tables["status"][2:] = np.pad(tables["status"][2:], ((0, 0), (1, 0)))[:, :-1]
    return Case(
        name,
        {
            table: tables.get(table, np.zeros((len(fields[table]), 0))).astype(np.int64)
            for table in fields
        },
    )


def framed(codes: Codes, starts: Codes, ends: Codes = NO_INDICES) -> Codes:
    """The codes with a marker row and a tlast row below them."""
    flags = np.zeros((2, codes.shape[1]), dtype=np.int64)
    flags[0, starts] = flags[1, ends] = 1
    return np.vstack([codes, flags])


def status_table(corrected: Corrected) -> Codes:
    """The status ports at each update. The RTL gives `blind`'s flags a frame later than this."""
    flags = corrected.low_energy, corrected.out_of_range, corrected.cut_short
    return np.vstack([corrected.held[:, 0], *flags])


def _tables(chain: Chain, codes: Codes, starts: Codes) -> dict[str, Array]:
    """Of one stream, up to its tlast."""
    corrected = chain.push(codes[:, None], starts, last=True)
    node = {name: each[0] if each.ndim == 2 else each[:, 0] for name, each in chain.nodes.items()}
    end = np.array([-1])
    saturations = (chain.saturations.get(each, 0) for each in ("projected", "output", "filter"))
    tables = {
        "input": framed(corrected.samples[:, 0], corrected.markers, end),
        "pair": node["pair"],
        "normaliser": node["mantissa"],
        "reciprocal": np.vstack([node.get("root", node["determinant"]), node["reciprocal"]]),
        "solve": np.vstack([node["coefficient"], node["out_of_range"]]),
        "status": status_table(corrected),
        "output": framed(corrected.output[:, 0], corrected.markers, end),
        "counters": np.array([*saturations, len(corrected.starts)])[:, None],
    }
    if chain.downconverter:
        tables |= {table: node[table] for table in vector_fields(chain.downconverter)}
        tables |= {"adc": framed(codes, starts, end), "clipped": np.asarray(chain.baseband[2])}
    if chain.design.method.in_blocks:
        tables["sums"] = np.vstack([node["event_sums"], node["event"]])
        tables["weigher"] = np.vstack([node["addend"], node["low_energy"], node["rejected"]])
        tables["moments"] = node["moments"]
    else:
        tables["frame_sums"] = node["sums"]
        tables["moments"] = np.vstack([node["moments"], node["low_energy"]])
    if "projected" in node:
        tables["projection"] = node["projected"].reshape(4, -1)
    if "root" in node:
        tables["square_root"] = np.vstack([node["determinant"], node["root"]])
    return tables
