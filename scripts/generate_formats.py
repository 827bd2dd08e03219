"""Write the tables of formats, cycle counts and stalls."""

from pathlib import Path

from fxmodel import Config, load_config
from fxmodel.design.promise import promise_for
from fxmodel.design.ranges import ranges
from fxmodel.design.summary import summarise
from fxmodel.support.templating import render
from scripts.pages import DOCS, ROOT, filled, markdown_table

_PAPER = Config()
_WIFI = load_config(ROOT / "examples/wifi.toml")
_CORES = {
    "Default": _PAPER,
    "Least squares": _PAPER.replace(estimator={"method": "least-squares"}),
    "Blind": _PAPER.replace(estimator={"method": "blind"}),
    "Weighted": _PAPER.replace(estimator={"method": "weighted"}),
    "Weighted, tracking, blocks of 64": _PAPER.replace(
        estimator={"method": "weighted", "track": True, "block": 64}
    ),
    "Combined": _PAPER.replace(estimator={"method": "combined"}),
    "Default, 4 clocks a sample": _PAPER.replace(hardware={"clocks_per_sample": 4}),
    "Training of 64": _PAPER.replace(frame={"training_length": 64}),
    "Training of 64, 4 lanes": _PAPER.replace(frame={"training_length": 64}, hardware={"lanes": 4}),
    "Training of 64, 16 segments": _PAPER.replace(
        frame={"training_length": 64}, training={"segments": 16}
    ),
    "`examples/wifi.toml`": _WIFI,
}


def generated_files() -> dict[Path, str]:
    core, weighted = ranges(_PAPER), ranges(_CORES["Weighted"])
    more = {name: weighted[name] for name in ("block_sums", "weight", "addend", "moments")}
    parts = {
        DOCS / "design.md": {
            "core_formats": render("ranges.md", ranges=core),
            "block_formats": render("ranges.md", ranges=more),
        },
        DOCS / "integration.md": {"cycles": _cycles()},
        DOCS / "live.md": {"stalls": _stalls()},
    }
    return {page: filled(page, each) for page, each in parts.items()}


def _cycles() -> str:
    columns = {
        "rom_bits": "ROM bits",
        "shortest_frame": "Shortest frame",
        "latency": "Latency",
    }
    cores = {name: summarise(cfg) for name, cfg in _CORES.items()}
    rows = ([name, *(f"{core[key]:,}" for key in columns)] for name, core in cores.items())
    return markdown_table(["Core", *columns.values()], rows)


def _stalls() -> str:
    rows = []
    for name in ("ble", "wifi"):
        promise = promise_for(load_config(ROOT / f"examples/{name}.toml"))
        assert promise
        rows.append([f"`examples/{name}.toml`", f"{promise.stall:,}", f"{promise.adc_stall:,}"])
    return markdown_table(["Design", "Longest stall", "With the ADC's queue"], rows)


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8")
