"""The tests of a user's module, for the part that it stands for."""

from cocotb_tests.golden import OWN
from cocotb_tests.suite import as_tests, port_suite
from fxmodel.verification.parts import UNITS

if OWN["part"] in UNITS:
    from cocotb_tests import units

    globals().update(as_tests(units.TESTS, units.UnitBench, __name__))
else:
    globals().update(port_suite(OWN["part"], __name__))
