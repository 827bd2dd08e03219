import cocotb

from cocotb_tests.bench import flow_through, start_clock, words
from cocotb_tests.golden import CASES, FORMATS, check, sample_frames
from fxmodel.design.timing import PAIR


@cocotb.test()
async def golden(dut):
    block = dut.u_pair
    start_clock(block)
    block.take.value = 1
    for case in CASES:
        samples = {"sample": words(case.tables["input"][:4], FORMATS.input)}
        got = await flow_through(block, samples, block.pair, [FORMATS.pair] * 4, PAIR)
        check("pair", case.name, case.tables["pair"], got, sample_frames(case))
