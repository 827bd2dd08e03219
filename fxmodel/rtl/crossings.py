"""Every path between the two clocks of the ADC's top level, for its timing constraints."""

from typing import NamedTuple


class Crossing(NamedTuple):
    clock: str  # that launches it
    register: str  # that it ends at
    why: str
    optional: bool = False  # a block RAM may take the register in, and then there is no path

    @property
    def cells(self) -> str:
        return f"*u_adc_input*{self.register}*"


CROSSINGS = (
    Crossing("adc_clock", "sampled", "A Gray code's bits must arrive in their order."),
    Crossing("fabric_clock", "sampled", "The same the other way."),
    Crossing("fabric_clock", "far_reset", "The ADC's side must be reset in time."),
    Crossing("adc_clock", "fetched", "A word in the queue must arrive before its pointer.", True),
)  # fmt: skip
