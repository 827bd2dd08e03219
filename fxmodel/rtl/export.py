"""A self-contained folder for an FPGA project."""

import re
from pathlib import Path

from fxmodel.config import Config
from fxmodel.design import fixed_design_for
from fxmodel.design.config_file import config_text
from fxmodel.design.frontend import frontend_for
from fxmodel.design.ranges import ranges
from fxmodel.design.summary import summarise
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import HDL, TESTBENCH, rtl_sources, top_level
from fxmodel.support.files import write_files
from fxmodel.support.templating import render
from fxmodel.vectors.layout import layout
from fxmodel.vectors.store import make_vectors, write_vectors

_PORT = re.compile(r"^\s*(input|output) +wire +(?:\[ *(.*?)\])? *(\w+)", re.M)
_HEADER = HDL / "registers/fxmodel_registers.h"


def export(cfg: Config, name: str, seed: int, folder: Path) -> str:
    """Write the folder, and return the top level's name. Every module starts with `name`."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name) or len(name) > 40:
        raise FxmodelError(
            f"--name {name!r:.60} cannot start a module's name: use a letter, then up to 39 "
            "letters, digits and single underscores, such as rx0"
        )

    def renamed(text: str) -> str:
        return re.sub(
            r"\b(fxmodel|FXMODEL)_", lambda m: f"{name if m[1].islower() else name.upper()}_", text
        )

    design, top, sources = fixed_design_for(cfg), top_level(cfg), rtl_sources(cfg)
    frontend = frontend_for(cfg)
    rtl = {f"rtl/{file}": text for file, text in sources.items()}
    values = {
        "name": name,
        "top": top,
        "rtl": list(rtl),
        "tables": list(layout(cfg)),
        "core": summarise(cfg),
        "formats": design.formats,
        "ranges": ranges(cfg),
        "input": frontend.formats.adc if frontend else design.formats.input,
        "tops": {each: _PORT.findall(sources[f"{each}.sv"]) for each in (top, "fxmodel_core_axil")},
    }
    files = rtl | {
        TESTBENCH.name: TESTBENCH.read_text(encoding="utf-8"),
        _HEADER.name: _HEADER.read_text(encoding="utf-8"),
        "files.f": "".join(f"{file}\n" for file in rtl),
        "config.toml": config_text(cfg),
    }
    files = {renamed(file): renamed(text) for file, text in files.items()}
    values |= {"top": renamed(top), "rtl": [renamed(file) for file in rtl]}
    files["instance.svh"] = renamed(render("export/instance.svh", **values))
    for file, template in (
        (f"{name}.core", "fusesoc.core"),
        ("run.sh", "run.sh"),
        ("README.md", "README.md"),
    ):
        files[file] = render(f"export/{template}", **values)
    write_files(files, folder)
    (folder / "run.sh").chmod(0o755)
    write_vectors(make_vectors(cfg, seed), folder / "vectors")
    return renamed(top)
