from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fxmodel.cli.common import (
    Outcome,
    configuration,
    describe_core,
    save_report,
    table,
    with_margin,
)
from fxmodel.cli.study import notes, packet_notes, trial_count, with_rate_warning
from fxmodel.config import Config
from fxmodel.config.methods import BLOCK_METHODS
from fxmodel.design.summary import summarise
from fxmodel.errors import FxmodelError
from fxmodel.studies.cdf_plot import comparison_figure
from fxmodel.studies.compare import compare, grid
from fxmodel.studies.packet_loss import can_study_packets, label, packet_loss, packet_loss_figure
from fxmodel.studies.trials import MEASURES
from fxmodel.studies.workers import Workers
from fxmodel.support.files import output_folder

_USUAL_PACKETS = 400


def run(args: Namespace) -> Outcome:
    points = grid(configuration(args), args.snr, args.sir_in, args.frames)
    with output_folder(args.out, args.force) as folder:
        return compared(points, args, folder, not args.float, args.packets)


def compared(
    points: Sequence[Config],
    args: Namespace,
    folder: Path,
    fixed: bool = True,
    packets: int | None = 0,
) -> Outcome:
    """`packets` is None for as many as are usual, where packets can be studied at all."""
    trials, can = trial_count(points, args), can_study_packets(points[0])
    if packets is None:
        packets = min(trials, _USUAL_PACKETS) * can
    elif packets and not can:
        raise FxmodelError(
            "--packets compares a core with and without tracking, on samples in time: set "
            f"estimator.method to {' or '.join(BLOCK_METHODS)}, with no training.positions"
        )
    with Workers(args.jobs, args.scheduler) as workers:
        comparisons = compare(points, trials, args.seed, workers, fixed)
        lost = packet_loss(points[0], packets, args.seed, workers, fixed) if packets else None
    report = {"trials": trials, "seed": args.seed, "points": [c.report for c in comparisons]}
    report["notes"] = notes(points, args)
    text = [_table(report["points"], measure) for measure in MEASURES]
    note = f"{trials:,} trials a point."
    if fixed:
        report["core"] = summarise(points[0])
        text = [describe_core(points[0]), *text, _saturations(report["points"])]
        note += " Losses are paired means with 95% confidence intervals."
    comparison_figure(comparisons).savefig(folder / "compare.png")
    closing = [note, *report["notes"], f"Plot: {args.out / 'compare.png'}"]
    text.append("\n".join(closing) if fixed else with_rate_warning(closing, points[0]))
    if lost:
        lost["notes"], report["packet_loss"] = packet_notes(points[0]), lost
        packet_loss_figure(lost).savefig(folder / "packets_lost.png")
        lines = [
            _packets(lost, points[0]),
            *lost["notes"],
            f"Plot: {args.out / 'packets_lost.png'}",
        ]
        text.append("\n".join(lines))
    save_report(report, folder / "compare.json")
    return Outcome(report, "\n\n".join(text))


def _table(points: list[dict[str, Any]], measure: str) -> str:
    columns = {
        "SNR": [f"{point['snr_db']:g}" for point in points],
        "input\nSIR": [f"{point['sir_in_db']:g}" for point in points],
        "frames": [point["frames"] for point in points],
    }
    for path in ("float", "fixed"):
        if path in points[0][f"{measure}_db"]:
            columns[f"{path}\n10% / median / 90%"] = [
                "{p10:.1f} / {median:.1f} / {p90:.1f}".format(**point[f"{measure}_db"][path])
                for point in points
            ]
    for loss, title in (("adc", "ADC"), ("datapath", "datapath")):
        if (key := f"{measure}_loss_db") in points[0]:
            columns[f"loss in the\n{title}"] = [with_margin(point[key][loss]) for point in points]
    rows = zip(*columns.values(), strict=True)
    return f"Output {measure.upper()} in dB\n{table(list(columns), rows)}"


def _packets(lost: dict[str, Any], cfg: Config) -> str:
    header = ["blocker\nin dB", *(label(each).replace(" ", "\n") for each in lost["lost_percent"])]
    columns = ([f"{share:.1f}" for share in each] for each in lost["lost_percent"].values())
    steps = ", ".join(f"{key} = {size:g}" for key, size in lost["assumed_steps"].items())
    return (
        f"Packets lost in percent, of {lost['packets']:,} with {lost['bits']:,} bits, on a radio "
        f"that hops for each (SNR {cfg.link.snr_db:g} dB)\n"
        f"{table(header, zip(lost['blocker_db'], *columns, strict=True))}\n"
        f"The steps at each hop are assumptions. Set your radio's in [link]:\n{steps}."
    )


def _saturations(points: list[dict[str, Any]]) -> str:
    counts = (
        f"{node} {' / '.join(str(point['saturations'][node]) for point in points)}"
        for node in points[0]["saturations"]
    )
    return f"Saturations at each point: {', '.join(counts)}."
