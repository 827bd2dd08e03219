import cocotb

from cocotb_tests.bench import flow_through, start_clock, words
from cocotb_tests.golden import ADC_CASES, FRONTEND, check
from fxmodel.design.frontend_timing import MIXER


@cocotb.test()
async def golden(dut):
    block, formats = dut.u_mixer, FRONTEND.formats
    start_clock(block)
    for case in ADC_CASES:
        adc, carrier = case.tables["adc"], case.tables["oscillator"]
        inputs = {"adc": words(adc[:2], formats.adc), "carrier": words(carrier, formats.oscillator)}
        got = await flow_through(block, inputs, block.mixed, [formats.mixer] * 4, MIXER)
        check("mixer", case.name, case.tables["mixer"], got, adc[2].cumsum() - 1)
