"""The parameters of the shared multipliers, and the ROM of the projection."""

from fxmodel.design import Design
from fxmodel.design.q_table import QLayout
from fxmodel.design.schedule import shares
from fxmodel.design.sharing import q_layout
from fxmodel.design.timing import QUEUE, timing_for
from fxmodel.errors import FxmodelError
from fxmodel.rtl.generated.table import table_source
from fxmodel.words.arithmetic import Format

# Only the very largest FPGAs have this much block RAM.
MAX_ROM_BITS = 64 << 20


def parameters(design: Design) -> dict[str, int]:
    integers: dict[str, int] = {}
    for top, behind_decimator in (("CORE", False), ("RECEIVER", True)):
        timing = timing_for(design, behind_decimator)
        sharing = timing.sharing
        wait = timing.latency - 1 - sharing.compensator - QUEUE  # from the input to the compensator
        integers |= {
            f"{top}_CLOCKS": sharing.spacing,
            f"{top}_NOMINAL_CLOCKS": sharing.clocks,
            f"{top}_USUAL_WAITING": shares(wait, sharing.clocks),
            f"{top}_ENTRY_CLOCKS": sharing.entry_clocks,
        }
    if layout := q_layout(design):
        word = layout.table.format
        integers |= {
            "Q_LANES": layout.lanes,
            "Q_WORDS": layout.words,
            "Q_ROW_WORDS": layout.row_words,
            "Q_FACTOR_BITS": word.bits + int(layout.table.imag.min() == word.lowest),
        }
    return integers


def tables(design: Design) -> dict[str, str]:
    layout = q_layout(design)
    if not layout:
        return {}
    _check_size(layout)
    table, lanes = layout.table, layout.lanes
    fields = [table.format] * 2 * lanes + [Format(table.column_bits)] * lanes + [Format(1)]
    meaning = "Q's non-zero elements as {ends its row, each lane's column, its {imaginary, real}}"
    return table_source("fxmodel_q_table", meaning, layout.contents().tolist(), fields)


def _check_size(layout: QLayout) -> None:
    if layout.bits > MAX_ROM_BITS:
        raise FxmodelError(
            f"Q's {len(layout.table.real)} rows need a ROM of {layout.bits / 2**20:.0f} Mbit, more "
            f"than the {MAX_ROM_BITS >> 20} that the RTL allows: set training.max_rows to keep "
            "fewer rows, or raise training.segments to shorten them"
        )
