"""Modules written apart from ours, for one small configuration, and how to check them."""

import shutil
from pathlib import Path

from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.summary import identifier
from fxmodel.testbench import q_matrix
from fxmodel.words.packing import byte_field
from tests.helpers import EXAMPLES, config, saved

OWN = Path(__file__).parent / "own"
FOLDER = Path("my hdl")
_WIDTHS = {"input": 10, "rom": 10, "projected": 11, "moments": 12, "root": 12, "reciprocal": 12}
CORE = config(
    memory=2,
    frame={"training_length": 4, "data_length": 16},
    widths=_WIDTHS | {"coefficients": 10, "output": 12, "adc": 10},
    link={"frames": 4},
)
RECEIVER = CORE.replace(
    downconverter={"rate_hz": 1, "if_hz": 0.23, "decimate": 2, "passband": 0.3, "stopband_db": 40}
)
# Each part's file, module and options.
MODULES = {
    "square_root": ("root.v", "my_root", "--port", "rst=!reset_n"),
    "reciprocal": ("reciprocal.vhd", "INVERSE", "--port", "rst=!reset_n", "--port", "operand=X"),
    **{
        part: ("units.sv", f"own_{part}")
        for part in ("compensator", "projection", "moments", "estimator")
    },
    **dict.fromkeys(("core", "receiver", "core_axil", "receiver_axil"), ("top.sv", "own_top")),
}


def command(part, *edits, simulator="icarus"):
    """Copy the modules here, make each (old, new) edit, and give the arguments that check one."""
    cfg = RECEIVER if part.startswith("receiver") else CORE
    file, top, *options = MODULES[part]
    shutil.copytree(OWN, FOLDER, dirs_exist_ok=True)
    root = (EXAMPLES / "hdl/root.v").read_text()
    (FOLDER / "root.v").write_text(root.replace("FRACTION = 21", "FRACTION = 11"))
    (FOLDER / "constants.svh").write_text(_constants(part, cfg))
    for old, new in edits:
        (path,) = [
            each for each in (FOLDER / file, *FOLDER.glob("*.svh")) if old in each.read_text()
        ]
        path.write_text(path.read_text().replace(old, new))
    options += [] if file.endswith(".vhd") else ["--sim", simulator]
    module = "--as", part, "--top", top, "--sources", FOLDER / file
    return "verify", "--config", saved(cfg), *module, *options


def _constants(part, cfg):
    design, downconverter = design_for(cfg), downconverter_for(RECEIVER)
    formats, (stage,) = design.formats, downconverter.filters
    words = {"in": formats.input, "out": formats.output, "adc": downconverter.formats.adc}
    values = {name: word.bits for name, word in (vars(formats) | words).items()}
    values |= {f"{name}_field": byte_field(word).bits for name, word in words.items()}
    values |= {
        name: getattr(design, name) for name in ("window", "rows", "energy_floor", "max_shift")
    }
    values |= {
        "memory": cfg.estimator.memory,
        "oscillator": cfg.widths.oscillator,
        "decimate": downconverter.decimate,
        "tap_count": len(stage.low_pass.codes),
        "mixer_shift": downconverter.mixer.shift,
        "filter_shift": stage.sum.fraction - stage.output.fraction,
    }
    tables = {
        "Q": q_matrix(cfg).ravel(),
        "TAPS": stage.low_pass.codes,
        "IDENTIFIER": [identifier(cfg)],
        "PHASE_STEP": [downconverter.phase_step],
    }
    lines = [f"`define HAS_ADC {int(cfg is RECEIVER)}", "`define HAS_REGISTERS" * ("axil" in part)]
    lines += [f"localparam int {name.upper()} = {value};" for name, value in values.items()]
    for name, codes in tables.items():
        digits = "".join(f"{int(code) % 2**32:08x}" for code in codes[::-1])
        lines.append(f"localparam [{4 * len(digits) - 1}:0] {name} = {4 * len(digits)}'h{digits};")
    return "\n".join([*lines, ""])
