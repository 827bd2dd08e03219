"""A self-contained folder for an FPGA project."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.config_file import config_text
from fxmodel.design.downconverter import PHASE_BITS, downconverter_for
from fxmodel.design.promise import adc_queue_depth
from fxmodel.design.ranges import ranges
from fxmodel.design.start import start_codes
from fxmodel.design.summary import summarise
from fxmodel.design.timing import tracking_latency
from fxmodel.design.tops import top_level
from fxmodel.errors import FxmodelError
from fxmodel.rtl.crossings import CROSSINGS
from fxmodel.rtl.ports import ports_of, top_levels
from fxmodel.rtl.sources import HDL, TESTBENCH, rtl_sources
from fxmodel.support.files import write_files
from fxmodel.support.templating import render
from fxmodel.vectors.layout import layout
from fxmodel.vectors.store import make_vectors, write_vectors

_HEADER = HDL / "registers/fxmodel_registers.h"
_HEADER_END = "#ifdef __cplusplus\n}"


def export(cfg: Config, name: str, seed: int, folder: Path, notes: Sequence[str] = ()) -> str:
    """Write the folder, and return the top level's name.

    Every module starts with `name`. `notes` are sentences for the README.
    """
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name) or len(name) > 40:
        raise FxmodelError(
            f"--name {name!r:.60} cannot start a module's name: use a letter, then up to 39 "
            "letters, digits and single underscores, such as rx0"
        )

    def renamed(text: str) -> str:
        return re.sub(
            r"\b(fxmodel|FXMODEL)_", lambda m: f"{name if m[1].islower() else name.upper()}_", text
        )

    sources, values = rtl_sources(cfg), _described(cfg)
    rtl = {f"rtl/{file}": text for file, text in sources.items()}
    tops = {
        top: [port for port in ports_of(top, sources) if port.name not in ("clk", "rst")]
        for top in top_levels(sources)
    }
    constants = render("export/constants.h", **values)
    files = rtl | {
        **{
            f"wrappers/{top}_wrapper.v": render("export/wrapper.v", top=top, ports=ports)
            for top, ports in tops.items()
        },
        "wrappers/fxmodel_components.vhd": render("export/components.vhd", tops=tops),
        "instance.svh": render("export/instance.svh", tops=tops),
        TESTBENCH.name: TESTBENCH.read_text(encoding="utf-8"),
        _HEADER.name: _HEADER.read_text("utf-8").replace(_HEADER_END, constants + _HEADER_END),
        "files.f": "".join(f"{file}\n" for file in rtl),
    }
    for kind in ("xdc", "sdc") if values["has_adc"] else ():
        files[f"constraints/fxmodel_adc.{kind}"] = render(f"export/adc.{kind}", crossings=CROSSINGS)
    files = {renamed(file): renamed(text) for file, text in files.items()}

    top = renamed(top_level(cfg))
    values |= {"name": name, "top": top, "tops": tops, "rtl": [renamed(file) for file in rtl]}
    files |= {
        f"{name}.core": render("export/fusesoc.core", **values),
        "run.sh": render("export/run.sh", **values),
        "README.md": render("export/README.md", notes=map(renamed, notes), **values),
        "config.toml": config_text(cfg),
    }
    write_files(files, folder)
    (folder / "run.sh").chmod(0o755)
    write_vectors(make_vectors(cfg, seed), folder / "vectors")
    return top


def _described(cfg: Config) -> dict[str, Any]:
    formats, downconverter = design_for(cfg).formats, downconverter_for(cfg)
    tuning, equaliser = None, downconverter and downconverter.equaliser
    spare = 32 - formats.coefficient.bits
    if downconverter and (rate := cfg.downconverter.rate_hz):
        least, greatest = downconverter.tuning_range
        tuning = {
            "steps": (round(least * 2**PHASE_BITS), round(greatest * 2**PHASE_BITS)),
            "hertz": [f"{each * rate:,.10g}" for each in (least, greatest) if greatest],
        }
    return {
        "default_top": top_level(cfg),
        "tables": list(layout(cfg)),
        "core": summarise(cfg),
        "formats": formats,
        "ranges": ranges(cfg),
        "input": downconverter.formats.adc if downconverter else formats.input,
        "tuning": tuning,
        "tap_bits": equaliser.tap.bits if equaliser else 0,
        "start": [(code << spare) % 2**32 for code in start_codes(design_for(cfg))],
        "start_mismatch": (cfg.estimator.start_gain_db or 0, cfg.estimator.start_phase_deg or 0),
        "tracking_blocks": tracking_latency(design_for(cfg)),
        "has_adc": downconverter is not None,
        "adc_queue_depth": downconverter and adc_queue_depth(cfg, downconverter),
        "splices_trainings": cfg.method.trained and cfg.frame.tlast == "pass",
    }
