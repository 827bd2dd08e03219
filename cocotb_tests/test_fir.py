import cocotb
import numpy as np

from cocotb_tests.bench import flow_through, start_clock, words
from cocotb_tests.golden import FRONTEND, any_size, check, fresh_rng
from fxmodel.arithmetic import narrow
from fxmodel.design.timing import FIR


@cocotb.test()
async def equals_a_plain_convolution(dut):
    block, formats, step = dut.u_fir, FRONTEND.formats, FRONTEND.decimate
    start_clock(block)
    taps = FRONTEND.tap_codes
    largest_sum = np.where(taps < 0, formats.mixer.highest, formats.mixer.lowest)
    noise = any_size(fresh_rng(), formats.mixer, (60 * step,)) >> 1
    samples = np.concatenate([[0], largest_sum, [0], ~largest_sum, noise])

    places = np.arange(len(samples)) % step
    branches = np.append(taps, 0).reshape(-1, step)[:, step - 1 - places]
    inputs = {
        "rst": [1] + [0] * len(samples),
        "in_valid": [0] + [1] * len(samples),
        "starts_block": [0, *(places == 0).astype(int).tolist()],
        "sample": [0, *words([samples], formats.mixer)],
        "taps": [0, *words(branches, formats.fir)],
    }
    got = await flow_through(block, inputs, block.filtered, [formats.input], FIR)
    sums = np.convolve(samples, taps)[None, step - 1 : len(samples) : step]
    check("fir", "extremes", narrow(sums, formats.fir_sum, formats.input)[0], got[step::step])
