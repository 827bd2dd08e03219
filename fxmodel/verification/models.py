"""Each part's bit-true model as a function, from integer codes to codes by output port.

An argument is one code or a sequence of them. `cfg` gives the formats.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fxmodel.api.chain import Chain
from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.tops import top_level
from fxmodel.errors import FxmodelError
from fxmodel.fixed.compensator import compensator as compensate
from fxmodel.fixed.moments import Moments
from fxmodel.fixed.pair import pair
from fxmodel.fixed.projection import projection as project
from fxmodel.fixed.q_rom import q_rom
from fxmodel.fixed.reciprocal import reciprocal as invert
from fxmodel.fixed.square_root import square_root as take_root
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.layout import BIT
from fxmodel.verification.parts import unit_of
from fxmodel.words.arithmetic import Codes, Format

Outputs = dict[str, Any]
_DEFAULT = Config()


def square_root(radicand: ArrayLike, cfg: Config = _DEFAULT) -> Outputs:
    fraction = design_for(cfg).formats.root.fraction
    return _each("square_root", cfg, [radicand], lambda codes: take_root(codes, fraction))


def reciprocal(operand: ArrayLike, cfg: Config = _DEFAULT) -> Outputs:
    formats = design_for(cfg).formats
    fractions = formats.determinant.fraction, formats.reciprocal.fraction
    return _each("reciprocal", cfg, [operand], lambda codes: invert(codes, *fractions))


def compensator(
    d_i: ArrayLike, d_q: ArrayLike, g_i: ArrayLike, g_q: ArrayLike,
    gain: ArrayLike, phase: ArrayLike, cfg: Config = _DEFAULT,
) -> Outputs:  # fmt: skip
    def model(codes: Codes) -> Codes:
        return compensate(pair(codes[:4]), codes[4:], design_for(cfg).formats)[1]

    return _each("compensator", cfg, [d_i, d_q, g_i, g_q, gain, phase], model)


def q_matrix(cfg: Config = _DEFAULT) -> Codes:
    """Q as (real and imaginary, rows, columns), with widths.rom - 1 fraction bits."""
    unit_of("projection", cfg)
    return q_rom(design_for(cfg).table).copy()


def projection(
    d_i: ArrayLike, d_q: ArrayLike, g_i: ArrayLike, g_q: ArrayLike, cfg: Config = _DEFAULT
) -> Outputs:
    """Of whole trainings, back to back."""

    def model(codes: Codes) -> Codes:
        design = design_for(cfg)
        windows = np.stack(pair(codes)).reshape(4, -1, design.window)
        return project(windows, q_matrix(cfg), design.formats)[1].reshape(4, -1)

    return _each("projection", cfg, [d_i, d_q, g_i, g_q], model)


def moments(
    add_uu: ArrayLike, add_vv: ArrayLike, add_uv: ArrayLike, cfg: Config = _DEFAULT
) -> Outputs:
    """From a reset."""

    def model(codes: Codes) -> Codes:
        return Moments(design_for(cfg)).push(codes, np.zeros(codes.shape[1], bool))[0]

    return _each("moments", cfg, [add_uu, add_vv, add_uv], model)


def estimator(
    d_i: ArrayLike, d_q: ArrayLike, g_i: ArrayLike, g_q: ArrayLike, cfg: Config = _DEFAULT
) -> Outputs:
    """Of whole trainings, frames or blocks, back to back from a reset."""

    def model(codes: Codes) -> Codes:
        design = design_for(cfg)
        starts = np.arange(0, codes.shape[1], design.window)
        late = design.method.in_blocks and not design.table  # a block counts at the next one's edge
        samples = np.pad(codes, ((0, 0), (0, int(late))))[:, None]
        return Chain(cfg, from_adc=False).push(samples, starts, True).latest[:, 0, int(late) :]

    return _each("estimator", cfg, [d_i, d_q, g_i, g_q], model)


def core(
    d_i: ArrayLike, d_q: ArrayLike, g_i: ArrayLike, g_q: ArrayLike,
    tuser: ArrayLike = 0, tlast: ArrayLike = 0, cfg: Config = _DEFAULT,
) -> Outputs:  # fmt: skip
    """From a reset. The last sample counts as having tlast."""
    sample = dict.fromkeys(("d_i", "d_q", "g_i", "g_q"), design_for(cfg).formats.input)
    return _stream(cfg, sample, [d_i, d_q, g_i, g_q, tuser, tlast])


def receiver(
    i: ArrayLike, q: ArrayLike, tuser: ArrayLike = 0, tlast: ArrayLike = 0, cfg: Config = _DEFAULT
) -> Outputs:
    """As `core`, from the ADC's samples."""
    top_level(cfg, "receiver")
    return _stream(cfg, dict.fromkeys(("i", "q"), Format(cfg.widths.adc)), [i, q, tuser, tlast])


def _each(
    part: str, cfg: Config, values: list[ArrayLike], model: Callable[[Codes], Codes]
) -> Outputs:
    unit = unit_of(part, cfg)
    codes = _codes(unit.inputs, values)
    if codes.shape[1] % unit.takes:
        raise FxmodelError(f"the {part} takes {unit.takes} samples at a time: give whole ones")
    single = all(np.ndim(each) == 0 for each in values)
    results = zip(unit.outputs, model(codes), strict=True)
    return {name: int(row[0]) if single else row for name, row in results}


def _stream(cfg: Config, sample: dict[str, Format], values: list[ArrayLike]) -> Outputs:
    codes = _codes(sample | {"tuser": BIT, "tlast": BIT}, values)
    stimulus = Stimulus(
        codes[:-2], np.flatnonzero(codes[-2]), tuple(np.flatnonzero(codes[-1, :-1]))
    )
    output = golden_case("", stimulus, cfg).tables["output"]
    return dict(zip(("s_i", "s_q", "tuser", "tlast"), output, strict=True))


def _codes(formats: Mapping[str, Format], values: list[ArrayLike]) -> Codes:
    arrays = [np.atleast_1d(each) for each in values]
    for (name, word), codes in zip(formats.items(), arrays, strict=True):
        if codes.dtype.kind not in "iub" or codes.ndim > 1 or not codes.size:
            raise FxmodelError(f"{name} must be an integer code, or a flat sequence of some")
        if int(codes.min()) < word.lowest or int(codes.max()) > word.highest:
            raise FxmodelError(f"{name} is {word}: give codes from {word.lowest} to {word.highest}")
    if len({len(codes) for codes in arrays} - {1}) > 1:
        raise FxmodelError(f"{', '.join(formats)} differ in length: give as many of each")
    return np.stack(np.broadcast_arrays(*(codes.astype(np.int64) for codes in arrays)))
