"""Measure the docs' tables of the link and draw their plots: those named, or else all."""

from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fxmodel import Config, load_config
from fxmodel.cli.common import with_margin
from fxmodel.cli.main import main as fxmodel
from fxmodel.config.methods import BLOCK_METHODS, METHODS
from fxmodel.design.config_file import config_text
from fxmodel.studies.cdf_plot import comparison_figure
from fxmodel.studies.compare import Comparison, compare, grid
from fxmodel.studies.figures import Figures
from fxmodel.studies.packet_loss import label, packet_loss, packet_loss_figure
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
BURSTS = {"duty": 0.5, "burst_frames": 5}
RECEIVER = PAPER.replace(
    estimator={"method": "weighted"},
    downconverter={"rate_hz": 80e6, "if_hz": 17e6, "decimate": 4, "dc_block": True},
    link=BURSTS | {"rate_hz": 20e6, "adc_dc_dbfs": -30},
)
UNEQUAL = {"skew": 0.0075, "filter_corners_hz": [30e6, 29.7e6]}

# Each table's page, and its trials a point. A table states them if they are not TRIALS.
_TABLES = {
    "default": ("results.md", TRIALS),
    "modes": ("results.md", TRIALS),
    "blocks": ("results.md", 3000),
    "budget": ("word-lengths.md", TRIALS),
    "estimators": ("choosing.md", 5000),
    "channels": ("choosing.md", TRIALS),
    "ofdm": ("choosing.md", TRIALS),
    "skew": ("choosing.md", 500),
    "packets": ("tracking.md", 1000),
}
_CALIBRATION_FRAMES = 2000

