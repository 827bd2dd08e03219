"""Synthesise the docs' tables of area and timing, and hold the default core to its budgets."""

import sys
import tomllib
from typing import Any

from fxmodel import Config, load_config
from fxmodel.rtl.synthesis import synthesise
from fxmodel.wordlengths.cost import Area, estimate_area
from scripts.pages import DOCS, ROOT, fill, markdown_table

PAPER = Config()
WIFI = load_config(ROOT / "examples/wifi.toml")
BUDGETS = tomllib.loads((ROOT / "budgets.toml").read_text())
NARROW = {"rom": 11, "projected": 14, "moments": 15, "root": 15, "reciprocal": 16}
NARROW |= {"coefficients": 13, "output": 13}

_CHAINED = PAPER.replace(downconverter={"rate_hz": 8, "if_hz": 1.7, "decimate": 4, "passband": 0.5})
_CORES = {
    "Default core": (PAPER, "fxmodel_core"),
    "With registers": (PAPER, "fxmodel_core_axil"),
    "Chained, `decimate = 4`, `passband = 0.5`": (_CHAINED, "fxmodel_receiver"),
    "Wi-Fi core": (WIFI, "fxmodel_core"),
    "Wi-Fi, chained": (WIFI, "fxmodel_receiver"),
}
_COSTED = {
    "Default": PAPER,
    "Words of 11 to 16 bits": PAPER.replace(widths=NARROW),
    "`rom` and `coefficients` of 22": PAPER.replace(widths={"rom": 22, "coefficients": 22}),
    "Least squares": PAPER.replace(estimator={"method": "least-squares"}),
    "Blind": PAPER.replace(estimator={"method": "blind"}),
}


def over_budget(report: dict[str, Any]) -> list[str]:
    return [
        f"{report['target']}: {key} is {report[key]}, and the budget {limit}"
        for key, limit in BUDGETS[report["target"]].items()
        if key in report and (report[key] < limit if key == "fmax_mhz" else report[key] > limit)
    ]


def area_of(report: dict[str, Any]) -> Area:
    return Area(*(report[key] for key in Area._fields))


def _cells(area: Area) -> list[str]:
    return [f"{count:,}" for count in area]


def _costed(cfg: Config) -> list[str]:
    areas = estimate_area(cfg), area_of(synthesise(cfg, "ecp5", seeds=()))
    return [f"{a:,} / {b:,}" for a, b in zip(*((*area, area.cost) for area in areas), strict=True)]


def main() -> int:
    xc7, ecp5 = (
        {name: synthesise(cfg, target, top) for name, (cfg, top) in _CORES.items()}
        for target in ("xc7", "ecp5")
    )
    resources = ["Multipliers", "LUTs", "Flip-flops", "RAMs"]
    fill(
        DOCS / "area.md",
        xc7=markdown_table(
            ["", *resources], ([name, *_cells(area_of(each))] for name, each in xc7.items())
        ),
        ecp5=markdown_table(
            ["", *resources, "Device", "Fmax (MHz)", "Each seed"],
            (
                [name, *_cells(area_of(each)), each["device"].partition(",")[0], each["fmax_mhz"],
                 ", ".join(map(str, each["fmax_mhz_by_seed"]))]
                for name, each in ecp5.items()
            ),
        ),
        cost=markdown_table(
            ["", *resources, "Cost"], ([name, *_costed(cfg)] for name, cfg in _COSTED.items())
        ),
    )  # fmt: skip
    excess = over_budget(xc7["Default core"]) + over_budget(ecp5["Default core"])
    print("\n".join(excess) or "The default core is within its budgets.")
    return 1 if excess else 0


if __name__ == "__main__":
    sys.exit(main())
