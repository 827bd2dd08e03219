import cocotb
import numpy as np

from cocotb_tests.bench import flow_through, start_clock, words
from cocotb_tests.golden import FRONTEND, any_size, check, fresh_rng
from fxmodel.design.frontend_timing import FIR
from fxmodel.words.arithmetic import narrow

FORMATS, STEP = FRONTEND.formats, FRONTEND.decimate
SHIFT = FORMATS.fir_sum.fraction - FORMATS.input.fraction


async def check_convolution(block, name, samples, taps):
    places = np.arange(len(samples)) % STEP
    branches = np.append(taps, 0).reshape(-1, STEP)[:, STEP - 1 - places]
    inputs = {
        "rst": [1] + [0] * len(samples),
        "in_valid": [0] + [1] * len(samples),
        "starts_block": [0, *(places == 0).astype(int).tolist()],
        "sample": [0, *words([samples], FORMATS.mixer)],
        "taps": [0, *words(branches, FORMATS.fir)],
    }
    got = await flow_through(block, inputs, block.filtered, [FORMATS.input], FIR)
    sums = np.convolve(samples, taps)[None, STEP - 1 : len(samples) : STEP]
    check("fir", name, narrow(sums, FORMATS.fir_sum, FORMATS.input)[0], got[STEP::STEP])


@cocotb.test()
async def equals_a_plain_convolution(dut):
    start_clock(dut.u_fir)
    taps = FRONTEND.tap_codes
    largest_sum = np.where(taps < 0, FORMATS.mixer.highest, FORMATS.mixer.lowest)
    noise = any_size(fresh_rng(), FORMATS.mixer, (60 * STEP,)) >> 1
    samples = np.concatenate([[0], largest_sum, [0], ~largest_sum, noise])
    await check_convolution(dut.u_fir, "extremes", samples, taps)


@cocotb.test(skip=SHIFT < 1)
async def ties_show_that_reset_leaves_exactly_zero(dut):
    start_clock(dut.u_fir)
    taps, tap_bits = np.zeros_like(FRONTEND.tap_codes), min(SHIFT - 1, FORMATS.fir.bits - 2)
    taps[0] = 1 << tap_bits
    for halves in (1, -1):
        samples = np.full(2 * STEP, halves << (SHIFT - 1 - tap_bits))
        await check_convolution(dut.u_fir, "ties", samples, taps)
