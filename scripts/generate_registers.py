"""Write the register block, the C header and the register page from the SystemRDL file."""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from systemrdl import RDLCompiler

from scripts.pages import DOCS, ROOT

SOURCE = ROOT / "hdl/registers/fxmodel_registers.rdl"
PAGE = """\
# Registers

<!-- Generated from hdl/registers/fxmodel_registers.rdl by `make generated`. -->

`fxmodel_core_axil` has these 32-bit registers; `fxmodel_registers.h` in an export names them for C.
All but `identifier` reset to zero. [integration.md](integration.md#controls) says when a change
takes effect.

| Offset | Register | Bits | Field | Access | Meaning |
|---|---|---|---|---|---|
"""


def generated_files() -> dict[Path, str]:
    block, header = SOURCE.with_suffix(".sv"), SOURCE.with_suffix(".h")
    with TemporaryDirectory() as scratch:
        _peakrdl(scratch, "etana", "-o", ".", "--cpuif", "axi4-lite-flat")
        _peakrdl(scratch, "c-header", "-o", header.name)
        return {
            block: _as_library_file(Path(scratch, block.name).read_text()),
            header: Path(scratch, header.name).read_text(),
            DOCS / "registers.md": PAGE + _field_rows(),
        }


def _peakrdl(folder: str, exporter: str, *options: str) -> None:
    command = [sys.executable, "-m", "peakrdl", exporter, str(SOURCE), *options]
    subprocess.run(command, cwd=folder, check=True)


def _as_library_file(text: str) -> str:
    """Leave the timescale to the user's design, and waive the generator's unused signals."""
    text = re.sub(
        r"^(`timescale.*| */\* verilator lint_o\w+ UNUSEDSIGNAL \*/)\n", "", text, flags=re.M
    )
    return f"/* verilator lint_off UNUSEDSIGNAL */\n{text}/* verilator lint_on UNUSEDSIGNAL */\n"


def _field_rows() -> str:
    compiler = RDLCompiler()
    compiler.compile_file(str(SOURCE))
    rows = []
    for register in compiler.elaborate().top.registers():
        for field in register.fields():
            bits = f"{field.high}:{field.low}" if field.width > 1 else field.low
            access = "read, write" if field.is_sw_writable else "read"
            rows.append(
                f"| 0x{register.address_offset:02X} | `{register.inst_name}` | {bits} "
                f"| `{field.inst_name}` | {access} | {field.get_property('desc')} |\n"
            )
    return "".join(rows)


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text)
