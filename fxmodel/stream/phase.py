"""The oscillator's phase, carried from chunk to chunk."""

from fxmodel.design.downconverter import PHASE_BITS

_TURN = 1 << PHASE_BITS


class Phase:
    """In units of 2**-PHASE_BITS of a turn."""

    def __init__(self, step: int) -> None:
        self.step = step
        self._next = 0

    def take(self, count: int) -> tuple[int, int]:
        """The first phase of the next `count` samples, and their step."""
        start, self._next = self._next, (self._next + count * self.step) % _TURN
        return start, self.step % _TURN
