"""Runs a stimulus through the bit-true model, and keeps what each block must give."""

from dataclasses import dataclass

import numpy as np

from fxmodel.blocks.datapath import FixedDatapath
from fxmodel.blocks.downconverter import FixedDownconverter
from fxmodel.config import Config
from fxmodel.design import fixed_design_for
from fxmodel.design.frontend import Frontend, frontend_for
from fxmodel.stream.corrector import Corrected, Corrector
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


@dataclass(frozen=True)
class Case:
    name: str
    tables: dict[str, Codes]  # each is (fields, rows)


def golden_case(name: str, stimulus: Stimulus, cfg: Config) -> Case:
    design, frontend = fixed_design_for(cfg), frontend_for(cfg)
    tables: dict[str, Array] = {}
    adc_samples = filter_saturations = 0
    if frontend and len(stimulus.codes) == 2:
        adc_samples = stimulus.codes.shape[1]
        stimulus, tables, filter_saturations = _downconverted(stimulus, frontend)

    datapath = FixedDatapath(design, trace=True)
    corrected = Corrector(design, datapath).push(
        stimulus.codes[:, None], stimulus.starts, stimulus.ends
    )
    node = {
        name: codes[0] if codes.ndim == 2 else codes[:, 0] for name, codes in datapath.nodes.items()
    }
    saturations = (
        datapath.saturations["projected"],
        datapath.saturations["output"],
        filter_saturations,
    )
    tables |= {
        "cases": np.array([[adc_samples], [stimulus.codes.shape[1]]]),
        "input": stimulus.table(),
        "pair": node["pair"],
        "frame_sums": node["sums"],
        "moments": np.vstack([node["moments"], node["low_energy"]]),
        "normaliser": node["mantissa"],
        "reciprocal": np.vstack([node.get("root", node["determinant"]), node["reciprocal"]]),
        "solve": np.vstack([node["coefficient"], node["out_of_range"]]),
        "status": status_table(corrected, design.blind),
        "output": framed(corrected.output[:, 0], stimulus.starts, stimulus.ends),
        "counters": np.array([*saturations, len(stimulus.starts)])[:, None],
    }
    if "projected" in node:
        tables["projection"] = node["projected"].reshape(4, -1)
    if "root" in node:
        tables["square_root"] = np.vstack([node["determinant"], node["root"]])
    return Case(
        name,
        {
            table: tables.get(table, np.zeros((len(fields), 0))).astype(np.int64)
            for table, fields in layout(cfg).items()
        },
    )


def framed(codes: Codes, starts: Codes, ends: Codes = NO_INDICES) -> Codes:
    """The codes with a marker row and a tlast row below them."""
    flags = np.zeros((2, codes.shape[1]), dtype=np.int64)
    flags[0, starts] = flags[1, ends] = 1
    return np.vstack([codes, flags])


def status_table(corrected: Corrected, blind: bool) -> Codes:
    """The status ports as each frame starts. Blind flags, like its estimate, come a frame late."""
    flags = np.vstack([corrected.low_energy, corrected.out_of_range, corrected.cut_short])
    if blind:
        flags = np.pad(flags, ((0, 0), (1, 0)))[:, :-1]
    return np.vstack([corrected.held[:, 0], flags])


def _downconverted(adc: Stimulus, frontend: Frontend) -> tuple[Stimulus, dict[str, Array], int]:
    """Each tlast ends one stream of the down-converter."""
    pieces, saturations, begin = [], 0, 0
    for end in adc.ends + 1:
        converter = FixedDownconverter(frontend)
        codes = converter.push(adc.codes[:, begin:end], last=True)
        inside = adc.starts[(adc.starts >= begin) & (adc.starts < end)] - begin
        output = Stimulus(codes, decimated_markers(inside, frontend.decimate, end - begin))
        pieces.append((output.table(), converter.nodes["oscillator"], converter.nodes["mixer"]))
        saturations, begin = saturations + converter.saturations, end
    table, carrier, mixed = (np.hstack(parts) for parts in zip(*pieces, strict=True))
    baseband = Stimulus(table[:4], np.flatnonzero(table[4]), tuple(np.flatnonzero(table[5])[:-1]))
    return baseband, {"adc": adc.table(), "oscillator": carrier, "mixer": mixed}, saturations
