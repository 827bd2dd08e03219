import cocotb

from cocotb_tests.golden import FORMATS, TIMING
from cocotb_tests.unary import check_function
from fxmodel.fixed.reciprocal import reciprocal


@cocotb.test()
async def golden_and_sweep(dut):
    def model(operands):
        return reciprocal(operands, FORMATS.determinant.fraction, FORMATS.reciprocal.fraction)

    await check_function(dut.u_reciprocal, "reciprocal", model, TIMING.estimator.reciprocal)
