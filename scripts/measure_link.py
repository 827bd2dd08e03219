"""Measure the docs' tables of output SIR, and draw their plots."""

from collections.abc import Sequence
from typing import Any

from fxmodel import Config, load_config
from fxmodel.cli.common import with_margin
from fxmodel.config.sections import METHODS
from fxmodel.studies.cdf_plot import comparison_figure
from fxmodel.studies.compare import compare, grid
from fxmodel.studies.figures import Figures
from fxmodel.studies.workers import Workers
from fxmodel.wordlengths.budget import budget
from fxmodel.wordlengths.measure import Meter
from fxmodel.wordlengths.nodes import chosen
from scripts.pages import DOCS, ROOT, fill, markdown_table

TRIALS = 20_000
SEED = 1
PAPER = Config()
OFDM = load_config(ROOT / "examples/ofdm.toml")
IMAGES = DOCS / "images"

_LINKS: dict[str, dict[str, Any]] = {
    "The default": {},
    "1 frame": {"frames": 1},
    "1 frame, input SIR 0 dB": {"frames": 1, "sir_in_db": 0},
    "Input SIR 0 dB": {"sir_in_db": 0},
    "Input SIR -40 dB": {"sir_in_db": -40},
    "SNR 25 dB": {"snr_db": 25},
    "SNR 15 dB": {"snr_db": 15},
    "SNR 15 dB, input SIR +20 dB": {"snr_db": 15, "sir_in_db": 20},
    "Blocker in bursts": {"blocker": "bursts"},
}
# The link, the training's length, and the wider Q.
_CHANNELS: dict[str, tuple[dict[str, Any], int, dict[str, Any]]] = {
    "The default link": ({}, 8, {"slopes": 1}),
    "Carrier offset of 1.5 kHz": ({"offset_hz": 1500}, 8, {"slopes": 1}),
    "Carrier offset of 15 kHz": ({"offset_hz": 15e3}, 8, {"slopes": 2}),
    "DC 30 dB under the signal": ({"dc_db": -30}, 8, {"dc": True}),
    "Echo of 0.5, no fading, training of 16": (
        {"echoes": [[1, 0.5]], "fading": False}, 16, {"taps": 2},
    ),
    "Doppler of 1 kHz, one training of 64": (
        {"doppler_hz": 1000, "frames": 1}, 64, {"segments": 16},
    ),
}  # fmt: skip


class Measurements:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    def default_losses(self) -> str:
        results = compare(grid(PAPER, sir_in_db=[0, -10, -40]), TRIALS, SEED, self._workers)
        comparison_figure(results).savefig(IMAGES / "compare.png")
        rows = (
            [
                f"{report['sir_in_db']:g}",
                *(f"{report['sir_db'][path]['median']:.1f}" for path in ("float", "fixed")),
                _interval(report["sir_loss_db"]["adc"]),
                *_datapath_losses(report),
            ]
            for report in (each.report for each in results)
        )
        header = ["Input SIR", "Median SIR, float", "Median SIR, fixed", "SIR lost in the ADC"]
        return markdown_table(
            [*header, "SIR lost in the datapath", "SINR lost in the datapath"], rows
        )

    def mode_losses(self) -> str:
        modes = {
            "Least squares": PAPER.replace(estimator={"method": "least-squares"}),
            "Blind": PAPER.replace(estimator={"method": "blind"}),
            "`segments = 2`": PAPER.replace(training={"segments": 2}),
            "`slopes = 1`, `dc = true`": PAPER.replace(training={"slopes": 1, "dc": True}),
            "`taps = 2`, `max_rows = 4`": PAPER.replace(training={"taps": 2, "max_rows": 4}),
            "`examples/ofdm.toml`": OFDM,
        }
        results = compare(list(modes.values()), TRIALS, SEED, self._workers)
        rows = (
            [name, *_datapath_losses(each.report)]
            for name, each in zip(modes, results, strict=True)
        )
        return markdown_table(["Mode", "SIR lost", "SINR lost"], rows)

    def estimators(self) -> str:
        rows = (
            [
                name,
                *self._medians(
                    [PAPER.replace(link=link, estimator={"method": m}) for m in METHODS]
                ),
            ]
            for name, link in _LINKS.items()
        )
        return markdown_table(["Link", *(f"`{method}`" for method in METHODS)], rows)

    def channels(self) -> str:
        rows = []
        for name, (link, length, wider) in _CHANNELS.items():
            cfg = PAPER.replace(link=link, frame={"training_length": length})
            keys = ", ".join(f"`{key} = {value}`".lower() for key, value in wider.items())
            rows.append([name, *self._medians([cfg, cfg.replace(training=wider)]), keys])
        return markdown_table(["Channel", "Paper's Q", "Wider Q", "Setting"], rows)

    def ofdm(self) -> str:
        choices = {
            "One Q over all 16 pilots": {"segments": 1, "slopes": 0},
            "Four groups of four": {"slopes": 0},
            "Four groups of four, `slopes = 1`": {},
        }
        medians = self._medians([OFDM.replace(training=keys) for keys in choices.values()])
        return markdown_table(["Q", "Median SIR"], zip(choices, medians, strict=True))

    def error_budget(self) -> str:
        cfg = PAPER.replace(link={"sir_in_db": -40})
        (point,) = budget(Meter([cfg], self._workers), chosen(cfg), TRIALS, SEED)
        rows = []
        for name, node in point["nodes"].items():
            rows.append([f"`{name}`", node["bits"] or ""])
            for loss in (node["sir_loss_db"], node["sinr_loss_db"]):
                rows[-1] += [f"{loss['predicted']:z.3f}", _interval(loss["measured"])]
        header = [f"{of}, {how}" for of in ("SIR", "SINR") for how in ("predicted", "measured")]
        return markdown_table(["Node", "Bits", *header], rows)

    def _medians(self, points: Sequence[Config]) -> list[str]:
        results = compare(points, TRIALS, SEED, self._workers, fixed=False)
        return [f"{each.report['sir_db']['float']['median']:.1f}" for each in results]


def _datapath_losses(report: dict[str, Any]) -> list[str]:
    return [_interval(report[key]["datapath"]) for key in ("sir_loss_db", "sinr_loss_db")]


def _interval(loss: dict[str, float]) -> str:
    return with_margin(loss).replace("+-", "± ")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with Workers(jobs=None) as workers:
        measure, figures = Measurements(workers), Figures(PAPER, TRIALS // 10, SEED, workers)
        fill(DOCS / "results.md", default=measure.default_losses(), modes=measure.mode_losses())
        fill(DOCS / "word-lengths.md", budget=measure.error_budget())
        fill(
            DOCS / "choosing.md",
            estimators=measure.estimators(),
            channels=measure.channels(),
            ofdm=measure.ofdm(),
        )
        for name, draw in figures.by_file_name().items():
            draw()[0].savefig(IMAGES / name)


if __name__ == "__main__":
    main()
