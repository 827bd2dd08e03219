import cocotb

from cocotb_tests.bench import flow_through, start_clock
from cocotb_tests.golden import FRONTEND, check, fresh_rng
from fxmodel.blocks.oscillator import oscillator
from fxmodel.design.frontend_timing import OSCILLATOR


@cocotb.test()
async def steps_only_when_advanced(dut):
    block = dut.u_oscillator
    start_clock(block)
    block.phase_step.value = FRONTEND.phase_step
    advance = (fresh_rng().random(2000) < 0.8).astype(int)
    inputs = {"rst": [1] + [0] * len(advance), "advance": [0, *advance.tolist()]}
    got = await flow_through(
        block, inputs, block.carrier, [FRONTEND.formats.oscillator] * 2, OSCILLATOR
    )
    expected = oscillator(0, FRONTEND.phase_step, len(advance), FRONTEND)[
        :, advance.cumsum() - advance
    ]
    check("oscillator", "random", expected, got[1:], [0] * len(advance))
