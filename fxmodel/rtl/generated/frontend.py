"""The parameters and ROMs of the down-converter."""

from fxmodel.design import frontend as constants
from fxmodel.design.frontend import Frontend
from fxmodel.rtl.generated.table import address_bits, table_source
from fxmodel.words.arithmetic import Format


def parameters(frontend: Frontend) -> dict[str, int]:
    return {
        "PHASE_BITS": constants.PHASE_BITS,
        "SINE_ADDRESS_BITS": constants.SINE_ADDRESS_BITS,
        "SINE_OFFSET_BITS": constants.SINE_OFFSET_BITS,
        "SINE_SLOPE_BITS": _slope_format(frontend).bits,
        "EQUALISER_PORT_BITS": 1,
        "DECIMATE": frontend.decimate,
        "PLACE_BITS": address_bits(frontend.decimate),
        "FIR_BRANCHES": frontend.branches,
    }


def words(frontend: Frontend) -> dict[str, tuple[int, int]]:
    """Parameters of a set width, as (bits, value)."""
    return {"PHASE_STEP": (constants.PHASE_BITS, frontend.phase_step), "EQUALISER_RESET": (1, 0)}


def tables(frontend: Frontend) -> dict[str, str]:
    return _sine_table(frontend) | _tap_table(frontend)


def unused_modules(frontend: Frontend) -> set[str]:
    """Those of hdl/downconverter/ that this down-converter leaves out."""
    return set()


def tested_blocks(frontend: Frontend) -> list[str]:
    """Its blocks that have a cocotb test, the inner ones first."""
    return ["oscillator", "mixer", "fir", "downconverter"]


def _sine_table(frontend: Frontend) -> dict[str, str]:
    rows = [list(pair) for pair in zip(frontend.sine, frontend.sine_slopes, strict=True)]
    fields = [frontend.formats.oscillator, _slope_format(frontend)]
    return table_source(
        "fxmodel_sine_table", "one turn of a sine as {rise to the next, value}", rows, fields
    )


def _tap_table(frontend: Frontend) -> dict[str, str]:
    taps, block = [*frontend.tap_codes, 0], frontend.decimate
    rows = [taps[block - 1 - place :: block] for place in range(block)]
    fields = [frontend.formats.fir] * frontend.branches
    return table_source(
        "fxmodel_tap_table", "every branch's tap, for each place in a block", rows, fields
    )


def _slope_format(frontend: Frontend) -> Format:
    return Format.holding(int(abs(frontend.sine_slopes).max()), 0)
