from dataclasses import replace

import cocotb
import numpy as np

from cocotb_tests.controlled import TIMEOUT, Controlled, control
from cocotb_tests.golden import CASES, CFG, DESIGN, FORMATS, TIMING, VECTORS
from cocotb_tests.registers import ADDRESS
from fxmodel.vectors.golden import golden_case
from fxmodel.vectors.stimuli import StimulusMaker

QUICK = TIMING.period < 500


def control_plan(rng):
    """Each packet's controls, and whether its training is whole."""
    loaded = tuple(
        rng.integers(FORMATS.coefficient.lowest, FORMATS.coefficient.highest, 2).tolist()
    )
    plan = [
        ({}, True),
        ({"bypass": True}, True),
        ({"freeze": True, "load": loaded}, True),
        ({"clear": True}, False),
        ({}, True),
    ]
    if QUICK:
        plan += [({"freeze": True}, True), ({"clear": True}, True), ({}, True), ({}, True)]
        for _ in range(16):
            bypass, freeze, clear, load, cut = (rng.random(5) < 0.25).tolist()
            controls = {"bypass": bypass, "freeze": freeze, "clear": clear}
            plan.append((controls | {"load": loaded[::-1] if load else None}, not cut))
    return [*plan, ({}, True)]


@cocotb.test(**TIMEOUT)
async def controls_act_at_the_next_update(dut):
    core = Controlled(dut.u_core_axil)
    plan = control_plan(core.rng)
    # Every packet has an update: its marker, or a block's edge if markers are ignored.
    long = DESIGN.window + 2 * CFG.estimator.block + 7
    cut = DESIGN.window - 1 if DESIGN.table or DESIGN.method.sums_frames else DESIGN.window + 1
    lengths = [long if whole else cut for _, whole in plan]
    # Loud, so that one step of a coefficient shows in the output.
    level_dbfs = -12 if DESIGN.method.in_blocks else -3  # but a clipped block would be dropped
    stimulus = StimulusMaker(CFG, VECTORS.seed).frames(lengths, level_dbfs=level_dbfs)
    stimulus = replace(stimulus, early_ends=tuple(stimulus.starts[1:] - 1))
    case = golden_case("controls", stimulus, CFG, lambda chain, n: control(chain, **plan[n][0]))

    await core.reset()
    core.stall(0.1, 0.2)
    packets = np.split(stimulus.table(), stimulus.starts[1:], axis=1)
    for packet, start, (following, _) in zip(
        packets, stimulus.starts, [*plan[1:], plan[0]], strict=True
    ):
        # The next packet's controls are written as soon as this one's last update is in.
        core.send(packet)
        await core.until(core.accepted, start + (packet.shape[1] if DESIGN.method.in_blocks else 1))
        await core.apply(**following)
        coefficients, started = await core.snapshot()
        held = case.tables["status"][:2, started - 1].tolist()
        assert coefficients == (held if started else [0, 0])
    await core.expect(case)


@cocotb.test(**TIMEOUT)
async def flags_stick_and_counters_wait_for_a_snapshot(dut):
    core = Controlled(dut.u_core_axil)
    corners = ("silence", "full_scale", "clipping", "out_of_range", "cut_short")
    chosen = [case for case in CASES if case.name in corners][: len(corners) if QUICK else 1]
    link = golden_case("link", StimulusMaker(CFG, VECTORS.seed).link(2), CFG)
    for case in chosen or [link]:
        await core.play(case)
        await core.expect_registers(case, ["projection_saturations", "output_saturations"])
    await core.expect_holes(ADDRESS.values())
