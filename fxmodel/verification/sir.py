"""The SIR that some HDL's output loses against float, on the configured link.

Float's SIR follows from its estimate. All that differs from float's output, after one complex
gain, is then counted as more interference. Both start from the same quantised input.
"""

from collections.abc import Sequence

import numpy as np

from fxmodel.api.chain import Chain
from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.link.metrics import LIMIT_DB, decibels, output_sinr_db, output_sir_db
from fxmodel.reference.estimators import to_nu
from fxmodel.vectors.golden import Case
from fxmodel.verification.mismatch import UNKNOWN, Row
from fxmodel.words.arithmetic import Array, Codes, Signal, to_complex


def float_run(cfg: Config, table: Codes) -> tuple[Signal, Array]:
    """Float's output and its last gain and phase, for the table "adc" or "input" of a case."""
    *parts, markers, _ = table
    downconverter = downconverter_for(cfg) if len(parts) == 2 else None
    word = downconverter.formats.adc if downconverter else design_for(cfg).formats.input
    signals = np.stack([to_complex(table[n : n + 2], word)[None] for n in range(0, len(parts), 2)])
    chain = Chain(cfg, fixed=False, from_adc=downconverter is not None)
    corrected = chain.push(signals[0] if downconverter else signals, np.flatnonzero(markers), True)
    return corrected.output[0], corrected.held[:, 0, -1]


def sir_of_top_level(cfg: Config, link: Case, rows: Sequence[Row]) -> dict[str, float]:
    """On the second half of the case, when the estimate has settled."""
    from_adc = link.tables["cases"][0, 0] > 0
    ideal, coefficients = float_run(cfg, link.tables["adc" if from_adc else "input"])
    late = slice(len(rows) // 2, len(rows))
    return _sir_db(cfg, coefficients, ideal[late], link.tables["output"][:2, late], rows[late])


def sir_of_compensator(
    cfg: Config, samples: Codes, coefficients: Array, model: Codes, rows: Sequence[Row]
) -> dict[str, float]:
    """Float has the exact `coefficients`, and the others have them quantised."""
    d, g = (to_complex(parts, design_for(cfg).formats.input) for parts in np.split(samples, 2))
    gain, phase = coefficients
    ideal = d + gain * (d - g.conj()) - 1j * phase * (d + g.conj())
    return _sir_db(cfg, coefficients, ideal, model, rows)


def _sir_db(
    cfg: Config, coefficients: Array, ideal: Signal, model: Codes, rows: Sequence[Row]
) -> dict[str, float]:
    """Of float, of the bit-true model and of the HDL, and the HDL's loss against float."""
    of_float = float(output_sir_db(to_nu(coefficients), cfg.link))

    def degraded(codes: Codes) -> float:
        if not codes.any():
            return -LIMIT_DB
        error_db = -output_sinr_db(to_complex(codes, design_for(cfg).formats.output), ideal)
        return float(decibels(1, 10 ** (-of_float / 10) + 10 ** (error_db / 10)))

    known = np.array([[0 if code == UNKNOWN else code for code in row[:2]] for row in rows]).T
    of_hdl = degraded(known)
    return {"float": of_float, "model": degraded(model), "hdl": of_hdl, "loss": of_float - of_hdl}
