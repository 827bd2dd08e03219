"""Takes the running mean away from the ADC's codes. reference/dc_block.py defines the mean."""

from collections.abc import Callable
from functools import cache
from itertools import accumulate

import numpy as np

from fxmodel.design.downconverter.dc_block import DcBlockDesign
from fxmodel.fixed.speed import compiled_loops
from fxmodel.reference.dc_block import COUNTED, MEANS, PREVIOUS, REPEATS, STUCK, TOTAL, FloatDcBlock
from fxmodel.words.arithmetic import Array, Codes, narrow


class FixedDcBlock(FloatDcBlock):
    """`saturations` counts the samples that lay more than full scale from the mean."""

    def __init__(self, design: DcBlockDesign) -> None:
        super().__init__(design)
        self.saturations = 0
        self.nodes: dict[str, Array] = {}

    def push(self, rails: Array, last: bool = False) -> Array:
        design, word = self._design, self._design.output
        finer = word.fraction - design.source.fraction
        if jit := compiled_loops(rails[0].size, "fxmodel.fixed.jit"):
            self._begin(rails.shape[1], np.dtype(np.int64))
            rails, centred = np.ascontiguousarray(rails, np.int32), np.empty(rails.shape, np.int32)
            rules = finer, design.memory_bits, design.is_long, word.highest
            loop = _compiled(jit.compiled)
            self.saturations += loop(rails, *rules, self._levels, self._counts, centred)
            return centred
        narrowed, saturated = narrow(super().push(rails.astype(np.int64) << finer), word, word)
        self.saturations += int(np.count_nonzero(saturated))
        return narrowed

    @staticmethod
    def _over_power_of_two(total: Array, bits: int) -> Array:
        # Dropping bits leaves no bias: the total grows until the mean takes out all that goes in.
        return total >> bits

    def _forget(self, total: Array, samples: Array, means: Array) -> Array:
        lag, bits = self._design.lag, self._design.memory_bits
        if lag == 1:
            totals = np.array(
                [
                    list(accumulate(rail, lambda held, new: held + new - (held >> bits)))[1:]
                    for rail in np.hstack([total, samples]).tolist()
                ]
            )
            means[:, 1:] = totals >> bits
            return totals[:, -1:]
        # Each pass makes at least `lag` more means right, and in practice ten settle them all.
        lagging, own = means[:, :-lag], means[:, lag:]
        own[:] = means[:, lag - 1, None]
        for _ in range(0, samples.shape[1], lag):
            totals = total + (samples - lagging).cumsum(axis=1)
            better = self._over_power_of_two(totals, bits)
            if np.array_equal(better, own):
                break
            own[:] = better
        return np.asarray(totals[:, -1:])


Conditioner = FixedDcBlock


@cache
def _compiled(compiler: Callable[..., Callable[..., int]]) -> Callable[..., int]:
    return compiler(_sample_by_sample)


def _sample_by_sample(
    rails: Array,
    finer: int,
    bits: int,
    is_long: bool,
    highest: int,
    levels: Codes,
    counts: Codes,
    centred: Array,
) -> int:
    """Fill `centred` (2, streams, samples), and count the samples that saturated."""
    saturated = 0
    for stream in range(rails.shape[1] if rails.size else 0):
        i, q, kept = rails[0, stream], rails[1, stream], levels[stream]
        count, repeats = counts[stream, COUNTED], counts[stream, REPEATS]
        before = kept[PREVIOUS, 0], kept[PREVIOUS, 1]
        if repeats < 0:
            before, repeats = (np.int64(i[0]) << finer, np.int64(q[0]) << finer), STUCK
        total, means = (kept[TOTAL, 0], kept[TOTAL, 1]), kept[MEANS:]
        places = len(means) - 1
        mean = means[count & places, 0], means[count & places, 1]
        out_i, out_q = centred[0, stream], centred[1, stream]
        for n in range(len(i)):
            sample = np.int64(i[n]) << finer, np.int64(q[n]) << finer
            repeats, before = repeats + 1 if sample == before else 0, sample
            if repeats >= STUCK:
                out_i[n] = out_q[n] = 0
                continue
            count += 1
            at, lost = np.uint64(count & places), mean
            total = total[0] + sample[0], total[1] + sample[1]
            if count > 1 << bits or not is_long:
                leak = (means[at, 0], means[at, 1]) if is_long else mean
                total = total[0] - leak[0], total[1] - leak[1]
                mean = total[0] >> bits, total[1] >> bits
            elif count & (count - 1) == 0:
                mean = total[0] // count, total[1] // count
            means[at, 0], means[at, 1] = mean
            lost = mean if is_long else lost
            exact = sample[0] - lost[0], sample[1] - lost[1]
            if max(exact) > highest or min(exact) < ~highest:
                exact = min(max(exact[0], ~highest), highest), min(max(exact[1], ~highest), highest)
                saturated += 1
            out_i[n], out_q[n] = exact
        kept[PREVIOUS, 0], kept[PREVIOUS, 1] = before
        kept[TOTAL, 0], kept[TOTAL, 1] = total
        counts[stream, COUNTED], counts[stream, REPEATS] = count, min(repeats, STUCK)
    return saturated
