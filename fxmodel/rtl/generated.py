"""The parameters and ROMs, which are all that the RTL shares with the model."""

from fxmodel.config import Config
from fxmodel.design import Design, fixed_design_for
from fxmodel.design import frontend as constants
from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS, RECIPROCAL_OCTAVES
from fxmodel.design.frontend import Frontend, frontend_for
from fxmodel.design.q_table import QTable
from fxmodel.design.summary import identifier
from fxmodel.design.timing import downconverter_latency, timing_for
from fxmodel.support.templating import render
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import lane, pack


def generated_sources(cfg: Config) -> dict[str, str]:
    """Text by file name, the package first."""
    design, frontend = fixed_design_for(cfg), frontend_for(cfg)
    modules = {"fxmodel_pkg": _package(design, frontend)}
    if design.table:
        modules |= _q_table(design.table)
    if frontend:
        modules |= _sine_table(frontend) | _tap_table(frontend)
    return {f"{name}.sv": text for name, text in modules.items()}


def _package(design: Design, frontend: Frontend | None) -> str:
    cfg, timing = design.cfg, timing_for(design)
    formats = vars(design.formats) | (vars(frontend.formats) if frontend else {})
    integers: dict[str, int] = {}
    for name, word in formats.items():
        integers |= {f"{name.upper()}_BITS": word.bits, f"{name.upper()}_FRACTION": word.fraction}
    integers |= {
        "ADC_LANE_BITS": lane(Format(cfg.widths.adc)).bits,
        "INPUT_LANE_BITS": lane(design.formats.input).bits,
        "OUTPUT_LANE_BITS": lane(design.formats.output).bits,
        "WINDOW": design.window,
        "COLUMN_BITS": _address_bits(design.window),
        "Q_ENTRIES": len(design.table.entries) if design.table else 0,
        "MEMORY": cfg.estimator.memory,
        "MAX_SHIFT": design.max_shift,
        "RECIPROCAL_OCTAVES": RECIPROCAL_OCTAVES,
        "GAIN_LOW": GAIN_SIXTEENTHS[0],
        "GAIN_HIGH": GAIN_SIXTEENTHS[1],
        "PHASE_LOW": PHASE_SIXTEENTHS[0],
        "PHASE_HIGH": PHASE_SIXTEENTHS[1],
        "PERIOD": timing.period,
        "LATENCY": timing.latency + (downconverter_latency(frontend) if frontend else 0),
        "BUFFER_DEPTH": timing.buffer_depth,
        "FRAME_QUEUE_DEPTH": timing.frame_queue_depth,
    }
    words = {"IDENTIFIER": (32, identifier(cfg)), "ENERGY_FLOOR": (64, design.energy_floor)}
    if frontend:
        words["PHASE_STEP"] = (constants.PHASE_BITS, frontend.phase_step)
        integers |= {
            "PHASE_BITS": constants.PHASE_BITS,
            "SINE_ADDRESS_BITS": constants.SINE_ADDRESS_BITS,
            "SINE_OFFSET_BITS": constants.SINE_OFFSET_BITS,
            "SINE_SLOPE_BITS": _slope_format(frontend).bits,
            "DECIMATE": frontend.decimate,
            "PLACE_BITS": _address_bits(frontend.decimate),
            "FIR_BRANCHES": frontend.branches,
        }
    switches = {
        "BLIND": design.blind,
        "LEAST_SQUARES": design.least_squares,
        "HAS_DOWNCONVERTER": frontend is not None,
    }
    return render("package.sv", switches=switches, words=words, integers=integers)


def _q_table(table: QTable) -> dict[str, str]:
    fields = [table.format, table.format, Format(table.column_bits), Format(1)]
    layout = "Q's non-zero elements as {ends its row, column, imaginary, real}"
    return _table("fxmodel_q_table", layout, [list(entry) for entry in table.entries], fields)


def _sine_table(frontend: Frontend) -> dict[str, str]:
    rows = [list(pair) for pair in zip(frontend.sine, frontend.sine_slopes, strict=True)]
    fields = [frontend.formats.oscillator, _slope_format(frontend)]
    return _table(
        "fxmodel_sine_table", "one turn of a sine as {rise to the next, value}", rows, fields
    )


def _tap_table(frontend: Frontend) -> dict[str, str]:
    taps, block = [*frontend.tap_codes, 0], frontend.decimate
    rows = [taps[block - 1 - place :: block] for place in range(block)]
    fields = [frontend.formats.fir] * frontend.branches
    return _table(
        "fxmodel_tap_table", "every branch's tap, for each place in a block", rows, fields
    )


def _table(name: str, layout: str, rows: list[list[int]], fields: list[Format]) -> dict[str, str]:
    words = [pack(row, fields) for row in rows]
    words += [0] * (2 - len(words))  # an address needs at least one bit
    bits = sum(field.bits for field in fields)
    address_bits = _address_bits(len(words))
    return {
        name: render(
            "table.sv", name=name, layout=layout, words=words, bits=bits, address_bits=address_bits
        )
    }


def _slope_format(frontend: Frontend) -> Format:
    return Format.holding(int(abs(frontend.sine_slopes).max()), 0)


def _address_bits(count: int) -> int:
    return max((count - 1).bit_length(), 1)
