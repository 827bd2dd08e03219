import cocotb
import numpy as np

from cocotb_tests.controlled import TIMEOUT, Controlled, control
from cocotb_tests.golden import ADC_CASES, CFG, DESIGN, DOWNCONVERTER, FORMATS
from cocotb_tests.registers import ADDRESS
from fxmodel.vectors.golden import Stimulus, golden_case

COUNTERS = ["projection_saturations", "output_saturations", "filter_saturations"]
TAPS = len(CFG.equaliser.taps or ())


@cocotb.test(**TIMEOUT)
async def firmware_retunes_loads_taps_and_controls_the_core(dut):
    receiver = Controlled(dut.u_receiver_axil, "adc")
    step = -round(sum(DOWNCONVERTER.tuning_range) * 2**31) | 1
    taps = receiver.rng.integers(-32, 32, TAPS) / 64
    loaded = FORMATS.coefficient.highest // 3, FORMATS.coefficient.lowest // 5
    plan = [{}, {"bypass": True}, {"load": loaded, "freeze": True}, {"clear": True}]

    def prepare(chain, packet):
        control(chain, **plan[packet])
        if packet == 1:
            chain.retune(step)
        if packet == 2 and TAPS:
            chain.load_taps(taps.tolist())

    length = (DESIGN.window + 2) * DOWNCONVERTER.decimate + 1
    starts = np.arange(len(plan)) * length
    codes = ADC_CASES[0].tables["adc"][:2].take(range(len(plan) * length), axis=1, mode="wrap")
    stimulus = Stimulus(codes, starts, tuple(starts[1:] - 1))
    case = golden_case("firmware", stimulus, CFG, prepare)
    ends = np.flatnonzero(case.tables["output"][-1]) + 1

    await receiver.reset()
    receiver.stall(0.1, 0.2)
    for number, packet in enumerate(np.split(stimulus.table(), starts[1:], axis=1)):
        await receiver.apply(**plan[number])
        if number == 1:  # the taps must wait for their request
            await receiver.write("phase_step", step)
            await receiver.write("taps", *taps * 2**30, 0)
        if number == 2:
            await receiver.write("equaliser", 1)
        receiver.send(packet)
        await receiver.until(receiver.delivered, ends[number])
    await receiver.expect(case)


@cocotb.test(**TIMEOUT)
async def counters_wait_for_a_snapshot(dut):
    receiver = Controlled(dut.u_receiver_axil, "adc")
    case = max(ADC_CASES, key=lambda case: case.tables["counters"][2, 0])
    await receiver.play(case)
    await receiver.expect_registers(case, COUNTERS)
    assert await receiver.read("tap_count") == TAPS
    others = [address for name, address in ADDRESS.items() if name != "taps"]
    await receiver.expect_holes([*others, *(ADDRESS["taps"] + 4 * n for n in range(TAPS))])


@cocotb.test(**TIMEOUT)
async def the_declared_latency(dut):
    await Controlled(dut.u_receiver_axil, "adc").expect_receiver_latency()
