"""Runs a stimulus through the bit-true model, and keeps what each block must give."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fxmodel.api.chain import Chain
from fxmodel.config import Config
from fxmodel.design.downconverter.nodes import vector_fields
from fxmodel.fixed.pair import pair
from fxmodel.stream.datapath import Corrected
from fxmodel.stream.decimator import decimated_markers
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
    passes, pieces = cfg.frame.tlast == "pass", []
    for number, (codes, starts) in enumerate(stimulus.streams()):
        if prepare:
            prepare(chain, number)
        pieces.append(_tables(chain, codes, starts, last=not passes))
    if passes and chain.design.method.sums_frames:
        # The model holds an open frame back for its flags, and the RTL lets it go.
        chain.downconversion = None
        pieces.append(_tables(chain, np.zeros((4, 0), np.int64), NO_INDICES, last=True))
    tables = {
        table: np.hstack([piece[table] for piece in pieces if table in piece])
        for table in pieces[0]
    }
    if passes:
        _pass_tlast(
            tables, stimulus.ends, chain.downconverter.decimate if chain.downconverter else 1
        )
    tables["counters"] = tables["counters"].sum(axis=1, keepdims=True)
    adc_samples = stimulus.codes.shape[1] if chain.downconverter else 0
    samples, outputs = tables["input"].shape[1], tables["output"].shape[1]
    tables["cases"] = np.array([[adc_samples, samples, *[samples - outputs] * passes]]).T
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


def status_table(corrected: Corrected, tracks: bool = False) -> Codes:
    """The status ports at each update. A whole frame's flags come a frame later in the RTL."""
    flags = corrected.low_energy, corrected.out_of_range, corrected.cut_short
    return np.vstack([corrected.held[:, 0], *flags, *[corrected.restarted] * tracks])


def _pass_tlast(tables: dict[str, Array], ends: Codes, decimate: int) -> None:
    """It goes to the nearest sample, as a marker does, if that sample comes out."""
    for table in tables["input"], tables["output"]:
        table[-1, decimated_markers(ends, decimate, table.shape[1] * decimate)] = 1


def _tables(chain: Chain, codes: Codes, starts: Codes, last: bool) -> dict[str, Array]:
    """Of the samples up to a tlast. `last` says that it ends the stream."""
    corrected, cfg = chain.push(codes[:, None], starts, last), chain.design.cfg
    node = {name: each[0] if each.ndim == 2 else each[:, 0] for name, each in chain.nodes.items()}
    samples, markers, clipped = chain.baseband
    end = np.array([-1]) if cfg.frame.tlast == "end" else NO_INDICES
    counts = [chain.saturations.get(each, 0) for each in ("projected", "output", "filter")]
    counts += [len(corrected.starts), *[corrected.restarted.sum()] * cfg.estimator.track]
    tables = {
        "input": framed(samples[:, 0], markers, end),
        "pair": np.stack(pair(samples[:, 0])),
        "normaliser": node["mantissa"],
        "reciprocal": np.vstack([node.get("root", node["determinant"]), node["reciprocal"]]),
        "solve": np.vstack([node["coefficient"], node["out_of_range"]]),
        "status": status_table(corrected, cfg.estimator.track),
        "output": framed(corrected.output[:, 0], corrected.markers, end),
        "counters": np.array(counts)[:, None],
    }
    if chain.downconverter and chain.downconversion:
        tables |= {table: node[table] for table in vector_fields(chain.downconverter)}
        tables |= {"adc": framed(codes, starts, np.array([-1])), "clipped": np.asarray(clipped)}
    if chain.design.method.in_blocks:
        tables["sums"] = np.vstack([node["event_sums"], node["event"]])
        verdicts = (node[name] for name in ("low_energy", "rejected", "rises") if name in node)
        tables["weigher"] = np.vstack([node["addend"], *verdicts])
        tables["moments"] = node["moments"]
    else:
        tables["frame_sums"] = node["sums"]
        tables["moments"] = np.vstack([node["moments"], node["low_energy"]])
    if "projected" in node:
        tables["projection"] = node["projected"].reshape(4, -1)
    if "root" in node:
        tables["square_root"] = np.vstack([node["determinant"], node["root"]])
    return tables
