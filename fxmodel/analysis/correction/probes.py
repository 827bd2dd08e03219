"""Goes back to the recording where its mismatch changes, to find the sample and to try repairs."""

from typing import NamedTuple

import numpy as np

from fxmodel.analysis.image.band import Band
from fxmodel.analysis.image.cells import Neighbourhoods, cells
from fxmodel.analysis.image.excerpts import Stretches
from fxmodel.analysis.image.timeline import Timeline
from fxmodel.analysis.source import Source
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.words.arithmetic import Reals

_MOST_LATE = 4  # samples
_SETTLING = 64  # decimated samples
_PIECE = 1 << 15
_PLAIN = 200  # any lag hides the correlation in a click or in noise, but not this deeply
_MENDED = 1e-3  # of the image that was there


class Slip(NamedTuple):
    """A word that is lost between I and Q also swaps them."""

    late: int = 0  # samples by which Q follows I, once they are in their places
    swapped: bool = False


class Guess(NamedTuple):
    nu: complex
    slip: Slip = Slip()


_LAGS = sorted(range(-_MOST_LATE, _MOST_LATE + 1), key=abs)
_SLIPS = [Slip(late, swapped) for swapped in (False, True) for late in _LAGS][1:]


class Prober:
    """Positions are in decimated samples, and transforms are of `size`."""

    def __init__(self, source: Source, size: int) -> None:
        self._source, self._size, self._band = source, size, Band.of(source.downconverter)

    def slip(self, sound: range, faulty: range, nu: complex) -> Slip | None:
        """The simplest that, undone, gives `faulty` the mismatch `nu` that `sound` has."""
        usual, _ = self._image(sound, Guess(nu))
        unmended, _ = self._image(faulty, Guess(nu))
        tried = {slip: self._image(faulty, Guess(nu, slip)) for slip in _SLIPS}
        best = min(image + floor for image, floor in tried.values())
        for slip, (image, floor) in tried.items():
            allowed = max(_MENDED * unmended, 4 * usual, 9 * floor)
            if image < min(allowed, 4 * best) and max(image + floor, usual / 8) < unmended / _PLAIN:
                return slip
        return None

    def edge(self, span: range, earlier: Guess, later: Guess) -> int:
        """Where in `span` the later guess begins to explain the samples better."""
        hop, leads = self._size // 2, []
        for first in span[::_PIECE]:
            piece = range(first, min(first + _PIECE + hop, span.stop))
            leads.append(self._misfits(piece, later) - self._misfits(piece, earlier))
        return (
            span.start + hop * int(np.argmax(np.cumsum(np.concatenate([[0], *leads])))) + hop // 2
        )

    def _image(self, span: range, guess: Guess) -> tuple[float, float]:
        timeline = Timeline.of(self._read(span, guess), self._size, self._band, guess.nu)
        (image,), (floor,), _ = timeline.images(np.arange(1), mirrored=True)
        return image, floor

    def _misfits(self, span: range, guess: Guess) -> Reals:
        """For each frame."""
        if len(span) < self._size:
            return np.zeros(0)
        d, g = self._read(span, guess).signals[:, 0]
        around = Neighbourhoods.of(cells(d, self._size), cells(g.conj(), self._size))
        # What lies beyond the passband is weak or aliased.
        inside = np.abs(np.fft.fftfreq(self._size)) <= self._band.edge
        return np.asarray(around.shared[:, inside].sum(axis=1))

    def _read(self, span: range, guess: Guess) -> Stretches:
        source, (late, swapped) = self._source, guess.slip
        first, decimate = max(span.start - _SETTLING, 0), source.downconverter.decimate
        adc = source.recording.signal(first * decimate, (span.stop + _SETTLING - first) * decimate)
        adc = (adc - adc.mean()) * source.gain
        i, q = (adc.imag, adc.real) if swapped else (adc.real, adc.imag)
        both = FloatDownconverter(source.downconverter).push(
            (i + 1j * np.roll(q, -late))[None], True
        )
        signals = both[..., span.start - first : span.stop - first].astype(np.complex64)
        return Stretches(signals, np.zeros(signals.shape[1:], bool), source.grain).corrected(
            guess.nu
        )
