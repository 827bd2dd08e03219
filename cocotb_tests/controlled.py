"""Drives a top level that has registers, and models what they do."""

from cocotb_tests.golden import (
    CFG,
    DOWNCONVERTER,
    FORMATS,
    LAYOUT,
    PASSES_TLAST,
    TOLERANCE,
    check,
    held_statuses,
)
from cocotb_tests.manager import ALL_BYTES, Manager
from cocotb_tests.registers import ADDRESS, CLEAR, LOAD, SNAPSHOT, WORD
from cocotb_tests.streams import PATIENCE, Streams
from fxmodel.design.summary import identifier
from fxmodel.verification.mismatch import UNKNOWN

SPARE = 32 - FORMATS.coefficient.bits
_SATURATED = 8  # its bit of `flags`


def control(chain, bypass=False, freeze=False, clear=False, load=None):
    """What `Controlled.apply` does to the RTL."""
    chain.controls.set(bypass, freeze, clear, load)


def register_name(address):
    names = {place: name for name, place in ADDRESS.items()}
    return f"{names.get(address, 'the word')} at {address:#04x}"


class Controlled(Streams):
    def __init__(self, top, inputs="input"):
        super().__init__(top, inputs)
        self.bus = Manager(self.ports, PATIENCE)
        self.ends += self.bus.ends
        self.addresses = range(0, self.bus.size, 4)
        self._counters = [name for name in LAYOUT["counters"] if ADDRESS[name] < self.bus.size]

    def after_reset(self):
        """The words that are not zero, and the bits that keep what is written, by address."""
        words = {"identifier": identifier(CFG)}
        masks = {"control": 3, "load_gain": WORD, "load_phase": WORD}
        taps = []
        if self.inputs == "adc":
            taps = DOWNCONVERTER.equaliser.tap_codes.tolist() if DOWNCONVERTER.equaliser else []
            words |= {"phase_step": DOWNCONVERTER.phase_step & WORD, "tap_count": len(taps)}
            masks["phase_step"] = WORD
        words, masks = ({ADDRESS[name]: each[name] for name in each} for each in (words, masks))
        for n, tap in enumerate(taps):
            address, spare = ADDRESS["taps"] + 4 * n, 32 - CFG.widths.equaliser
            words[address], masks[address] = tap << spare & WORD, WORD << spare & WORD
        return words, masks

    async def write(self, name, *values, strobes=ALL_BYTES):
        words = enumerate(int(value) & WORD for value in values)
        await self.bus.write(*((ADDRESS[name] + 4 * n, word, strobes) for n, word in words))

    async def read(self, *names):
        words = await self.bus.read(*(ADDRESS[name] for name in names))
        assert UNKNOWN not in words, f"{names[words.index(UNKNOWN)]} reads as unknown (X)"
        return dict(zip(names, words, strict=True))

    async def expect_words(self, words, when, addresses=None):
        """A word that `words` leaves out must read zero."""
        addresses = addresses or self.addresses
        for address, got in zip(addresses, await self.bus.read(*addresses), strict=True):
            due, shown = words.get(address, 0), got if got == UNKNOWN else f"{got:#010x}"
            assert got == due, f"{register_name(address)} reads {shown}, not {due:#010x}, {when}"

    async def expect_snapshot(self, case, started=None):
        """The estimate is that of the latest update, however many have `started`."""
        await self.write("command", SNAPSHOT)
        got = await self.read("gain", "phase", "frames")
        frames = got.pop("frames")
        assert started in (None, frames), f"frames reads {frames}, not {started}, in {case.name}"
        held = held_statuses(case)[:2]
        assert frames < held.shape[1], f"frames reads {frames}, too many for {case.name}"
        assert all(word % (1 << SPARE) == 0 for word in got.values()), (
            "the bits of gain and phase below the coefficient must read zero"
        )
        check(
            "snapshot", case.name, held[:, frames : frames + 1],
            [[((word ^ 2**31) - 2**31) >> SPARE for word in got.values()]],
            fields=dict.fromkeys(got, FORMATS.coefficient), slack=[TOLERANCE] * 2,
        )  # fmt: skip

    async def apply(self, bypass=False, freeze=False, clear=False, load=None):
        await self.write("control", bypass + 2 * freeze)
        if load is not None:
            await self.write("load_gain", load[0] << SPARE, load[1] << SPARE)
        command = CLEAR * clear + LOAD * (load is not None)
        # Where nothing flushes the down-converter, the last update may not have come yet.
        earlier = (await self.read("command"))["command"] if PASSES_TLAST else 0
        await self.write("command", command)
        address = ADDRESS["command"]
        await self.expect_words({address: command | earlier}, "before the next update", [address])

    async def expect_counters(self, case):
        """And the flags. This is after a case, with no snapshot since the reset before it."""
        counts = dict(zip(LAYOUT["counters"], case.tables["counters"][:, 0].tolist(), strict=True))
        await self.write("command", WORD, strobes=0b1110)
        captured = [ADDRESS[name] for name in (*self._counters, "gain", "phase")]
        await self.expect_words({}, "with no snapshot", captured)
        await self.expect_snapshot(case, counts["frames"])

        saturated = counts["projection_saturations"] + counts["output_saturations"] > 0
        raised = case.tables["status"][2:].any(axis=1).tolist()
        flags = sum(flag << bit for bit, flag in enumerate([*raised[:3], saturated, *raised[3:]]))
        if TOLERANCE:
            flags = flags & ~_SATURATED | (await self.read("flags"))["flags"] & _SATURATED
        exact = [name for name in self._counters if not (TOLERANCE and "saturations" in name)]
        words = {ADDRESS[name]: counts[name] for name in exact} | {ADDRESS["flags"]: flags}
        await self.write("flags", WORD, strobes=0b1110)
        await self.bus.write(*((address, WORD, ALL_BYTES) for address in captured))
        await self.expect_words(words, f"after case {case.name}", list(words))
        for bit in self.rng.permutation(flags.bit_length()).tolist():
            await self.write("flags", 1 << bit)
            words[ADDRESS["flags"]] &= ~(1 << bit)
            await self.expect_words(words, f"once bit {bit} is cleared", [ADDRESS["flags"]])
