"""Write the register block, the C header and the register table from the SystemRDL file."""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from systemrdl import RDLCompiler
from systemrdl.node import RegNode

from scripts.pages import DOCS, ROOT, filled, markdown_table

SOURCE = ROOT / "hdl/registers/fxmodel_registers.rdl"
PAGE = DOCS / "registers.md"


def generated_files() -> dict[Path, str]:
    block, header = SOURCE.with_suffix(".sv"), SOURCE.with_suffix(".h")
    with TemporaryDirectory() as scratch:
        _peakrdl(scratch, "etana", "-o", ".", "--cpuif", "passthrough", "--top", block.stem)
        _peakrdl(scratch, "c-header", "-o", header.name, "--std", "gnu99")
        return {
            block: _as_library_file(Path(scratch, block.name).read_text()),
            header: _with_word_accesses(Path(scratch, header.name).read_text()),
            PAGE: filled(PAGE, {"registers": _field_table()}),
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


def _with_word_accesses(text: str) -> str:
    """A compiler may split an access to a packed member, and narrow one that is not volatile."""
    text = text.replace("__attribute__ ((__packed__)) ", "")
    text = re.sub(
        r"uint8_t (RESERVED\w+)\[(\w+)\]",
        lambda gap: f"uint32_t {gap[1]}[{int(gap[2], 0) // 4}]",
        text,
    )
    return re.sub(r"\n{3,}", "\n\n", text.replace("    uint32_t ", "    volatile uint32_t "))


def _field_table() -> str:
    compiler = RDLCompiler()
    compiler.compile_file(str(SOURCE))
    rows = []
    for register in compiler.elaborate().top.descendants():
        if isinstance(register, RegNode):
            offset = f"0x{register.raw_address_offset:02X}" + " + 4 n" * register.is_array
            for field in register.fields():
                name = f"{register.inst_name}.{field.inst_name}".removesuffix(".value")
                bit = field.low if field.width == 1 else ""
                access = field.get_property("sw").name.upper()
                rows.append((offset, f"`{name}`", bit, access, field.get_property("desc")))
    return markdown_table(("Offset", "Name", "Bit", "Access", "Meaning"), rows)


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text)
