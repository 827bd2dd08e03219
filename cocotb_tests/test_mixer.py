import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.filters import beat_cycles, in_turn
from cocotb_tests.golden import ADC_CASES, DOWNCONVERTER, check

FORMATS, MIXER = DOWNCONVERTER.formats, DOWNCONVERTER.mixer
TURNS = MIXER.spacing
SOURCE = ["adc", *(stage.name for stage in DOWNCONVERTER.conditioners)][-1]
REAL_PARTS_FIRST = [0, 2, 1, 3]


@cocotb.test()
async def golden(dut):
    pipeline = Pipeline(dut.u_mixer, {"mixed": [FORMATS.mixer] * (4 // TURNS)})
    for case in ADC_CASES:
        tables = case.tables
        samples = words(tables[SOURCE][:2], FORMATS.conditioned)
        carriers = words(tables["oscillator"], FORMATS.oscillator)
        cycles = np.cumsum(TURNS + (np.arange(len(samples)) % 5 == 0))
        beats = [
            (cycle, {"in_valid": 1, "sample": sample, "carrier": carrier})
            for cycle, sample, carrier in zip(cycles.tolist(), samples, carriers, strict=True)
        ]
        rows, arrivals = await pipeline.run(beats, MIXER.latency)
        frames = np.repeat(tables["adc"][2].cumsum() - 1, TURNS)
        check("mixer", case.name, in_turn(tables["mixer"][REAL_PARTS_FIRST], TURNS), rows, frames)
        assert arrivals == beat_cycles(cycles + MIXER.latency, TURNS), "not the declared latency"
