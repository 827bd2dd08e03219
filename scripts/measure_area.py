"""Synthesise the docs' tables of area and timing, and hold the designs to their budgets.

Each result is kept under a hash of its RTL and the flow, so a stopped run resumes and an
unchanged design is not measured again.
"""

import hashlib
import json
import re
import sys
import tomllib
from argparse import ArgumentParser
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fxmodel import Config, load_config
from fxmodel.area import estimate_area
from fxmodel.area.families import FAMILIES, Area
from fxmodel.design.tops import top_level
from fxmodel.rtl import synthesis
from fxmodel.rtl.sources import rtl_sources
from scripts.pages import DOCS, ROOT, fill, markdown_table

Report = dict[str, Any]

CACHE = ROOT / "build/area"
BUDGETS = tomllib.loads((ROOT / "budgets.toml").read_text())
_COMMENT = re.compile(r"//.*")
NARROW = {"rom": 11, "projected": 14, "moments": 15, "root": 15, "reciprocal": 16}
NARROW |= {"coefficients": 13, "output": 13}
# Arbitrary values: behind registers the taps are loadable, so none folds into a constant.
EQUALISER = {"taps": [-0.004, 0.019, -0.056, 0.143, 0.931, -0.214, 0.068, -0.021, 0.005]}


class Built(NamedTuple):
    label: str
    cfg: Config
    top: str
    targets: tuple[str, ...] = ("xc7", "ecp5")


def _example(name: str) -> Config:
    return load_config(ROOT / f"examples/{name}.toml")


def _wifi(method: str) -> Config:
    return _example("wifi").replace(estimator={"method": method}, downconverter={"dc_block": True})


_PAPER = Config()
_STILL_BLE = _example("ble").replace(estimator={"track": False}, downconverter={"dc_memory": 12})
_WHOLE_BAND = _PAPER.replace(
    frame={"data_length": 248},
    estimator={"method": "blind"},
    widths={"adc": 12},
    downconverter={"if_hz": 0, "dc_block": True},
)
_FOR_8_BITS = {"adc": 8, "oscillator": 12, "mixer": 12, "input": 11, "output": 11}
_FOR_8_BITS |= {"moments": 14, "root": 14, "reciprocal": 15, "coefficients": 12}
DESIGNS = {
    "default": Built("Default core", _PAPER, "core"),
    "registers": Built("Default core with registers", _PAPER, "core_axil"),
    "shared": Built(
        "Default core, 4 clocks a sample", _PAPER.replace(hardware={"clocks_per_sample": 4}), "core"
    ),
    "ofdm": Built("OFDM core", _example("ofdm"), "core"),
    "ble": Built("BLE receiver", _STILL_BLE, "receiver"),
    "ble_tracking": Built("BLE receiver with `track`", _example("ble"), "receiver"),
    "ble_registers": Built("BLE receiver with registers", _STILL_BLE, "receiver_axil"),
    "ble_equaliser": Built(
        "BLE receiver with registers and a 9-tap equaliser",
        _STILL_BLE.replace(equaliser=EQUALISER),
        "receiver_axil",
    ),
    "gsm": Built("GSM receiver", _example("gsm"), "receiver"),
    "wifi_core": Built("Wi-Fi core", _example("wifi"), "core"),
    "wifi": Built("Wi-Fi receiver", _example("wifi"), "receiver"),
    "wifi_weighted": Built("Wi-Fi receiver, `weighted`, `dc_block`", _wifi("weighted"), "receiver"),
    "wifi_combined": Built("Wi-Fi receiver, `combined`, `dc_block`", _wifi("combined"), "receiver"),
    "whole_band": Built("Whole band, 12 bits", _WHOLE_BAND, "receiver", ("xc7",)),
    "whole_band_8": Built(
        "Whole band, 8 bits", _WHOLE_BAND.replace(widths=_FOR_8_BITS), "receiver", ("ice40",)
    ),
    "ble_ice40": Built("`examples/ble_ice40.toml`", _example("ble_ice40"), "receiver", ("ice40",)),
}