_LINKS: dict[str, dict[str, Any]] = {
    "The default": {},
    "1 frame": {"frames": 1},
    "Input SIR 0 dB": {"sir_in_db": 0},
    "Input SIR -40 dB": {"sir_in_db": -40},
    "SNR 15 dB": {"snr_db": 15},
    "SNR 15 dB, input SIR +20 dB": {"snr_db": 15, "sir_in_db": 20},
    "Blocker in bursts": {"blocker": "bursts"},
    "Signal in bursts": BURSTS,
    "Bursts, `post_mixer_snr_db = 25`": BURSTS | {"post_mixer_snr_db": 25},
    "Bursts, synchronous blocker": BURSTS | {"blocker": "synchronous"},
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
    """Each public method measures the table of its name."""

    def __init__(self, trials: int, workers: Workers) -> None:
        self._trials, self._workers = trials, workers

    def default(self) -> str:
        results = self._compare(grid(PAPER, sir_in_db=[0, -10, -40]))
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
        return self._table([*header, "SIR lost in the datapath", "SINR lost in the datapath"], rows)

    def packets(self) -> str:
        cfg = load_config(ROOT / "examples/ble.toml")
        report = packet_loss(cfg, self._trials, SEED, self._workers)
        packet_loss_figure(report).savefig(IMAGES / "packets_lost.png")
        shown = {level: report["blocker_db"].index(level) for level in (20, 30, 40, 50)}
        rows = (
            [label(receiver).capitalize(), *(f"{lost[n]:.1f}" for n in shown.values())]
            for receiver, lost in report["lost_percent"].items()
        )
        header = [f"Percent lost, of {self._trials:,}", *(f"+{level} dB" for level in shown)]
        return markdown_table(header, rows)

    def modes(self) -> str:
        modes = {
            "Least squares": PAPER.replace(estimator={"method": "least-squares"}),
            "Blind": PAPER.replace(estimator={"method": "blind"}),
            "`segments = 2`": PAPER.replace(training={"segments": 2}),
            "`slopes = 1`, `dc = true`": PAPER.replace(training={"slopes": 1, "dc": True}),
            "`taps = 2`, `max_rows = 4`": PAPER.replace(training={"taps": 2, "max_rows": 4}),
            "`examples/ofdm.toml`": OFDM,
        }
        return self._losses(modes)

    def blocks(self) -> str:
        modes = {
            f"`{method}`{name}": PAPER.replace(estimator={"method": method}, link=link)
            for method in BLOCK_METHODS
            for name, link in (("", {}), (", bursts", BURSTS))
        }
        return self._losses(modes | {"[A whole receiver](choosing.md#skew)": RECEIVER})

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
        return self._table(["Link", *(f"`{method}`" for method in METHODS)], rows)

    def channels(self) -> str:
        rows = []
        for name, (link, length, wider) in _CHANNELS.items():
            cfg = PAPER.replace(link=link, frame={"training_length": length})
            keys = ", ".join(f"`{key} = {value}`".lower() for key, value in wider.items())
            rows.append([name, *self._medians([cfg, cfg.replace(training=wider)]), keys])
        return self._table(["Channel", "Paper's Q", "Wider Q", "Setting"], rows)

    def ofdm(self) -> str:
        choices = {
            "One Q over all 16 pilots": {"segments": 1, "slopes": 0},
            "Four groups of four": {"slopes": 0},
            "Four groups of four, `slopes = 1`": {},
        }
        medians = self._medians([OFDM.replace(training=keys) for keys in choices.values()])
        return self._table(["Q", "Median SIR"], zip(choices, medians, strict=True))

    def skew(self) -> str:
        unequal = RECEIVER.replace(link=UNEQUAL)
        taps = _calibrated(unequal)
        cases = {
            "Flat": RECEIVER,
            "`skew = 0.0075`, corners 1% apart at 30 MHz": unequal,
            f"The same, with {len(taps)} calibrated taps": unequal.replace(
                equaliser={"taps": taps}
            ),
        }
        results = self._compare(list(cases.values()))
        medians = (f"{each.report['sir_db']['fixed']['median']:.1f}" for each in results)
        return self._table(["Mismatch", "Bit-true"], zip(cases, medians, strict=True))

    def budget(self) -> str:
        cfg = PAPER.replace(link={"sir_in_db": -40})
        (point,) = budget(Meter([cfg], self._workers), chosen(cfg), self._trials, SEED)
        rows = []
        for name, node in point["nodes"].items():
            rows.append([f"`{name}`", node["bits"] or ""])
            for loss in (node["sir_loss_db"], node["sinr_loss_db"]):
                rows[-1] += [f"{loss['predicted']:z.3f}", _interval(loss["measured"])]
        header = [f"{of}, {how}" for of in ("SIR", "SINR") for how in ("predicted", "measured")]
        return self._table(["Node", "Bits", *header], rows)

    def _compare(self, points: Sequence[Config], fixed: bool = True) -> list[Comparison]:
        return compare(points, self._trials, SEED, self._workers, fixed)

    def _table(self, header: list[str], rows: Iterable[Sequence[object]]) -> str:
        stated = "" if self._trials == TRIALS else f" ({self._trials:,} trials)"
        return markdown_table([header[0] + stated, *header[1:]], rows)

    def _losses(self, modes: dict[str, Config]) -> str:
        results = zip(modes, self._compare(list(modes.values())), strict=True)
        rows = ([name, *_datapath_losses(each.report)] for name, each in results)
        return self._table(["Mode", "SIR lost", "SINR lost"], rows)

    def _medians(self, points: Sequence[Config]) -> list[str]:
        results = self._compare(points, fixed=False)
        return [f"{each.report['sir_db']['float']['median']:.1f}" for each in results]


def _calibrated(cfg: Config) -> tuple[float, ...]:
    """The taps that a user gets from `simulate` and then `calibrate`."""
    with TemporaryDirectory() as scratch:
        given, made, found = (Path(scratch, name) for name in ("link.toml", "made", "found"))
        given.write_text(config_text(cfg.replace(link={"frames": _CALIBRATION_FRAMES})))
        fxmodel(["simulate", f"--config={given}", f"--out={made}"])
        fxmodel(["calibrate", f"{made}/link.sigmf-meta", f"--config={given}", f"--out={found}"])
        return load_config(found / "core.toml").equaliser.taps or ()


def _datapath_losses(report: dict[str, Any]) -> list[str]:
    return [_interval(report[key]["datapath"]) for key in ("sir_loss_db", "sinr_loss_db")]


def _interval(loss: dict[str, float]) -> str:
    return with_margin(loss).replace("+-", "± ")


def main() -> None:
    parser, parts = ArgumentParser(description=__doc__), [*_TABLES, "figures"]
    parser.add_argument("names", nargs="*", metavar="TABLE", help=", ".join(parts))
    parser.add_argument("--jobs", type=int, help="processes (default: one a core)")
    args = parser.parse_args()
    if unknown := set(args.names) - set(parts):
        parser.error(f"no table is named {min(unknown)}: choose from {', '.join(parts)}")
    IMAGES.mkdir(exist_ok=True)
    with Workers(args.jobs) as workers:
        for name in args.names or parts:
            if name == "figures":
                for file, draw in (
                    Figures(PAPER, TRIALS // 10, SEED, workers).by_file_name().items()
                ):
                    draw()[0].savefig(IMAGES / file)
            else:
                page, trials = _TABLES[name]
                fill(DOCS / page, **{name: getattr(Measurements(trials, workers), name)()})


if __name__ == "__main__":
    main()
