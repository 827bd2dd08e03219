"""What every stage of the down-converter says of itself. Other code asks, and names no stage."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple, Protocol, Self

from fxmodel.config import Config
from fxmodel.design.interval import Range
from fxmodel.design.schedule import Schedule
from fxmodel.words.arithmetic import Format

COUNTER = "filter_saturations"  # the port that counts every stage's saturations


class Word(NamedTuple):
    """A parameter of a set width."""

    bits: int
    value: int


class Rom(NamedTuple):
    meaning: str
    rows: list[list[int]]
    fields: list[Format]


Parameters = dict[str, int | Word | Format]
Tables = dict[str, dict[str, Format]]


class Parts(Protocol):
    """What a stage is built from is counted here, in bits. fxmodel.area prices it."""

    @property
    def packs(self) -> bool:
        """Whether a multiplier takes in an adder and registers."""

    def add(
        self, adders: int = 0, rounders: int = 0, selectors: int = 0, registers: int = 0
    ) -> None: ...
    def delay(self, bits: int, cycles: int) -> None: ...
    def memory(self, depth: int, bits: int) -> None: ...
    def rom(self, depth: int, bits: int) -> None: ...
    def products(
        self, plan: Schedule, factors: tuple[int, int], sum_bits: int, narrowed_to: int = 0
    ) -> None: ...


class Stage(ABC):
    name: ClassVar[str]  # also of its node, its RTL module, its cocotb test and its model's file
    widths: ClassVar[tuple[str, ...]] = ()  # the keys of [widths] that are its own

    @property
    @abstractmethod
    def latency(self) -> int:
        """In clocks, from the last of the input that completes an output to the last of that."""

    @property
    def spacing(self) -> int:
        """The fewest clocks between two ADC samples that its multipliers can keep up with."""
        return 1

    @property
    def delay(self) -> int:
        """The ADC samples that an output needs beyond the one that it is centred on."""
        return 0

    @property
    def tests(self) -> tuple[str, ...]:
        """Its RTL modules that have a cocotb test, the inner ones first."""
        return (self.name,)

    @abstractmethod
    def ranges(self) -> dict[str, Range]:
        """Of its nodes, in the worst case."""

    def tables(self) -> Tables:
        """What vector sets keep of it. Each table holds the node of its name."""
        return {}

    @abstractmethod
    def parameters(self) -> Parameters:
        """For the RTL's package."""

    def roms(self) -> dict[str, Rom]:
        """By the name of the generated module."""
        return {}

    @abstractmethod
    def count(self, parts: Parts) -> None:
        """Follows the RTL, module by module."""


class Conditioner(Stage):
    """An optional stage ahead of the mixer: (i, q) in and out, held from one sample to the next."""

    absent: ClassVar[Parameters] = {}  # what the RTL needs where the stage is left out
    output: Format

    @classmethod
    @abstractmethod
    def configured(cls, cfg: Config, source: Format, clocks: int) -> Self | None:
        """For samples in the format `source`, `clocks` apart. None where it is left out."""

    @property
    def memory(self) -> int:
        """If it has a loop, that loop's time constant in samples."""
        return 0

    @property
    def loadable_bits(self) -> int:
        """Of the coefficients that registers can load."""
        return 0

    def check(self, centre: float, reach: float) -> str | None:
        """Warn of harm to the passband, `centre` +- `reach` cycles a sample, or refuse it."""
        return None

    def tables(self) -> Tables:
        return {self.name: dict.fromkeys(("i", "q"), self.output)}
