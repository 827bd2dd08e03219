"""The mixer turns each sample both ways, which gives d and g before their filter."""

from dataclasses import dataclass

import numpy as np

from fxmodel.design.downconverter.oscillator import OscillatorDesign
from fxmodel.design.downconverter.stage import Parameters, Parts, Stage, Tables
from fxmodel.design.interval import Range, rounded_code
from fxmodel.design.schedule import Schedule, schedule
from fxmodel.words.arithmetic import Format

CHANNELS = ("d_re", "d_im", "g_re", "g_im")


@dataclass(frozen=True)
class MixerDesign(Stage):
    name = "mixer"
    widths = ("mixer",)

    oscillator: OscillatorDesign
    output: Format

    @property
    def one_band(self) -> bool:
        """At a fixed IF of 0 nothing turns: g is d, and `fxmodel_zero_if` stands in."""
        return self.oscillator.period == 1

    @property
    def channels(self) -> int:
        return len(CHANNELS) // 2 if self.one_band else len(CHANNELS)

    @property
    def shift(self) -> int:
        oscillator = self.oscillator
        return oscillator.sample.fraction + oscillator.word.fraction - self.output.fraction

    @property
    def peak(self) -> int:
        # Interpolation stays between two entries, and |cos| + |sin| peaks at an entry too.
        sine = np.abs(self.oscillator.sine)
        both = int((sine + np.roll(sine, len(sine) // 4)).max()) + 1
        return rounded_code(both * -self.oscillator.sample.lowest, self.shift)

    @property
    def spacing(self) -> int:
        """Also the clocks over which its channels leave."""
        return 1 if self.one_band else self._plan.turns

    @property
    def latency(self) -> int:
        return 2 if self.one_band else 4 if self.spacing == 1 else 5 + self.spacing

    @property
    def tests(self) -> tuple[str, ...]:
        return ("zero_if" if self.one_band else self.name,)

    def ranges(self) -> dict[str, Range]:
        return {self.name: Range.within(self.output, self.peak)}

    def tables(self) -> Tables:
        return {self.name: dict.fromkeys(CHANNELS, self.output)}

    def parameters(self) -> Parameters:
        return {"MIXER_SHIFT": self.shift, "MIXER_TURNS": self._plan.turns}

    def count(self, parts: Parts) -> None:
        factors, out = (self.oscillator.sample.bits, self.oscillator.word.bits), self.output.bits
        if self.one_band:
            parts.add(2 * (out + 2), 2 * out, 0, 4 * out)
            return
        plan, wide = self._plan, sum(factors)
        parts.products(plan, factors, 0)
        held = wide * (plan.turns > 1)
        for _ in range(plan.paths):
            parts.add(wide, out, held, 2 * held + wide * (2 - parts.packs) + out)

    @property
    def _plan(self) -> Schedule:
        return schedule(len(CHANNELS), 1, self.oscillator.clocks)
