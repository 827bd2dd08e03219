import random
from itertools import pairwise

import cocotb
from cocotb.clock import Clock
from cocotb.utils import get_sim_time

from cocotb_tests.bench import CLOCK_NS
from cocotb_tests.channels import Sink, pauses
from cocotb_tests.golden import CFG, DOWNCONVERTER
from cocotb_tests.wires import Ports
from fxmodel.design.promise import adc_queue_depth

DEPTH = adc_queue_depth(CFG, DOWNCONVERTER)
_BEHIND_THE_MEMORY = 2


class Numbered:
    """An ADC whose samples are their own numbers, and a sink."""

    def __init__(self, unit, adc_ns):
        self.ports, self.sent, self.times = Ports(unit), [], []
        self.sink = Sink(self.ports, "m_axis_t", [f"m_axis_t{n}" for n in ("data", "user", "last")])
        self.ports["adc_valid"].set(0)
        self._edge = unit.adc_clk.rising_edge
        self._clock = Clock(unit.adc_clk, 2 * round(500 * adc_ns), "ps", impl="gpi")

    def start(self):
        """Ends the reset, with the ADC's clock running."""
        self.ports["rst"].set(0)
        self.sink.start()
        self._clock.start()

    async def reset(self):
        """For one clock, before the ADC's clock has started."""
        await self.ports.clocks(2)
        self.ports["rst"].set(0)
        self.sink.start()
        await self.ports.clocks(4)
        self._clock.start()
        await self.idle(3)

    async def send(self, count, share=1):
        await self.idle(1)  # an edge in this very instant would miss the first sample
        for _ in range(count):
            while random.random() > share:
                await self.idle(1)
            sample = [len(self.sent), random.getrandbits(1), int(random.random() < 0.1)]
            self.sent.append(sample)
            for name, value in zip(("data", "marker", "last", "valid"), [*sample, 1], strict=True):
                self.ports[f"adc_{name}"].set(value)
            await self._edge
            self.times.append(get_sim_time("ns"))
        await self.idle(4)
        await self.ports.clocks(8)

    async def idle(self, count):
        self.ports["adc_valid"].set(0)
        for _ in range(count):
            await self._edge

    def status(self):
        return self.ports["overrunning"].get(), self.ports["lost_samples"].get()


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_reset_lasts_for_three_clocks_and_two_of_the_adcs(dut):
    adc = Numbered(dut.u_adc_input, 3.7)
    await adc.ports.clocks(2)
    adc.start()
    over = get_sim_time("ns") + 3 * CLOCK_NS
    await adc.send(20)
    await adc.sink.reach(1, 100)
    missed = sum(time > over for time in adc.times[: adc.sink.beats[0][0]])
    assert missed == 2, f"{missed} samples were missed after the third clock, not 2"


@cocotb.test(timeout_time=10, timeout_unit="ms")
@cocotb.parametrize(adc_ns=[3.7, 10.1, 23])
async def samples_cross_and_a_full_queue_makes_one_counted_gap(dut, adc_ns):
    adc = Numbered(dut.u_adc_input, adc_ns)
    await adc.reset()
    adc.sink.pause_before_beat = pauses(0.3, 2)
    await adc.send(24, share=min(adc_ns / 20, 0.8))
    await adc.sink.reach(24, 100)
    assert adc.sink.beats == adc.sent and adc.status() == (0, 0), "samples changed in crossing"

    adc.sink.pause, adc.sink.pause_before_beat = True, pauses(0, 0)
    await adc.send(_BEHIND_THE_MEMORY)
    await adc.send(DEPTH - 1)
    assert adc.status() == (0, 0), "an overrun before the queue was full"
    await adc.send(1 + 5, share=0.5)
    assert adc.status() == (1, 5), f"(overrunning, lost) is {adc.status()} after 5 lost samples"

    adc.sink.pause = False
    await adc.send(round(10 * (DEPTH + 20) / adc_ns) if adc_ns > 10 else 3)
    await adc.ports.clocks(DEPTH + 20)
    await adc.send(4)
    beats = adc.sink.beats
    (gap,) = (n for n, (old, new) in enumerate(pairwise(beats)) if new[0] != old[0] + 1)
    lost = len(adc.sent) - len(beats)
    expected = [*adc.sent[:gap], [*adc.sent[gap][:2], 1], *adc.sent[gap + 1 + lost :]]
    assert beats == expected, "a gap must follow a tlast, and leave the other samples as they were"
    assert adc.status() == (0, lost), f"(overrunning, lost) is {adc.status()}, not (0, {lost})"
    assert lost > 5 + min(10 * DEPTH // adc_ns, 2), "samples were kept before the queue was empty"
