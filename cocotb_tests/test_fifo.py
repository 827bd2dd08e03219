import cocotb
from cocotb.triggers import FallingEdge

from cocotb_tests.bench import start_clock
from cocotb_tests.golden import check, fresh_rng


@cocotb.test()
async def keeps_order_when_full_and_when_empty(dut):
    fifo, rng = dut.u_fifo, fresh_rng()
    start_clock(fifo)
    fifo.rst.value, fifo.push.value, fifo.out_ready.value = 1, 0, 0
    await FallingEdge(fifo.clk)
    await FallingEdge(fifo.clk)
    fifo.rst.value = 0

    sent, got, had_room, times_full = [], [], False, 0
    for pushing, popping in [(1, 0), (0.5, 0.5), (0, 1), (1, 1), (0.9, 0.3), (0.3, 0.9), (0, 1)]:
        for _ in range(60):
            await FallingEdge(fifo.clk)
            push, ready = had_room and rng.random() < pushing, rng.random() < popping
            word = int(rng.integers(1 << len(fifo.push_data)))
            fifo.push.value, fifo.push_data.value = int(push), word
            fifo.out_ready.value = int(ready)
            sent += [word] * push
            if fifo.out_valid.value and ready:
                got.append([int(fifo.out_data.value)])
            had_room = bool(fifo.has_room.value)  # used a clock late, as PUSH_LATENCY allows
            times_full += not had_room
    check("fifo", "random", [sent], got)
    assert times_full and len(sent) > 100
