"""How the mismatch and the image ran through a recording, as the core's input and output show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fxmodel.analysis.correction.probes import Guess, Prober, Slip
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.image.band import Band
from fxmodel.analysis.image.excerpts import Stretches
from fxmodel.analysis.image.steps import MANY_STEPS, steps
from fxmodel.analysis.image.timeline import Level, Timeline, period_for, transform_for
from fxmodel.reference.estimators import (
    in_supported_range,
    mismatch_nu,
    second_moments,
    subspace_nu,
    to_coefficients,
)
from fxmodel.words.arithmetic import Codes

# An image this strong is near the edge of the core's range. Beyond it, only a fit or a repair
# tells a fault from a signal that is its own mirror image.
_GROSS = 0.05
_GROSS_RUNS = 3  # that are looked into
_FLAT = 5e-3  # the most that one coefficient may leave of such an image
_DEAD = 0.05  # of the other rail's amplitude
_FAR = 0.1  # in nu
_SETTLING, _END = 4, 8  # shares of the periods


@dataclass(frozen=True)
class Part:
    """Periods that have one mismatch."""

    periods: Codes
    nu: complex
    variance: float
    proved: bool = False  # by a fit or a repair, so its self-mirrored cells are an image too
    slip: Slip | None = None  # `nu` is then what is left once it is undone
    dead: str = ""  # the rail that holds next to nothing

    @property
    def broken(self) -> bool:
        return bool(self.slip or self.dead)

    @property
    def beyond_range(self) -> bool:
        in_range = in_supported_range(to_coefficients(np.asarray(self.nu)))
        return self.proved and not self.broken and not in_range

    @property
    def guess(self) -> Guess:
        return Guess(self.nu, self.slip or Slip())


class Course:
    """Of a run whose last estimate is `nu`, from excerpts that are long enough to measure."""

    def __init__(self, run: Run, received: Stretches, nu: complex) -> None:
        self._source, self._band = run.source, Band.of(run.source.downconverter)
        band, formats = self._band, run.source.design.formats
        cleaned = received.cleaned(band)
        self._size = size = transform_for(cleaned.corrected(nu), band)
        self.period = period = period_for(received.length, size)
        self.starts = np.add.outer(
            run.excerpts.starts, np.arange(0, received.length, period)
        ).ravel()
        self._received, self._prober = cleaned.cut(period), Prober(run.source, size)
        self._steady = Timeline.of(self._received.corrected(nu), size, band, nu)
        self.before = self._steady.before(nu)
        rounding = run.fixed * (formats.output.step / run.source.gain) ** 2 / 6
        self.after = Timeline.of(
            run.excerpts.delivered.cleaned(band).cut(period), size, band, nu, rounding
        )
        self._gross = self.before.plainest() > _GROSS
        self.parts = self._with_slips(self._parts())

    @property
    def keeps_moving(self) -> bool:
        return len(self.parts) > MANY_STEPS

    @property
    def steps(self) -> list[int]:
        """The parts that begin with a change which a core could follow."""
        sound = [n for n, part in enumerate(self.parts) if not (part.broken or part.beyond_range)]
        return [n for n in sound if n - 1 in sound]

    @cached_property
    def proved(self) -> np.ndarray:
        """For each period, whether its part is."""
        return np.concatenate([np.full(len(part.periods), part.proved) for part in self.parts])

    def lively(self, periods: Codes) -> Codes:
        """Those that hold more than noise, if any do."""
        return (
            periods[self.before.lively[periods]] if self.before.lively[periods].any() else periods
        )

    def settled(self, part: Part | None = None) -> Codes:
        periods = self.lively(part.periods if part else np.arange(len(self.starts)))
        return periods[len(periods) // _SETTLING :]

    @property
    def end(self) -> Codes:
        """The last periods, well after the last step."""
        whole = self.lively(np.arange(len(self.starts)))
        last = whole if self.keeps_moving else self.lively(self.parts[-1].periods)
        return last[-max(min(len(whole) // _END, len(last) // 2), 1) :]

    def left(self, periods: Codes) -> Level:
        return self.after.level(periods, self.proved)

    @cached_property
    def lag(self) -> tuple[int, float]:
        """The step that leaves the most, and that image. Endless steps are taken together."""
        if self.keeps_moving:
            return 0, max(self.left(self.settled()).power, self.left(self.end).power)
        images = {n: self.left(self.lively(self.parts[n].periods)).power for n in self.steps}
        return max(images.items(), key=lambda item: item[1])

    @cached_property
    def harm(self) -> tuple[float, float] | None:
        """The image before and after, where the correction plainly adds to it."""
        parts = [None] if self.keeps_moving else [part for part in self.parts if not part.broken]
        windows = [self.settled(part) for part in parts]
        for periods in windows + [self.end] * (not self.parts[-1].broken):
            if after := self.left(periods).power:
                before = self.before.level(periods, self.proved)
                if after > 2 * (before.power or 5 * before.floor):
                    # Measured afresh, since the cells' weights suited the corrected signals.
                    afresh = Timeline.of(self._received[periods], self._size, self._band)
                    return max(afresh.level(np.arange(len(periods)), self.proved[periods])), after
        return None

    def stretches(self, part: Part, length: int) -> slice:
        """Those of the excerpts that lie wholly in the part, or else its last."""
        share = length // self.period
        first, stop = (
            -(-(part.periods[0] + (part.periods[0] > 0)) // share),
            (part.periods[-1] + 1) // share,
        )
        return (
            slice(first, stop)
            if first < stop
            else slice(last := part.periods[-1] // share, last + 1)
        )

    @cached_property
    def edges(self) -> list[int]:
        """The sample of the file at which each part but the first begins."""
        places = [0]
        for earlier, later in pairwise(self.parts):
            first, last = self.lively(earlier.periods)[-2:][0], self.lively(later.periods)[:2][-1]
            span = range(max(self.starts[first], places[-1]), self.starts[last] + self.period)
            places.append(self._prober.edge(span, earlier.guess, later.guess))
        return [self.sample(place) for place in places[1:]]

    def sample(self, place: int) -> int:
        return int(self._source.recording.skipped + place * self._source.downconverter.decimate)

    def _parts(self) -> list[Part]:
        everything = np.arange(len(self.starts))
        cuts, unfit = {0, len(everything)}, self._gross.copy()
        for first, stop in self._gross_faults(self.lively(everything)):
            cuts |= {first, stop}
            unfit[max(first - 1, 0) : stop + 1] = True  # an edge falls inside a period
        for first, stop in pairwise(sorted(cuts)):
            cuts.update(steps(self._steady, first + np.flatnonzero(~unfit[first:stop])))
        parts = [self._part(everything[first:stop]) for first, stop in pairwise(sorted(cuts))]
        return [(self._needs_a_fit(part) and self._fitted(part.periods)) or part for part in parts]

    def _gross_faults(self, lively: Codes) -> Iterator[tuple[int, int]]:
        """Runs of periods with a gross image, in a recording that has sound ones too."""
        if (gross := self._gross[lively]).all():
            return
        sound, runs = (
            self._part(lively[~gross]),
            np.split(lively, np.flatnonzero(np.diff(gross)) + 1),
        )
        for run in sorted((run for run in runs if self._gross[run[0]] and len(run) > 1), key=len)[
            -_GROSS_RUNS:
        ]:
            fitted = self._fitted(run)
            if (fitted and abs(fitted.nu - sound.nu) > _FAR) or self._slip(sound, run):
                first = run[0] if run[0] > lively[0] else 0
                yield first, run[-1] + 1 if run[-1] < lively[-1] else len(self.starts)

    def _part(self, periods: Codes) -> Part:
        return Part(periods, *self.before.mismatch(periods))

    def _needs_a_fit(self, part: Part) -> bool:
        lost = abs(part.nu) > _FAR and abs(part.nu - self.before.undone) > _FAR / 10
        return lost or self._is_gross(part.periods)

    def _fitted(self, periods: Codes) -> Part | None:
        """With no limit to the range. None unless one mismatch explains all the power."""
        lively = self.lively(periods)
        signals = self._received[lively[1:-1] if len(lively) > 2 else lively]
        (d, g), own = signals.signals.astype(complex), np.arange(len(signals.unfit))
        i, q = (float(np.linalg.norm(d + sign * g.conj())) for sign in (1, -1))
        if min(i, q) < _DEAD * max(i, q) and not self._gross[self.before.lively].all():
            nu = mismatch_nu(math.copysign(20 * math.log10(_DEAD), q - i), 0)
            return Part(periods, nu, 0, proved=True, dead="I" if i < q else "Q")
        estimates = subspace_nu(second_moments(d, g.conj()))
        if not len(estimates := estimates[np.isfinite(estimates)]):
            return None
        nu = complex(np.median(estimates.real), np.median(estimates.imag))
        for _ in range(2):
            timeline = Timeline.of(signals.corrected(nu), self._size, self._band)
            nu, variance = timeline.before(nu).mismatch(own)
        of_power, of_cells = timeline.mirrored(own)
        fits = of_power < 0.25 and of_cells < 0.5 and timeline.level(own).power < _FLAT
        fits &= variance < _FLAT / 16
        return Part(periods, nu, variance, proved=True) if fits else None

    def _with_slips(self, parts: list[Part]) -> list[Part]:
        """Neighbours with the same slip are one part, whatever their signals made of it."""
        sound = next((part for part in parts if not self._is_gross(part.periods)), parts[0])
        joined: list[Part] = []
        for part in parts:
            suspect = part is not sound and (
                len(parts) <= 2 * MANY_STEPS or self._is_gross(part.periods)
            )
            if not (slip := suspect and not part.dead and self._slip(sound, part.periods)):
                joined.append(part)
                continue
            earlier = (
                joined.pop().periods if joined and joined[-1].slip == slip else part.periods[:0]
            )
            joined.append(
                Part(np.append(earlier, part.periods), sound.nu, sound.variance, True, slip)
            )
        return joined

    def _is_gross(self, periods: Codes) -> bool:
        return bool(np.mean(self._gross[self.lively(periods)]) > 0.5)

    def _slip(self, sound: Part, periods: Codes) -> Slip | None:
        return self._prober.slip(self._strongest(sound.periods), self._strongest(periods), sound.nu)

    def _strongest(self, periods: Codes) -> range:
        inner = periods[1:-1] if len(periods) > 2 else periods
        start = self.starts[inner[np.argmax(self.before.sums.sources[inner].sum(axis=1))]]
        return range(start, start + self.period)
