import cocotb
from cocotb.triggers import FallingEdge

from cocotb_tests.bench import read, start_clock
from cocotb_tests.golden import DOWNCONVERTER, check, fresh_rng
from fxmodel.fixed.oscillator import oscillator

DESIGN, TURNS = DOWNCONVERTER.untunable.oscillator, DOWNCONVERTER.mixer.spacing


@cocotb.test()
async def each_sample_finds_the_oscillators_carrier_from_each_reset(dut):
    module, rng, count = dut.u_carrier, fresh_rng(), DESIGN.period + 5
    expected = oscillator(0, DESIGN.phase_step, count, DESIGN).repeat(TURNS, axis=1)
    start_clock(module)
    for name in ("after power-up", "after a reset"):
        rows = []
        await FallingEdge(module.clk)
        module.rst.value = module.in_valid.value = 1
        for gap in rng.choice([0, 0, 3], count):
            for clock in range(TURNS + gap):
                await FallingEdge(module.clk)
                module.rst.value, module.in_valid.value = 0, int(clock == 0)
                rows += [read(module.carrier, [DESIGN.word] * 2)] * (clock < TURNS)
        check("carrier", name, expected, rows)
