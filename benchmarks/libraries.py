"""The same datapath in APyTypes and in fxpmath.

Both borrow fxmodel's own moments and solve, which run once a frame and need a square root that
neither library has. That favours them.
"""

from typing import Any, Protocol

import numpy as np
from apytypes import APyFixedArray, OverflowMode, QuantizationMode
from fxpmath import Fxp

from fxmodel.design import Design
from fxmodel.fixed.moments import Moments
from fxmodel.fixed.normaliser import normaliser
from fxmodel.fixed.solve import solve
from fxmodel.words.arithmetic import Codes, Format, Reals, Signal


class Library(Protocol):
    def quantise(self, values: Reals, word: Format) -> Any: ...
    def narrow(self, values: Any, word: Format) -> Any: ...
    def floats(self, values: Any) -> Reals: ...
    def product(self, left: Any, right: Any) -> Any: ...


class APyTypes:
    def quantise(self, values: Reals, word: Format) -> Any:
        # The constructor rounds ties away from zero; the benchmark's samples have none.
        return APyFixedArray.from_array(values, bits=word.bits, frac_bits=word.fraction)

    def narrow(self, values: Any, word: Format) -> Any:
        modes = {"quantization": QuantizationMode.TIES_EVEN, "overflow": OverflowMode.SAT}
        return values.cast(bits=word.bits, frac_bits=word.fraction, **modes)

    def floats(self, values: Any) -> Reals:
        return np.asarray(values.to_numpy())

    def product(self, left: Any, right: Any) -> Any:
        return left @ right


class Fxpmath:
    def quantise(self, values: Reals, word: Format) -> Any:
        return Fxp(values, True, word.bits, word.fraction, rounding="around", overflow="saturate")

    def narrow(self, values: Any, word: Format) -> Any:
        return self.quantise(values, word)

    def floats(self, values: Any) -> Reals:
        return np.asarray(values.get_val(), dtype=float)

    def product(self, left: Any, right: Any) -> Any:
        return left.dot(right)


def correct(library: Library, d: Signal, g: Signal, design: Design) -> Signal:
    assert design.table
    formats, length = design.formats, design.cfg.frame.length
    d_re, d_im, g_re, g_im = (
        library.quantise(np.ascontiguousarray(part).reshape(-1, length), formats.input)
        for part in (d.real, d.imag, g.real, g.imag)
    )
    u_re, u_im, v_re, v_im = d_re + g_re, d_im - g_im, d_re - g_re, d_im + g_im
    q = design.table.quantised.T
    q_re, q_im = (
        library.quantise(np.ascontiguousarray(part), formats.rom) for part in (q.real, q.imag)
    )

    def project(real: Any, imag: Any) -> tuple[Any, Any]:
        real, imag = real[:, : design.window], imag[:, : design.window]
        return (
            library.narrow(
                library.product(real, q_re) - library.product(imag, q_im), formats.projected
            ),
            library.narrow(
                library.product(real, q_im) + library.product(imag, q_re), formats.projected
            ),
        )

    (a, b), (c, e) = project(u_re, u_im), project(v_re, v_im)
    sums = [library.floats(terms.sum(1)) for terms in (a * a + b * b, c * c + e * e, a * e - b * c)]
    codes = _coefficients((np.array(sums) / formats.sums.step).astype(np.int64), len(d), design)
    gain, phase = (
        library.quantise(each * formats.coefficient.step, formats.coefficient) for each in codes
    )
    real = library.narrow(d_re + gain * v_re + phase * u_im, formats.output)
    imag = library.narrow(d_im + gain * v_im - phase * u_re, formats.output)
    return (library.floats(real) + 1j * library.floats(imag)).reshape(d.shape)


def _coefficients(sums: Codes, streams: int, design: Design) -> Codes:
    sums = sums.reshape(3, streams, -1)
    moments, _ = Moments(design).push(sums, np.zeros(sums.shape[-1], dtype=bool))
    formats = design.formats
    mantissas, _ = normaliser(moments, formats.moments, formats.mantissa, design.max_shift)
    return solve(mantissas, design)[0].reshape(2, -1, 1)
