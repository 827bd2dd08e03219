"""Streams a recording through the down-converter and the core."""

import math
from collections import Counter
from pathlib import Path
from typing import Any, BinaryIO, TextIO

import numpy as np

from fxmodel.analysis.history import History
from fxmodel.analysis.locate import Located, locate
from fxmodel.analysis.plots import Spectrum, estimate_figure, spectrum_figure
from fxmodel.analysis.source import Source
from fxmodel.blocks.datapath import FixedDatapath
from fxmodel.errors import FxmodelError
from fxmodel.link.metrics import decibels, image_rejection_db
from fxmodel.recordings.metadata import write_metadata
from fxmodel.reference.datapath import FloatDatapath, frame_moments
from fxmodel.reference.estimators import gain_and_phase, to_nu
from fxmodel.stream.corrector import Corrected, Corrector
from fxmodel.stream.framer import Framer
from fxmodel.words.arithmetic import Array, Codes, Signal, to_complex

_MOST_ANNOTATIONS = 1000
_FLAGS = ("low_energy", "out_of_range", "cut_short")


def correct(source: Source, given: Codes | None, fixed: bool, folder: Path) -> dict[str, Any]:
    """Write the corrected signal and its plots into `folder`, and return the report."""
    located = locate(source, given)
    run, data = _Run(source, fixed), folder / "corrected.sigmf-data"
    with data.open("wb") as samples, (folder / "frames.csv").open("w", newline="\n") as log:
        run.stream(located, samples, log)
    if not run.history.frames:
        causes = ", ".join(f"{n} {flag.replace('_', ' ')}" for flag, n in run.flags.items() if n)
        raise FxmodelError(
            f"no frame of {source.recording.path} gave an estimate ({causes}). The mismatch must "
            "be within about 4 dB and 26 degrees, and a blocker or noise must be there to measure "
            "it on. Check --format, --if and --positions"
        )

    nu = complex(run.history.nu[-1])
    variance = run.history.variance(source.design.rows, source.cfg.estimator.memory)
    # ln(1 - 2 nu) holds the gain in its real part and the phase in its imaginary part.
    nepers = 2 * math.sqrt(variance / 2) / abs(1 - 2 * nu)
    sigmas = 20 / math.log(10) * nepers, math.degrees(nepers)
    _describe(data, source, located)
    spectrum_figure(run.spectra, source.rate_hz).savefig(folder / "spectrum.png")
    estimate_figure(run.history, sigmas, source.rate_hz).savefig(folder / "estimate.png")
    gain_db, phase_deg = gain_and_phase(nu)
    return {
        "method": source.cfg.estimator.method,
        "bit_true": fixed,
        "gain_db": float(gain_db),
        "phase_deg": float(phase_deg),
        "uncertainty": {"gain_db": sigmas[0], "phase_deg": sigmas[1]},
        "image_rejection_db": float(image_rejection_db(0j, nu)),
        "expected_rejection_db": float(decibels((1 - 2 * nu.real) ** 2, variance)),
        "frames": run.history.frames,
        "unused_frames": {"spoilt": located.rejected, **run.flags},
        "clipping": {"recording": source.survey.clipped, **run.saturations},
        "level_gain_db": 20 * math.log10(source.survey.gain),
        "samples": source.length,
        "rate_hz": source.rate_hz,
    }


def _describe(data: Path, source: Source, located: Located) -> None:
    centre_hz, if_hz = source.recording.centre_hz, source.cfg.downconverter.if_hz or 0
    starts = located.starts[: 0 if source.design.blind else _MOST_ANNOTATIONS]
    write_metadata(
        data,
        "cf32_le",
        f"{source.recording.path.name}, corrected for I/Q imbalance",
        source.rate_hz,
        centre_hz and centre_hz + if_hz,
        {int(n): int(min(source.design.window, source.length - n)) for n in starts},
    )


class _Run:
    def __init__(self, source: Source, fixed: bool) -> None:
        self.history = History()
        self.flags: Counter[str] = Counter()
        self.saturations: Counter[str] = Counter()
        labels = ("image band, mirrored", "before", "after")
        self.spectra = {label: Spectrum(source.length) for label in labels}
        self._source, self._design = source, source.design
        self._fixed = FixedDatapath(source.design) if fixed else None
        self._datapath = self._fixed or FloatDatapath(source.design)

    def stream(self, located: Located, samples: BinaryIO, log: TextIO) -> None:
        corrector = Corrector(self._design, self._datapath)
        framer = Framer(self._datapath.window)  # releases the same frames, for the uncertainty
        print("position,gain_db,phase_deg", *_FLAGS, sep=",", file=log)
        taken = released = 0
        for chunk, last in self._source.baseband("Correcting", bool(self._fixed)):
            starts = located.within(taken, chunk.shape[1])
            corrected = corrector.push(chunk[:, None], starts, flush=last)
            frames = framer.push(self._signals(chunk)[:, None], starts, flush=last)
            moments = frame_moments(frames, frames.reach >= self._design.window, self._design)
            self._note_frames(corrected, released, moments[:, 0], log)
            self._note_samples(frames.samples[:, 0], corrected.output, samples)
            taken, released = taken + chunk.shape[1], released + frames.samples.shape[-1]
        if self._fixed:
            self.saturations["filter"] = self._source.filter_saturations

    def _signals(self, chunk: Array) -> Signal:
        if not self._fixed:
            return chunk
        return to_complex(np.stack([chunk[0::2], chunk[1::2]]), self._design.formats.input)

    def _note_frames(self, corrected: Corrected, first: int, moments: Signal, log: TextIO) -> None:
        step = self._design.formats.coefficient.step if self._fixed else 1
        nu, positions = to_nu(corrected.latest[:, 0] * step), corrected.starts + first
        flags = np.vstack([getattr(corrected, flag) for flag in _FLAGS])
        good: Array = ~np.logical_or.reduce(flags)
        self.history.add(positions[good], nu[good], moments[:, good[~corrected.cut_short[0]]])
        self.flags.update(dict(zip(_FLAGS, flags.sum(axis=1).tolist(), strict=True)))
        np.savetxt(
            log, np.vstack([positions, *gain_and_phase(nu), flags]).T, "%d,%.5f,%.5f,%d,%d,%d"
        )

    def _note_samples(self, inputs: Signal, output: Array, samples: BinaryIO) -> None:
        if self._fixed:
            output = to_complex(output, self._design.formats.output)
            self.saturations.update(self._fixed.saturations)
        gain = self._source.survey.gain
        samples.write((output[0] / gain).astype("<c8").tobytes())
        for spectrum, shown in zip(
            self.spectra.values(), (inputs[1].conj(), inputs[0], output[0]), strict=True
        ):
            spectrum.add(shown / gain)
