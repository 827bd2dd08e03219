"""Finds where the frames of a recording start."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fxmodel.analysis.search.channel_fit import energy
from fxmodel.analysis.search.detector import Detector, Hits
from fxmodel.analysis.search.offset_bank import turned
from fxmodel.analysis.source import Source
from fxmodel.config.methods import WEIGHTED
from fxmodel.errors import FxmodelError
from fxmodel.reference.estimators import compensate, second_moments, subspace_nu
from fxmodel.training.nulling import sequence
from fxmodel.words.arithmetic import Codes, Flags, Reals, Signal

DEFAULT_REACH = 1 / 8  # cycles a sample
_STRETCH = 1 << 14  # samples that are searched at a time
_ROUGH_BLOCK = 64
_MIRRORED = 0.35  # no mismatch in range correlates d and g* so strongly
# A transmitter's own faults may leave this share of its training unexplained, or uneven.
_DISTORTION = 0.08
_ABOVE_USUAL = 4
# A frame that leaves this share of its power behind Q, and this many times the usual residual,
# would outweigh many good ones.
_NOT_NULLED = 0.1
_OUTWEIGHS = 30
_ADVICE = (
    "Check the training file, --rate, --if and its sign, --decimate (the result must be the "
    "training's own rate), --max-offset, --format and --swap-iq. Echoes need training.taps. Or "
    f"give --positions, or use --method {WEIGHTED.name}"
)


class Located(NamedTuple):
    starts: Codes | range
    rejected: int = 0  # trainings that a collision spoilt, or that Q nulls far worse than the rest
    offsets_hz: Reals | None = None  # of each start; None without a search or without a rate
    warnings: tuple[str, ...] = ()

    def within(self, first: int, count: int) -> Codes:
        """The starts among `count` samples from `first`, counted from there."""
        low, high = (bisect_left(self.starts, edge) for edge in (first, first + count))
        return np.array(self.starts[low:high], dtype=np.int64) - first

    def markers(self, first: int, count: int, decimate: int) -> Codes:
        """The same among `count` ADC samples."""
        begin, end = (-(-edge // decimate) for edge in (first, first + count))
        return (self.within(begin, end - begin) + begin) * decimate - first


def locate(
    source: Source, given: Codes | None = None, max_offset_hz: float | None = None
) -> Located:
    """Finding no training is an error, unless the method has blocks to fall back on."""
    design, reach = source.design, _reach(source, max_offset_hz)
    if given is not None:
        return Located(given)
    if design.table is None:
        return Located(range(0, source.length if design.method.sums_frames else 0, design.window))

    q = design.table.exact.q
    detector = Detector(source.cfg, q, source.length, reach)
    hits = Hits._make(map(np.concatenate, zip(*_search(source, detector), strict=True)))
    hits = hits.where((hits.positions >= 0) & (hits.positions + design.window <= source.length))
    if not len(hits.positions):
        path = source.recording.path
        if design.method.in_blocks:
            warning = (
                f"No training was found in {path}, so only the blocks count. The training is "
                "probably not this radio's: check it and --decimate, or "
                f"use --method {WEIGHTED.name}."
            )
            return Located(range(0), warnings=(warning,))
        raise FxmodelError(f"no training found in {path}. {_ADVICE}")

    whole, clean = _like_the_best(hits, design.window)
    if source.cfg.training.max_rows is None:  # Q reads the whole training, and may follow a fade
        usual = np.median(hits.behind_q[clean])
        clean |= hits.behind_q < np.minimum(2 * usual, _DISTORTION * hits.power)
    used = clean & ~_outweighs(hits, clean)
    kept = hits.where(used)
    starts, firsts = np.unique(kept.positions, return_index=True)
    return Located(
        starts,
        int(np.count_nonzero(whole & ~used & ~hits.faint)),
        kept.offsets[firsts] * source.rate_hz if source.rate_hz else None,
        tuple(_doubts(source, kept, q, reach)),
    )


def _reach(source: Source, max_offset_hz: float | None) -> float:
    if max_offset_hz is None:
        return DEFAULT_REACH
    if not source.rate_hz:
        raise FxmodelError(
            "--max-offset is in hertz, and the sample rate is not known: give --rate"
        )
    if not 0 <= max_offset_hz <= source.rate_hz / 2:
        raise FxmodelError(
            f"--max-offset is {max_offset_hz:g} Hz: it must be from 0 to {source.rate_hz / 2:g}, "
            "half the rate after decimation"
        )
    return max_offset_hz / source.rate_hz


def _search(source: Source, detector: Detector) -> Iterator[Hits]:
    margin = detector.margin
    stretch = max(_STRETCH, 8 * margin)
    line, first = np.zeros((2, margin), dtype=complex), -margin
    moments = np.zeros(3, dtype=complex)
    for chunk, last in source.baseband("Finding trainings"):
        line = np.hstack([line, chunk, np.zeros((2, margin * last))])
        while line.shape[1] >= 2 * margin + (1 if last else stretch):
            d, g = line[:, : stretch + 2 * margin]
            # A blind estimate is enough to bring the training out from under any blocker.
            moments += _rough_moments(d, g)
            nu = subspace_nu(moments)
            hits = detector.find(compensate(d, g, nu) if abs(nu) < 0.45 else d, g.conj())
            yield hits._replace(positions=hits.positions + first)
            line, first = line[:, stretch:], first + stretch


def _rough_moments(d: Signal, g: Signal) -> Signal:
    """Blocks weighted by the inverse of their variance, without those of DC or a railed ADC."""
    whole = len(d) - len(d) % _ROUGH_BLOCK
    blocks = second_moments(*(x[:whole].reshape(-1, _ROUGH_BLOCK) for x in (d, g.conj())))
    power1, power2, cross = np.abs(blocks)
    left = np.maximum(power1 * power2 - cross**2, 1e-9 * power2**2) + np.finfo(float).tiny
    weighted = blocks * (cross < _MIRRORED * (power1 + power2)) * power2 / left
    # The heaviest go too: at the edge of a silence, a block of one sample fits any mismatch.
    lighter = np.argsort(weighted[1].real)[: len(left) - max(len(left) // 32, 2)]
    return np.asarray(weighted[:, lighter].sum(axis=1))


def _like_the_best(hits: Hits, length: int) -> tuple[Flags, Flags]:
    """Which matches hold the whole training, and which of those nothing else.

    A payload can hold much of the training, and such matches can outnumber the frames. So what is
    usual is learnt from the best match outwards. A frame leaves noise, the skirt of a blocker, or
    the same share of its signal as the others.
    """
    share = hits.left / hits.explained
    # Noise hides the unevenness of a faint match, so that gets no more leeway than chance needs.
    leeway = np.where(hits.faint, max(1 + 6 / math.sqrt(length), 1.35), 2)
    skirt = 2 * hits.image * np.min(hits.left / (hits.image + hits.left)) * ~hits.faint
    clean = share == share.min()
    for _ in range(3):
        whole = hits.uneven <= max(_DISTORTION, _ABOVE_USUAL * np.median(hits.uneven[clean]))
        noise = np.maximum(np.median(hits.left[clean]), skirt)
        clean = whole & (
            (hits.left <= leeway * noise + _DISTORTION * hits.explained)
            | (share <= leeway * np.median(share[clean]))
        )
    return whole, clean


def _outweighs(hits: Hits, clean: Flags) -> Flags:
    share = hits.behind_q / hits.power
    return np.asarray(
        (share > max(_NOT_NULLED, _ABOVE_USUAL * np.median(share[clean])))
        & (hits.behind_q > _OUTWEIGHS * np.median(hits.behind_q[clean]))
    )


def _doubts(source: Source, hits: Hits, q: Signal, reach: float) -> Iterator[str]:
    def in_words(offset: float) -> str:
        rate = source.rate_hz
        return f"{offset * rate:,.0f} Hz" if rate else f"{offset:.2%} of the training's rate"

    training = sequence(source.cfg.frame, source.cfg.training)
    offset = float(np.quantile(np.abs(hits.offsets), 0.75))
    if offset > max(0.95 * reach, 0.1 / len(training)):
        yield (
            f"Carrier offsets of {in_words(offset)} lie at the edge of the search, so trainings "
            "may be missed or misplaced: check --if, or raise --max-offset."
        )
    if np.median(hits.uneven) > _DISTORTION:
        yield (
            "The training fits only parts of each match, so these may be no frames: check the "
            "training file and its rate, or raise --max-offset. Fast fading does the same."
        )
    if np.mean(hits.ambiguous) > 0.5:
        yield (
            "The training repeats itself, so a frame may be placed whole periods early or late: "
            "add the sync word that follows the preamble."
        )
    leak = energy(turned(training, offset) @ q.T) / len(q)
    if leak > max(_ABOVE_USUAL * np.median(hits.left / hits.explained), 1e-6):
        yield (
            f"Q cannot null the carrier offset of {in_words(offset)}, which leaves the training "
            f"only {max(-10 * np.log10(leak), 0):.0f} dB down: raise training.slopes or "
            "training.segments, or use --tune."
        )
