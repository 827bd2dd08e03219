import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline
from cocotb_tests.golden import DESIGN, check
from cocotb_tests.sums import SHARING
from fxmodel.design.sharing import Q_ROM, q_layout
from fxmodel.vectors.layout import BIT
from fxmodel.words.arithmetic import Format


@cocotb.test()
async def reads_out_q_twice(dut):
    layout, table = q_layout(DESIGN), DESIGN.table
    outputs = {
        "elements": [table.format] * 2 * layout.lanes,
        "columns": [Format(table.column_bits, signed=False)] * layout.lanes,
        "ends_row": [BIT],
        "ends_matrix": [BIT],
    }
    count, period = layout.words, SHARING.projection_period
    rom = Pipeline(dut.u_q_rom, outputs, pulses=["start"])
    got, cycles = await rom.run([(0, {"start": 1}), (period, {"start": 1})], period + Q_ROM)
    once = np.vstack([layout.contents().T, np.arange(count) == count - 1])
    check("q_rom", "contents", np.tile(once, 2), got, np.repeat([0, 1], count))
    assert cycles[:count] == [Q_ROM + n * SHARING.entry_clocks for n in range(count)]
