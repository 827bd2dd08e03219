"""One symmetric decimating filter that meets its stopband once it is quantised.

Frequencies are in cycles an input sample. A filter has 2 * reach * factor - 1 taps, so that it
looks `reach` whole output samples ahead.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.support.remez import remez
from fxmodel.words.arithmetic import Codes, Format, Reals

MAX_REACH = 128
_RIPPLES = 1.5  # a stage's passband is flat to this many times its stopband's level
_LONGEST_EQUIRIPPLE = 600  # taps; beyond this the exchange algorithm is slow, and often fails


@dataclass(frozen=True, eq=False)
class LowPass:
    factor: int
    taps: Reals
    word: Format
    codes: Codes
    # Every other tap is zero. The centre is a half, which is a shift and need not fit `word`.
    half_band: bool = False

    @property
    def reach(self) -> int:
        return -(-(len(self.taps) + 1) // (2 * self.factor))

    @property
    def quantised(self) -> Reals:
        return np.asarray(self.codes * self.word.step, dtype=float)

    @property
    def multiplied(self) -> Codes:
        """The codes that need a multiplier, one for each pair of samples, the outermost first."""
        return self.codes[: len(self.codes) // 2 + 1 : 2 if self.half_band else 1]


@dataclass(frozen=True)
class Mask:
    """What a filter must do."""

    factor: int
    passband_edge: float
    stopband_edge: float
    stopband_db: float

    @property
    def half_band(self) -> bool:
        """Whether a half-band filter, whose edges mirror each other, takes fewer products."""
        return self.factor == 2 and 2 * (2 * self.stopband_edge - 0.5) > self._plain_transition

    @property
    def transition(self) -> float:
        return 2 * self.stopband_edge - 0.5 if self.half_band else self._plain_transition

    @property
    def likely_reach(self) -> int:
        """By Kaiser's estimate of an equiripple filter's length."""
        length = (self.stopband_db - 13) / (14.6 * self.transition) + 1
        return math.ceil((length + 1) / (2 * self.factor))

    def deeper(self, db: float) -> "Mask":
        return replace(self, stopband_db=self.stopband_db + db)

    def met_by(self, taps: Reals, ripples: float) -> bool:
        """The passband may stray by `ripples` times the stopband's level."""
        edges = np.array([self.passband_edge, self.stopband_edge])
        at_edges = np.abs(np.exp(2j * np.pi * np.outer(edges, np.arange(len(taps)))) @ taps)
        gain = np.append(np.abs(np.fft.rfft(taps, _grid(taps))), at_edges)
        cycles = np.append(np.fft.rfftfreq(_grid(taps)), edges)
        strays = np.abs(gain[cycles <= self.passband_edge] - 1).max()
        leaks = gain[cycles >= self.stopband_edge].max()
        level = 10 ** (-self.stopband_db / 20)
        return bool(leaks <= level and strays <= ripples * level)

    @property
    def _plain_transition(self) -> float:
        return self.stopband_edge - self.passband_edge


def unfiltered(bits: int) -> LowPass:
    word = Format(bits, bits - 2)
    return LowPass(1, np.ones(1), word, word.rom_codes(np.ones(1)))


def windowed(mask: Mask, bits: int) -> LowPass:
    """A Kaiser filter, of the length that Kaiser's rule gives."""
    width = 2 * np.pi * (mask.stopband_edge - mask.passband_edge)
    for margin_db in range(2, 14, 2):
        attenuation = mask.stopband_db + margin_db
        length = math.ceil((attenuation - 7.95) / 2.285 / width + 1)
        reach = math.ceil((length + 1) / (2 * mask.factor))
        require_reach(reach)
        cutoff = (mask.passband_edge + mask.stopband_edge) / 2
        taps = _kaiser(2 * reach * mask.factor - 1, cutoff, attenuation)
        low_pass = _quantised(mask.factor, taps, bits, half_band=False)
        edge = int(mask.stopband_edge * _grid(taps)) / _grid(taps)
        if replace(mask, stopband_edge=edge).met_by(low_pass.quantised, ripples=math.inf):
            return low_pass
    raise too_few_bits(mask, bits)


