import re
from dataclasses import replace

import cocotb
import numpy as np
from cocotb.triggers import RisingEdge
from cocotbext.axi import AxiLiteBus, AxiLiteMaster

from cocotb_tests.bench import CLOCK_NS
from cocotb_tests.golden import CASES, CFG, DESIGN, FORMATS, TIMING, VECTORS
from cocotb_tests.streams import Streams
from fxmodel.blocks.datapath import FixedDatapath
from fxmodel.design.summary import identifier
from fxmodel.rtl.sources import HDL
from fxmodel.stream.corrector import Corrector
from fxmodel.vectors.golden import Case, framed
from fxmodel.vectors.stimuli import StimulusMaker

RDL = (HDL / "registers/fxmodel_registers.rdl").read_text()
ADDRESS = {name: int(offset, 16) for name, offset in re.findall(r"(\w+) @ (0x\w+)", RDL)}
CLEAR, LOAD, SNAPSHOT = 1, 2, 4
SPARE = 32 - FORMATS.coefficient.bits
LONGEST = max(TIMING.latency, CFG.frame.length, *(case.tables["input"].shape[1] for case in CASES))
TIMEOUT = {"timeout_time": 1000 * LONGEST * CLOCK_NS, "timeout_unit": "ns"}


class Wrapper(Streams):
    def __init__(self, dut):
        super().__init__(dut.u_core_axil)
        self._bus = AxiLiteMaster(
            AxiLiteBus.from_prefix(self.top, "s_axil"), self.top.clk, self.top.rst
        )

    async def write(self, name, value):
        await self._bus.write_dword(ADDRESS[name], int(value) % 2**32)

    async def read(self, name):
        return await self._bus.read_dword(ADDRESS[name])

    async def snapshot(self):
        await self.write("command", SNAPSHOT)
        signed = [(await self.read(name) ^ 2**31) - 2**31 for name in ("gain", "phase")]
        assert all(word % (1 << SPARE) == 0 for word in signed), "the spare bits must read zero"
        return [word >> SPARE for word in signed], await self.read("frames")

    async def apply(self, bypass=False, freeze=False, clear=False, load=None):
        await self.write("control", bypass + 2 * freeze)
        if load is not None:
            await self.write("load_gain", load[0] << SPARE)
            await self.write("load_phase", load[1] << SPARE)
        command = CLEAR * clear + LOAD * (load is not None)
        await self.write("command", command)
        assert await self.read("command") == command, "a request must wait for a marker"

    async def accepted_reaches(self, count):
        while len(self.accepted) < count:
            await RisingEdge(self.top.clk)


def control_plan(rng):
    """Each frame's controls, and whether its training is whole."""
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
    if TIMING.period < 500:
        plan += [({"freeze": True}, True), ({"clear": True}, True), ({}, True), ({}, True)]
        for _ in range(16):
            bypass, freeze, clear, load, cut = (rng.random(5) < 0.25).tolist()
            controls = {"bypass": bypass, "freeze": freeze, "clear": clear}
            plan.append((controls | {"load": loaded[::-1] if load else None}, not cut))
    return [*plan, ({}, True)]


def modelled(stimulus, plan):
    corrector = Corrector(DESIGN, FixedDatapath(DESIGN))
    pieces = []
    frames = np.split(stimulus.codes, stimulus.starts[1:], axis=1)
    for codes, (controls, _) in zip(frames, plan, strict=True):
        corrector.control(**{"bypass": False, "freeze": False} | controls)
        pieces.append(corrector.push(codes[:, None], np.array([0]), flush=True))
    output = np.hstack([piece.output[:, 0] for piece in pieces])
    held = np.hstack([piece.held[:, 0] for piece in pieces])
    return framed(output, stimulus.starts, stimulus.ends), held


@cocotb.test(**TIMEOUT)
async def controls_act_at_the_next_marker(dut):
    core = Wrapper(dut)
    plan = control_plan(core.rng)
    lengths = [DESIGN.window + 100 if whole else DESIGN.window - 1 for _, whole in plan]
    # Loud, so that one step of a coefficient shows in the output.
    stimulus = StimulusMaker(CFG, VECTORS.seed).frames(lengths, level_dbfs=-3)
    stimulus = replace(stimulus, early_ends=tuple(stimulus.starts[1:] - 1))  # a packet a frame
    output, held = modelled(stimulus, plan)

    await core.reset()
    core.stall(0.1, 0.2)
    frames = np.split(stimulus.table(), stimulus.starts[1:], axis=1)
    for frame, start, (following, _) in zip(
        frames, stimulus.starts, [*plan[1:], plan[0]], strict=True
    ):
        # The next frame's controls are written while this one flows.
        core.send(frame)
        await core.accepted_reaches(start + 1)
        await core.apply(**following)
        coefficients, started = await core.snapshot()
        assert coefficients == (held[:, started - 1].tolist() if started else [0, 0])
    await core.expect(
        Case("controls", {"input": stimulus.table(), "output": output, "status": held})
    )


@cocotb.test(**TIMEOUT)
async def flags_stick_and_counters_count(dut):
    core = Wrapper(dut)
    chosen = [
        case
        for case in CASES
        if case.name in ("silence", "full_scale", "clipping", "out_of_range", "cut_short")
    ]
    for case in (chosen if TIMING.period < 500 else chosen[:1]) or CASES[:1]:
        await core.play(case)
        status, (projected, output, _, frames) = (
            case.tables["status"],
            case.tables["counters"][:, 0],
        )
        assert await core.snapshot() == (status[:2, -1].tolist() if frames else [0, 0], frames)
        assert await core.read("projection_saturations") == projected
        assert await core.read("output_saturations") == output
        flags = int(np.dot([*status[2:].any(axis=1), projected + output > 0], [1, 2, 4, 8]))
        for bit in (1, 2, 4, 8):
            assert await core.read("flags") == flags
            await core.write("flags", bit)
            flags &= ~bit
        assert await core.read("flags") == 0
    assert await core.read("identifier") == identifier(CFG)
