"""Gathers the hand-written and the generated RTL of a configuration."""

from pathlib import Path

from fxmodel.config import Config
from fxmodel.design import Design, design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.errors import FxmodelError
from fxmodel.rtl.generated import generated_sources
from fxmodel.rtl.generated.downconverter import unused_modules

_PACKAGE = Path(__file__).parents[1]
# A wheel carries hdl/ and cocotb_tests/ inside the package; a checkout has them beside it.
BUNDLE = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
HDL = BUNDLE / "hdl"
TESTBENCH = HDL / "testbench/fxmodel_tb.sv"

_NEEDS_AN_IF = ("downconverter/*.sv", "**/fxmodel_receiver*.sv")
_NEEDS_Q = {"q_rom", "projection", "frame_sums", "training_sums", "scheduler"}
_NEEDS_FRAMES = {"by_frames", "estimator"}
_NEEDS_BLOCKS = {
    "by_blocks", "block_counter", "scheduler", "block_estimator", "weigher", "screening",
    "weight_choice",
}  # fmt: skip


def rtl_sources(cfg: Config, hdl: Path = HDL) -> dict[str, str]:
    """Text by file name, in compile order, without the blocks that the configuration leaves out."""
    if not (hdl / "fxmodel_core.sv").is_file():
        raise FxmodelError(f"{hdl} has no fxmodel_core.sv: give --hdl a copy of the hdl/ folder")
    left_out = {TESTBENCH.stem, *(f"fxmodel_{name}" for name in _unused_in_core(design_for(cfg)))}
    if downconverter := downconverter_for(cfg):
        left_out |= unused_modules(downconverter)
    else:
        left_out |= {path.stem for pattern in _NEEDS_AN_IF for path in HDL.glob(pattern)}
    sources = generated_sources(cfg)
    for path in sorted(hdl.rglob("*.sv"), key=lambda path: path.name):
        if path.stem not in left_out:
            sources.setdefault(path.name, path.read_text(encoding="utf-8-sig", errors="replace"))
    return sources


def _unused_in_core(design: Design) -> set[str]:
    if design.method.in_blocks:
        return _NEEDS_FRAMES | (set() if design.table else _NEEDS_Q | {"framer"})
    return _NEEDS_BLOCKS | ({"sample_sums"} if design.table else _NEEDS_Q)
