from functools import partial

import cocotb

from cocotb_tests.golden import FORMATS, TIMING
from cocotb_tests.unary import check_function
from fxmodel.fixed.square_root import square_root


@cocotb.test()
async def golden_and_sweep(dut):
    model = partial(square_root, fraction=FORMATS.root.fraction)
    await check_function(dut.u_square_root, "square_root", model, TIMING.estimator.square_root)
