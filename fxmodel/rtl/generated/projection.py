"""The parameters and the ROM of the projection."""

from fxmodel.design import Design
from fxmodel.design.q_table import QTable
from fxmodel.rtl.generated.table import table_source
from fxmodel.words.arithmetic import Format


def parameters(design: Design) -> dict[str, int]:
    return {"Q_ENTRIES": len(design.table.entries) if design.table else 0}


def tables(table: QTable) -> dict[str, str]:
    fields = [table.format, table.format, Format(table.column_bits), Format(1)]
    layout = "Q's non-zero elements as {ends its row, column, imaginary, real}"
    return table_source("fxmodel_q_table", layout, [list(entry) for entry in table.entries], fields)
