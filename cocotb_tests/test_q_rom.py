import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline
from cocotb_tests.golden import DESIGN, check
from fxmodel.design.timing import Q_ROM
from fxmodel.vectors.layout import BIT
from fxmodel.words.arithmetic import Format


@cocotb.test()
async def reads_out_q_twice(dut):
    table = DESIGN.table
    outputs = {
        "element": [table.format] * 2,
        "column": [Format(table.column_bits, signed=False)],
        "ends_row": [BIT],
        "ends_matrix": [BIT],
    }
    count = len(table.entries)
    rom = Pipeline(dut.u_q_rom, outputs, pulses=["start"])
    got, cycles = await rom.run([(0, {"start": 1}), (count + 2, {"start": 1})], count + Q_ROM)
    once = np.vstack([np.array(table.entries).T, np.arange(count) == count - 1])
    check("q_rom", "contents", np.tile(once, 2), got, np.repeat([0, 1], count))
    assert cycles[:count] == list(range(Q_ROM, Q_ROM + count))
