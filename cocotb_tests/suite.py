"""One suite of port behaviour, for our top levels and for users' alike."""

import cocotb

from cocotb_tests import port_registers, port_streams
from cocotb_tests.bins import core_events, count_bins
from cocotb_tests.controlled import Controlled
from cocotb_tests.golden import OWN
from cocotb_tests.streams import Streams


def port_suite(part, module):
    """The cocotb tests of a top level by name, for the globals of the test module `module`."""
    has_registers = part.endswith("_axil")

    def bench(dut):
        handle = dut if OWN else dut[f"u_{part}"]
        if part == "core" and not OWN:
            count_bins(handle, core_events)
        driver = Controlled if has_registers else Streams
        return driver(handle, "adc" if part.startswith("receiver") else "input")

    return as_tests([*port_streams.TESTS, *port_registers.TESTS * has_registers], bench, module)


def as_tests(behaviours, bench, module):
    def as_test(behaviour):
        async def test(dut):
            await behaviour(bench(dut))

        test.__module__ = module
        return cocotb.test(name=behaviour.__name__)(test)

    return {behaviour.__name__: as_test(behaviour) for behaviour in behaviours}
