"""Splits a decimation into filters in a row, and gives each its words."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fxmodel.design.downconverter.low_pass import (
    MAX_REACH,
    LowPass,
    Mask,
    require_reach,
    shortest,
    too_few_bits,
    unfiltered,
    windowed,
)
from fxmodel.words.arithmetic import Format, Reals

PASSBAND_RIPPLES = 2  # the whole passband is flat to this many times the stopband's level
# The last filter already weakens the far end of its transition, so the earlier ones may leave a
# share of it to that. Each try is such a share and a margin in dB; the cheapest comes first.
_TRIES = ((0.3, 0), (0.2, 0), (0.1, 0), (0, 0), (0, 1), (0, 3), (0, 6), (0, 12))
_SPARE_DB = 0.3  # for peaks between the frequencies that are checked
_COST_OF_A_STAGE = 0.05  # in products an ADC sample and channel; it settles near ties


@dataclass(frozen=True)
class FilterStage:
    low_pass: LowPass
    source: Format
    output: Format
    peak: int  # the largest magnitude of its sum, whatever the ADC gives

    @property
    def paired(self) -> int:
        """Of the samples that come for each output, those that are multiplied."""
        return 1 if self.low_pass.half_band else self.low_pass.factor

    @cached_property
    def sum(self) -> Format:
        word = self.low_pass.word
        gain = max(int(np.abs(self.low_pass.codes).sum()), -word.lowest)
        return Format.holding(gain * -self.source.lowest, self.source.fraction + word.fraction)


@lru_cache(maxsize=64)
def filters_for(whole: Mask, bits: int, cascaded: bool) -> tuple[LowPass, ...]:
    if whole.stopband_edge >= 0.5 and whole.factor == 1:  # nothing to remove
        return (unfiltered(bits),)
    if not cascaded:
        return (windowed(whole, bits),)
    plans = sorted(_orders(whole), key=lambda factors: _cost(_masks(whole, factors)))
    require_reach(max(mask.likely_reach for mask in _masks(whole, plans[0])))
    for share, margin_db in _TRIES:
        masks = _masks(whole.deeper(_SPARE_DB + margin_db), plans[0], share)
        filters = tuple(found for mask in masks if (found := shortest(mask, bits)))
        complete = len(filters) == len(masks)
        if complete and whole.deeper(_SPARE_DB).met_by(equivalent(filters), PASSBAND_RIPPLES):
            return filters
    raise too_few_bits(whole, bits)


def equivalent(filters: Sequence[LowPass], quantised: bool = True) -> Reals:
    """The one filter, at the first one's rate, that does what all of them do."""
    taps, spacing = np.ones(1), 1
    for low_pass in filters:
        wider = np.zeros(len(taps) + (len(low_pass.taps) - 1) * spacing)
        for n, tap in enumerate(low_pass.quantised if quantised else low_pass.taps):
            wider[n * spacing : n * spacing + len(taps)] += tap * taps
        taps, spacing = wider, spacing * low_pass.factor
    return taps


def stages_for(
    filters: Sequence[LowPass], source: Format, magnitude: int, output: Format
) -> tuple[FilterStage, ...]:
    """Codes up to `magnitude` go in. Only the last stage saturates: no other can overflow."""
    stages: list[FilterStage] = []
    # What goes into each stage afresh: the signal into the first, a rounding into each other one.
    entering = [magnitude * source.step]
    for count, low_pass in enumerate(filters, 1):
        gains = (np.abs(equivalent(filters[n:count])).sum() for n in range(count))
        peak = sum(gain * size for gain, size in zip(gains, entering, strict=True))
        word = Format(source.bits, math.floor(math.log2(source.highest / peak)))
        codes = math.ceil(peak / (source.step * low_pass.word.step))
        stages.append(
            FilterStage(low_pass, source, word if count < len(filters) else output, codes)
        )
        source = word
        entering.append(word.step / 2)
    return tuple(stages)


def _orders(whole: Mask) -> Iterator[list[int]]:
    """Halvings around the odd primes. With a close IF, a last filter that does not decimate."""
    primes, left = [], whole.factor
    for prime in range(2, whole.factor + 1):
        while left % prime == 0:
            primes.append(prime)
            left //= prime
    halvings = primes.count(2)
    odd = primes[halvings:]
    is_close = whole.passband_edge + whole.stopband_edge < 0.999 / whole.factor
    yield [whole.factor]
    for before in range(halvings + 1 if primes else 0):
        for middle in (odd[::-1], odd):
            factors = [2] * before + middle + [2] * (halvings - before)
            yield from (factors, [*factors, 1]) if is_close else (factors,)


def _masks(whole: Mask, factors: list[int], share: float = 0) -> list[Mask]:
    """An earlier filter stops only what would alias to where the last one lets it through."""
    guarded = whole.stopband_edge - share * (whole.stopband_edge - whole.passband_edge)
    masks, before = [], 1
    for count, factor in enumerate(factors, 1):
        edge = 1 / factor - guarded * before
        if count == len(factors):
            edge = whole.stopband_edge * before
        masks.append(Mask(factor, whole.passband_edge * before, edge, whole.stopband_db))
        before *= factor
    return masks


def _cost(masks: list[Mask]) -> tuple[int, float]:
    """How far the longest filter is over the limit, then the products an ADC sample and channel."""
    products, rate = 0.0, 1.0
    for mask in masks:
        rate /= mask.factor
        products += rate * mask.likely_reach * (1 if mask.half_band else mask.factor)
    excess = max(0, *(mask.likely_reach - MAX_REACH for mask in masks))
    return excess, products + _COST_OF_A_STAGE * len(masks)
