"""A module's ports under our names, whatever it calls them and whichever way up they are."""

from cocotb.triggers import Timer

from cocotb_tests.bench import CLOCK_NS, drive_clock
from cocotb_tests.golden import OWN
from fxmodel.verification.mismatch import UNKNOWN
from fxmodel.words.packing import unpack


class Wire:
    def __init__(self, name, handle, inverted=False):
        self.name, self.handle, self.bits = name, handle, len(handle)
        self.changed = handle.value_change
        self._mask = (1 << self.bits) - 1
        self._flips = self._mask * inverted
        self._driven = None

    def get(self):
        """None if any bit is unknown."""
        try:
            return int(str(self.handle.get()), 2) ^ self._flips
        except ValueError:
            return None

    def high(self):
        value = self.get()
        assert value is not None, f"{self.name} is unknown (X) after a reset"
        return value

    def codes(self, formats):
        value = self.get()
        return [UNKNOWN] * len(formats) if value is None else unpack(value, formats)

    def set(self, value):
        if value != self._driven:
            self._driven = value
            self.handle.set(f"{(value & self._mask) ^ self._flips:0{self.bits}b}")


class Ports(dict):
    """Of one of our modules, or else of the user's. It starts the clock, in reset."""

    def __init__(self, module):
        self._module = module
        for name, level in OWN["tied"].items() if OWN else ():
            if level is not None or not str(module[name].value).strip("UXZ"):
                Wire(name, module[name]).set(-(level or 0))
        self["rst"].set(1)
        clock, inverted = self["clk"].handle, bool(OWN) and OWN["ports"]["clk"][1]
        self.edge = clock.falling_edge if inverted else clock.rising_edge
        drive_clock(clock, start_high=inverted)

    def __missing__(self, name):
        theirs, inverted = OWN["ports"][name] if OWN else (name, False)
        return self.setdefault(name, Wire(name, self._module[theirs], inverted))

    def has(self, name):
        return name in OWN["ports"] if OWN else hasattr(self._module, name)

    async def clocks(self, count):
        """From one edge to a later one, asleep between them."""
        if count > 2:
            await Timer((count - 1) * CLOCK_NS + 1, "ns")
        for _ in range(1 if count > 2 else count):
            await self.edge
