from argparse import Namespace
from typing import Any

from fxmodel.area import area_report, describe_area
from fxmodel.cli.common import (
    Outcome,
    configuration,
    describe_core,
    save_report,
    table,
    with_margin,
)
from fxmodel.cli.study import notes, trial_count, with_rate_warning
from fxmodel.config import Config
from fxmodel.design.config_file import config_text
from fxmodel.errors import FxmodelError
from fxmodel.studies.compare import grid, operating_point
from fxmodel.studies.workers import Workers
from fxmodel.support.files import output_folder, write_files
from fxmodel.wordlengths.budget import budget
from fxmodel.wordlengths.journal import Journal
from fxmodel.wordlengths.measure import Meter
from fxmodel.wordlengths.nodes import Choice, adc_node, chosen
from fxmodel.wordlengths.page import page
from fxmodel.wordlengths.search import Candidate, Search

JOURNAL = ".fxmodel-search"
_MOST_PLOT_TRIALS = 5000
_TOO_LARGE = (
    "By that estimate it does not fit the part: raise --max-loss or hardware.clocks_per_sample, "
    "or lower downconverter.passband or stopband_db. `fxmodel synth` gives the true size."
)


def run(args: Namespace) -> Outcome:
    if args.max_loss < 0:
        raise FxmodelError(f"--max-loss is {args.max_loss:g}: give a positive loss, such as 0.1")
    cfg = configuration(args)
    # The paper's points, which follow the link where the configuration changes it.
    points = grid(
        cfg, args.snr, args.sir_in or [0, cfg.link.sir_in_db], args.frames or [1, cfg.link.frames]
    )
    trials, noted = trial_count(points, args), notes(points, args)
    inputs = [args.config] if args.config else []
    with (
        output_folder(args.out, args.force, "config.toml", inputs) as folder,
        Workers(args.jobs, args.scheduler) as workers,
    ):
        journal = Journal(args.out / JOURNAL)
        # Short trials scatter most and cost least, so by default there are more of them.
        multiples = {point: trial_count([point], args) // trials for point in points}
        search = Search(
            Meter(points, workers, journal, multiples),
            args.max_loss,
            trials,
            args.seed,
            args.target,
        )
        meter = Meter(points, workers, journal)
        plot_trials = min(trials if args.trials else trials // 4, _MOST_PLOT_TRIALS)
        report = _report(cfg, search, search.run(), args)
        report["notes"] = noted
        report["points"] = [operating_point(point) for point in points]
        report["budget"] = budget(meter, report["widths"], plot_trials, args.seed)
        files = {"report.html": page(report, search, meter, plot_trials, args.seed)}
        if report["met"]:
            files["config.toml"] = config_text(cfg.replace(widths=report["widths"]))
        write_files(files, folder)
        save_report(report, folder / "explore.json")

    lines = [report["verdict"], _table(report)]
    if report["met"]:
        found = cfg.replace(widths=report["widths"])
        lines.append(f"{describe_core(found)}\n{describe_area(found, targets=[args.target])}")
        if not report["fits"]:
            lines.append(_TOO_LARGE)
    closing = [*noted, *(f"Wrote {args.out / name}" for name in files)]
    lines.append("\n".join(closing) if report["met"] else with_rate_warning(closing, cfg))
    return Outcome(
        report | {"new_measurements": journal.measured}, "\n\n".join(lines), report["met"]
    )


def _report(
    cfg: Config, search: Search, result: Candidate | None, args: Namespace
) -> dict[str, Any]:
    shown = result or search.tried[0]
    loss = with_margin(shown.loss)
    if result:
        verdict = (
            f"The result loses {loss} dB on {search.confirm_trials:,} fresh trials "
            f"(seed {search.confirm_seed}), within the limit of {args.max_loss:g} dB."
        )
    else:
        verdict = (
            f"No set meets {args.max_loss:g} dB: the widest that the rate allows loses "
            f"{shown.loss['mean']:.2g} dB, and may lose {shown.loss['high']:.2g}. The node that "
            f"binds is {search.binding_node()}. Raise --max-loss or --trials, or lower "
            "link.level_dbfs if `compare` shows saturations."
        )
    return {
        "met": result is not None,
        "target": args.target,
        "fits": search.family.fits(shown.area),
        "verdict": verdict,
        "binding_node": None if result else search.binding_node(),
        "max_loss_db": args.max_loss,
        "loss_db": shown.loss,
        **_costed(search, shown.choice),
        "start": _costed(search, chosen(cfg)),
        "estimated_area": area_report(cfg.replace(widths=shown.choice)),
        "input_bits": getattr(cfg.widths, adc_node(cfg)),
        "trials": search.trials,
        "seed": args.seed,
    }


def _costed(search: Search, choice: Choice) -> dict[str, Any]:
    return {"widths": choice, "area": search.area(choice)._asdict(), "cost": search.cost(choice)}


def _table(report: dict[str, Any]) -> str:
    sets = {"start": report["start"], "result" if report["met"] else "widest": report}
    rows = (
        [name, *each["widths"].values(), *each["area"].values(), each["cost"]]
        for name, each in sets.items()
    )
    return table(["", *report["widths"], *report["area"], "cost"], rows, left=1)
