import cocotb
import numpy as np

from cocotb_tests.controlled import Controlled, control
from cocotb_tests.golden import CFG, DESIGN, TIMING
from cocotb_tests.port_registers import control_packets, control_plan
from cocotb_tests.suite import port_suite
from fxmodel.vectors.golden import golden_case

globals().update(port_suite("core_axil", __name__))


@cocotb.test()
async def controls_wait_beside_the_samples_inside(dut):
    core = Controlled(dut.u_core_axil)
    plan = control_plan(core.rng, more=16 * (TIMING.period < 500))
    stimulus = control_packets("input", plan)
    case = golden_case("controls", stimulus, CFG, lambda chain, n: control(chain, **plan[n][0]))

    await core.reset()
    core.stall(0.1, 0.2)
    packets = np.split(stimulus.table(), stimulus.starts[1:], axis=1)
    for packet, start, (following, _) in zip(
        packets, stimulus.starts, [*plan[1:], plan[0]], strict=True
    ):
        # The next packet's controls are written as soon as this one's last update is in.
        core.send(packet)
        await core.until(core.source, start + (packet.shape[1] if DESIGN.method.in_blocks else 1))
        await core.apply(**following)
        await core.expect_snapshot(case)
    await core.expect(case)
