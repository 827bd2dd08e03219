import cocotb
from cocotb.triggers import FallingEdge

from cocotb_tests.bench import start_clock
from cocotb_tests.golden import fresh_rng
from cocotb_tests.registers import AxiLite, merged

HALF = 128


async def memory(bridge, words, writes):
    """The registers behind the bridge."""
    while True:
        await FallingEdge(bridge.clk)
        if bridge.address.value.is_resolvable:
            place = int(bridge.address.value)
            bridge.read_data.value = words[place]
        if bridge.writing.value:
            writes.append(place)
            data, mask = int(bridge.write_data.value), int(bridge.write_mask.value)
            words[place] = merged(words[place], data, mask)


async def traffic(bus, rng, contents, start):
    """Writes of any bytes, each read back. It returns the words that they touch."""
    touched = []
    for _ in range(20):
        first, data = start + int(rng.integers(HALF - 12)), rng.bytes(rng.integers(1, 13))
        contents[first : first + len(data)] = data
        touched += range(first & ~3, first + len(data), 4)
        await bus.write(first, data)
        assert await bus.read(first & ~3, 12) == contents[first & ~3 :][:12]
    return touched


@cocotb.test(timeout_time=100, timeout_unit="us")
async def overlapping_accesses_with_pauses_each_happen_once(dut):
    bridge, rng = dut.u_axi_lite, fresh_rng()
    contents, writes = bytearray(rng.bytes(2 * HALF)), []
    words = {n: int.from_bytes(contents[n : n + 4], "little") for n in range(0, 2 * HALF, 4)}
    bridge.rst.value = 1
    start_clock(bridge)
    bus = AxiLite(bridge, rng)
    await FallingEdge(bridge.clk)
    await FallingEdge(bridge.clk)
    bridge.rst.value = 0
    assert bridge.s_axil_rdata.value == 0
    cocotb.start_soon(memory(bridge, words, writes))
    # One reads while the other writes.
    halves = [cocotb.start_soon(traffic(bus, rng, contents, start)) for start in (0, HALF)]
    touched = [place for half in halves for place in await half]
    assert sorted(writes) == sorted(touched)