@lru_cache(maxsize=256)
def shortest(mask: Mask, bits: int) -> LowPass | None:
    """None if the taps are too coarse for the mask at any sensible length."""
    likely = mask.likely_reach
    for reach in range(max(likely * 3 // 4 - 2, 1), min(likely * 3 // 2 + 4, MAX_REACH) + 1):
        for taps in _designs(mask, 2 * reach * mask.factor - 1):
            if np.isfinite(taps).all() and mask.met_by(taps, ripples=_RIPPLES):
                low_pass = _nudged(_quantised(mask.factor, taps, bits, mask.half_band), mask)
                if mask.met_by(low_pass.quantised, ripples=_RIPPLES):
                    return low_pass
    return None


def require_reach(reach: int) -> None:
    if reach > MAX_REACH:
        raise FxmodelError(
            f"the low-pass filter would need {reach} multipliers a channel, over the limit of "
            f"{MAX_REACH}: check the IF and the rate, raise decimate, or lower "
            "downconverter.passband"
        )


def too_few_bits(mask: Mask, bits: int) -> FxmodelError:
    return FxmodelError(
        f"taps of {bits} bits cannot hold a stopband of {mask.stopband_db:g} dB: "
        "raise widths.fir, or lower downconverter.stopband_db"
    )


def _grid(taps: Reals) -> int:
    return 32 << len(taps).bit_length()


def _designs(mask: Mask, length: int) -> Iterator[Reals]:
    if length <= _LONGEST_EQUIRIPPLE:
        with suppress(ValueError):  # it did not converge
            yield _equiripple(mask, length)
    attenuation = 2.285 * (length - 1) * 2 * np.pi * mask.transition + 7.95
    yield _kaiser(length, mask.stopband_edge - mask.transition / 2, attenuation)


def _nudged(low_pass: LowPass, mask: Mask) -> LowPass:
    """Rounding costs the stopband a dB or two. Moving a pair of taps by a code wins some back."""
    codes, centre = low_pass.codes.copy(), len(low_pass.codes) // 2
    if len(codes) > _LONGEST_EQUIRIPPLE:
        return low_pass
    cycles = np.linspace(mask.stopband_edge, 0.5, 16 * centre + 2)
    waves = np.cos(2 * np.pi * np.outer(np.arange(-centre, centre + 1), cycles))
    movable = np.arange(0, centre, 2 if low_pass.half_band else 1)
    moves = 2 * np.concatenate([waves[movable], -waves[movable]])
    for _ in movable:
        leak = codes @ waves
        # Rounded, so that the last bit of a float cannot settle a tie.
        worst = np.abs(leak + moves).max(axis=1).round(6)
        if worst.min() >= np.abs(leak).max().round(6):
            break
        downward, chosen = divmod(int(worst.argmin()), len(movable))
        pair = [movable[chosen], -1 - movable[chosen]]
        codes[pair] = np.minimum(codes[pair] + (-1 if downward else 1), low_pass.word.highest)
    return replace(low_pass, codes=codes)


def _equiripple(mask: Mask, length: int) -> Reals:
    if not mask.half_band:
        bands = [0, mask.passband_edge, mask.stopband_edge, 0.5]
        return remez(length, bands, [1, 0], grid_density=32)
    # The taps that are not zero form a filter of their own, with a passband alone.
    edge, taps = 1 - 2 * mask.stopband_edge, np.zeros(length)
    taps[::2] = remez((length + 1) // 2, [0, edge], [0.5], grid_density=int(16 / edge))
    taps[length // 2] = 0.5
    return taps


def _kaiser(length: int, cutoff: float, attenuation_db: float) -> Reals:
    """As scipy.signal.firwin gives it, whose import takes longer than a short recording does."""
    excess = max(attenuation_db - 21, 0)
    beta = 0.5842 * excess**0.4 + 0.07886 * excess
    if attenuation_db > 50:
        beta = 0.1102 * (attenuation_db - 8.7)
    taps = np.sinc(2 * cutoff * (np.arange(length) - length // 2)) * np.kaiser(length, beta)
    return np.asarray(taps / taps.sum())


def _quantised(factor: int, taps: Reals, bits: int, half_band: bool) -> LowPass:
    multiplied = taps * (np.arange(len(taps)) % 2 == 0) if half_band else taps
    word = Format(bits, bits - 2 - math.floor(math.log2(multiplied.max() * 1.001)))
    codes = word.rom_codes(multiplied)
    if half_band:
        taps, centre = multiplied.copy(), len(taps) // 2
        taps[centre], codes[centre] = 0.5, 1 << (word.fraction - 1)
    return LowPass(factor, taps, word, codes, half_band)