def over_budget(report: Report, design: str = "default") -> list[str]:
    target = report["target"]
    limits = (BUDGETS if design == "default" else BUDGETS.get(design, {})).get(target, {})
    if target == "ecp5":
        limits = {"fmax_mhz": synthesis.ecp5.TARGET_MHZ} | limits
    return [
        f"{design} on {target}: {key} is {found}, and the budget {limit}"
        for key, limit in limits.items()
        if (found := report.get(key)) and (found < limit if key == "fmax_mhz" else found > limit)
    ]


def area_of(report: Report) -> Area:
    return Area(*(report[key] for key in Area._fields))


def measure(built: Built, target: str, seeds: int, jobs: int | None = None) -> Report:
    """With at least `seeds` seeds routed; a kept result may have more."""
    top, router = top_level(built.cfg, built.top), synthesis.FLOWS[target].router
    flow = [path.read_text() for path in sorted(Path(synthesis.__file__).parent.glob("*.py"))]
    flow += [version(f"yowasp-{tool}") for tool in ("yosys", router) if tool]
    logic = _COMMENT.sub("", "".join(rtl_sources(built.cfg).values()))
    inputs = json.dumps([logic.split(), top, target, flow])
    path = CACHE / f"{hashlib.sha256(inputs.encode()).hexdigest()[:16]}.json"
    if path.exists():
        kept: Report = json.loads(path.read_text())
        if not router or len(kept.get("fmax_mhz_by_seed", [])) >= seeds:
            return kept
    print(f"{built.label} on {target}...", file=sys.stderr, flush=True)
    report = synthesis.synthesise(built.cfg, target, top, range(1, seeds + 1), jobs=jobs)
    CACHE.mkdir(parents=True, exist_ok=True)
    path.with_suffix(".part").write_text(json.dumps(report))
    path.with_suffix(".part").replace(path)
    return report


def _table(target: str, reports: dict[str, Report]) -> str:
    columns = {"Multipliers": "dsp", "LUTs": "lut", "Flip-flops": "ff", "RAMs": "bram"}
    columns |= {"Logic cells": "cells"} if FAMILIES[target].capacity else {}
    routed = synthesis.FLOWS[target].router is not None
    rows = []
    for name, report in reports.items():
        fmax = ", ".join(f"{mhz:.1f}" for mhz in report.get("fmax_mhz_by_seed", [])) or "not routed"
        area = (f"{report[key]:,}" for key in columns.values())
        rows.append([DESIGNS[name].label, *area, *[fmax] * routed])
    return markdown_table(["", *columns, *["Fmax of each seed (MHz)"] * routed], rows)


def _misses(target: str, reports: dict[str, Report]) -> list[str]:
    """How far the cost model is from these syntheses, at worst."""
    told = np.array([estimate_area(DESIGNS[n].cfg, target, DESIGNS[n].top) for n in reports])
    real = np.array([area_of(report) for report in reports.values()])
    dsp, lut, _, bram = zip(told.T, real.T, strict=True)
    counts, share = (np.subtract(*each) for each in (dsp, bram)), np.divide(*lut) - 1
    return [
        FAMILIES[target].name,
        *(f"{each.min():+d} to {each.max():+d}" if each.any() else "0" for each in counts),
        f"{share.min():+.0%} to {share.max():+.0%}",
    ]


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="to route; 0 measures only area")
    parser.add_argument("--jobs", type=int, help="seeds to route at a time (default: all)")
    args = parser.parse_args()
    reports = {
        target: {
            name: measure(built, target, args.seeds, args.jobs)
            for name, built in DESIGNS.items()
            if target in built.targets
        }
        for target in FAMILIES
    }
    misses = (_misses(target, each) for target, each in reports.items())
    fill(
        DOCS / "area.md",
        cost=markdown_table(["", "Multipliers", "RAMs", "LUTs"], misses),
        **{target: _table(target, each) for target, each in reports.items()},
    )
    excess = [
        line
        for each in reports.values()
        for name, report in each.items()
        for line in over_budget(report, name)
    ]
    print("\n".join(excess) or "Every design is within its budgets.")
    return 1 if excess else 0


if __name__ == "__main__":
    sys.exit(main())
