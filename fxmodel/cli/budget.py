from argparse import Namespace
from typing import Any

from fxmodel.cli.common import Outcome, configuration, save_report, table, with_margin
from fxmodel.cli.study import notes, trial_count, with_rate_warning
from fxmodel.studies.cdf_plot import point_label
from fxmodel.studies.compare import grid
from fxmodel.studies.workers import Workers
from fxmodel.support.files import output_folder
from fxmodel.wordlengths.budget import budget
from fxmodel.wordlengths.measure import Meter
from fxmodel.wordlengths.nodes import adc_node, chosen

_LOSSES = [f"{of}\n{how}" for of in ("SIR", "SINR") for how in ("predicted", "measured")]
_HEADER = ("node", "bits", *_LOSSES, "")
_NOTE = (
    "Losses in dB, with 95% intervals. `{adc}` is the ADC; `datapath` is all other nodes "
    "together.\nThe model assumes no clipping and small losses; `differs` marks where it misses."
)


def run(args: Namespace) -> Outcome:
    points = grid(configuration(args), args.snr, args.sir_in, args.frames)
    choice, trials, noted = chosen(points[0]), trial_count(points, args), notes(points, args)
    with (
        output_folder(args.out, args.force) as folder,
        Workers(args.jobs, args.scheduler) as workers,
    ):
        budgets = budget(Meter(points, workers), choice, trials, args.seed)
        report = {"trials": trials, "seed": args.seed, "points": budgets, "notes": noted}
        save_report(report, folder / "budget.json")
    tables = (
        f"{point_label(cfg)}\n{table(_HEADER, map(_row, each['nodes'].items()), left=1)}"
        for cfg, each in zip(points, budgets, strict=True)
    )
    closing = with_rate_warning([_NOTE.format(adc=adc_node(points[0])), *noted], points[0])
    return Outcome(report, "\n\n".join([*tables, closing]))


def _row(entry: tuple[str, dict[str, Any]]) -> list[str]:
    node, row = entry
    losses = row["sir_loss_db"], row["sinr_loss_db"]
    cells = (
        cell
        for loss in losses
        for cell in (f"{loss['predicted']:z.3f}", with_margin(loss["measured"]))
    )
    verdict = "" if all(loss["agree"] for loss in losses) else "differs"
    return [node, row["bits"] or "", *cells, verdict]
