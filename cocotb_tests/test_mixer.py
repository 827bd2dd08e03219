import cocotb

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import ADC_CASES, DOWNCONVERTER, check
from fxmodel.design.downconverter.timing import mixer_latency, mixer_plan

FORMATS, LATENCY = DOWNCONVERTER.formats, mixer_latency(DOWNCONVERTER)
SPACING = mixer_plan(DOWNCONVERTER).slots  # it needs no more clocks than these


@cocotb.test()
async def golden(dut):
    pipeline = Pipeline(dut.u_mixer, {"mixed": [FORMATS.mixer] * 4})
    for case in ADC_CASES:
        tables = case.tables
        samples = tables.get("equaliser", tables.get("dc_block", tables["adc"][:2]))
        inputs = (
            words(samples, FORMATS.conditioned),
            words(tables["oscillator"], FORMATS.oscillator),
        )
        beats = [
            (n * SPACING, {"in_valid": 1, "sample": sample, "carrier": carrier})
            for n, (sample, carrier) in enumerate(zip(*inputs, strict=True))
        ]
        rows, arrivals = await pipeline.run(beats, LATENCY)
        check("mixer", case.name, tables["mixer"], rows, tables["adc"][2].cumsum() - 1)
        assert arrivals == [cycle + LATENCY for cycle, _ in beats], "not the declared latency"
