"""Gathers the hand-written and the generated RTL of a configuration."""

from pathlib import Path

from fxmodel.config import Config
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.tops import TOPS
from fxmodel.errors import FxmodelError
from fxmodel.rtl.generated import PACKAGE, generated_sources
from fxmodel.rtl.hierarchy import needed_files

_PACKAGE = Path(__file__).parents[1]
# A wheel carries hdl/ and cocotb_tests/ inside the package; a checkout has them beside it.
BUNDLE = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
HDL = BUNDLE / "hdl"
TESTBENCH = HDL / "testbench/fxmodel_tb.sv"


def rtl_sources(cfg: Config, hdl: Path = HDL) -> dict[str, str]:
    """Text by file name, in compile order: what the configuration's top levels need."""
    if not (hdl / "fxmodel_core.sv").is_file():
        raise FxmodelError(f"{hdl} has no fxmodel_core.sv: give --hdl a copy of the hdl/ folder")
    generated = generated_sources(cfg)
    written = {
        path.name: path.read_text(encoding="utf-8-sig", errors="replace")
        for path in sorted(hdl.rglob("*.sv"), key=lambda path: path.name)
        if path.name not in generated
    }
    tops = [f"fxmodel_{top}" for top in TOPS if downconverter_for(cfg) or "receiver" not in top]
    # The other generated files are ROMs, which can be long and name no hand-written module.
    needed = needed_files(tops, {PACKAGE: generated[PACKAGE], **written})
    return generated | {name: text for name, text in written.items() if name in needed}
