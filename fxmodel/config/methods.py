"""Each estimator, described once. Other code asks the description, and compares no names."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    name: str
    trained: bool = False  # projects a known training out with Q, so it needs markers
    in_blocks: bool = False  # weighs the stream block by block
    regresses: bool = False  # fits d to g* alone, which takes no square root
    handicap_db: float = 0  # how much better it must be for `--tune` to pay for its logic

    @property
    def sums_samples(self) -> bool:
        """Whether it sums the samples themselves, with no projection."""
        return self.in_blocks or not self.trained

    @property
    def sums_frames(self) -> bool:
        """Whether it sums every sample of a frame, so that its estimate is due a frame late."""
        return not (self.trained or self.in_blocks)

    @property
    def sum_count(self) -> int:
        """The three moments, and for a block the balance of its bands too."""
        return 3 + self.in_blocks

    @property
    def default_memory(self) -> int:
        """Blocks are short, and most of them fall between the ones that tell much."""
        return 12 if self.in_blocks else 8


SUBSPACE = Method("subspace", trained=True, handicap_db=0.5)
LEAST_SQUARES = Method("least-squares", trained=True, regresses=True, handicap_db=0.5)
BLIND = Method("blind")
WEIGHTED = Method("weighted", in_blocks=True)
COMBINED = Method("combined", trained=True, in_blocks=True, handicap_db=1)

METHODS = {each.name: each for each in (SUBSPACE, LEAST_SQUARES, BLIND, WEIGHTED, COMBINED)}
BLOCK_METHODS = tuple(name for name, each in METHODS.items() if each.in_blocks)
