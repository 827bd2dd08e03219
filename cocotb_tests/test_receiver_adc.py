import math

import cocotb
from cocotb.clock import Clock

from cocotb_tests.bench import CLOCK_NS
from cocotb_tests.channels import Source
from cocotb_tests.golden import ADC_CASES, CFG, DOWNCONVERTER, PASSES_TLAST, TOP_TIMING
from cocotb_tests.streams import CLOCKS, DOWNCONVERTER_LATENCY, Streams
from fxmodel.design.promise import adc_queue_depth

# In clocks, for each ADC sample. It is more than CLOCKS if the core cannot keep its rate.
_PACE = max(CLOCKS, TOP_TIMING.shortest_block / CFG.estimator.block / DOWNCONVERTER.decimate)


class Adc(Source):
    """It has no ready to wait for. It rests after a marker or a tlast that could stop the input."""

    async def _run(self):
        edge = self._ports["adc_clk"].handle.rising_edge
        await self._ports.clocks(4)
        for _ in range(3):
            await edge
        while True:
            while self._queue:
                _, marker, last = sample = self._queue.popleft()
                for wire, value in zip((self.valid, *self.payload), (1, *sample), strict=True):
                    wire.set(value)
                await edge
                self._passed()
                rest = bool(marker) * TOP_TIMING.shortest_frame
                rest += bool(last and not PASSES_TLAST) * DOWNCONVERTER_LATENCY
                for _ in range(math.ceil(rest / _PACE)):
                    self.idle()
                    await edge
            self.idle()
            self._filled.clear()
            await self._filled.wait()
            await edge


class FromAdc(Streams):
    def __init__(self, top, adc_ns):
        super().__init__(top, inputs="adc")
        self.ports["clear_flags"].set(0)
        Clock(top.adc_clk, 2 * round(500 * adc_ns), "ps", impl="gpi").start()

    def make_source(self):
        return Adc(self.ports, "adc_", ["adc_data", "adc_marker", "adc_last"])

    def read(self, *names):
        return [self.ports[name].get() for name in names]

    async def clear_flags(self):
        for level in (1, 0):
            self.ports["clear_flags"].set(level)
            await self.ports.edge


@cocotb.test()
async def the_vectors_from_an_adc_just_under_the_rate(dut):
    top = FromAdc(dut.u_receiver_adc, _PACE * CLOCK_NS + 0.1)
    for case in ADC_CASES:
        await top.play(case)
        await top.expect_counters(case)
        restarts = int(case.tables["counters"][4:].sum())
        names = "overrun", "lost_samples", "restarted", "restarts"
        assert top.read(*names) == [0, 0, restarts > 0, restarts], f"{names}: {top.read(*names)}"
        await top.clear_flags()
        assert top.read(*names) == [0, 0, 0, restarts], f"after clear_flags: {top.read(*names)}"


@cocotb.test()
async def an_overrun_is_flagged_until_it_is_cleared_or_reset(dut):
    top, depth = FromAdc(dut.u_receiver_adc, 1.1), adc_queue_depth(CFG, DOWNCONVERTER)

    async def overrun():
        top.source.send([(0, 0, 0)] * 2 * depth)
        await top.until(top.source, top.source.sent)
        await top.ports.clocks(math.ceil(depth * _PACE) + 20)
        flag, lost = top.read("overrun", "lost_samples")
        assert flag and lost > depth // 2, f"overrun is {flag} and lost_samples {lost}"
        return lost

    await top.reset()
    lost = await overrun()
    await top.clear_flags()
    assert top.read("overrun", "lost_samples") == [0, lost], "clear_flags lowers only the flag"
    await top.reset()
    await overrun()
    await top.reset()
    await top.ports.edge
    assert top.read("overrun", "lost_samples") == [0, 0], "an overrun outlived a reset"
