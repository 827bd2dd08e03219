from argparse import Namespace

from fxmodel.cli.common import Outcome, configuration, save_report
from fxmodel.cli.study import trial_count, with_rate_warning
from fxmodel.studies.compare import grid
from fxmodel.studies.figures import FRAMES, Figures, papers_setting
from fxmodel.studies.workers import Workers
from fxmodel.support.files import output_folder


def run(args: Namespace) -> Outcome:
    given, numbers = configuration(args), {}
    cfg = papers_setting(given)
    trials = trial_count(grid(cfg, frames=[*FRAMES, cfg.link.frames]), args)
    with (
        output_folder(args.out, args.force) as folder,
        Workers(args.jobs, args.scheduler) as workers,
    ):
        figures = Figures(cfg, trials, args.seed, workers)
        for name, draw in figures.by_file_name().items():
            figure, numbers[name] = draw()
            figure.savefig(folder / name)
        report = {"trials": trials, "seed": args.seed, "figures": numbers}
        save_report(report, folder / "figures.json")
    wrote = [f"Wrote {args.out / name}" for name in (*numbers, "figures.json")]
    return Outcome(report, with_rate_warning([f"{trials:,} trials a point.", *wrote], given))
