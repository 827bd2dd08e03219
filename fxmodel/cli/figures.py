from argparse import Namespace

from fxmodel.cli.common import Outcome, configuration, save_report
from fxmodel.studies.figures import Figures
from fxmodel.studies.workers import Workers
from fxmodel.support.files import output_folder


def run(args: Namespace) -> Outcome:
    cfg, numbers = configuration(args), {}
    with (
        output_folder(args.out, args.force) as folder,
        Workers(args.jobs, args.scheduler) as workers,
    ):
        figures = Figures(cfg, args.trials, args.seed, workers)
        for name, draw in figures.by_file_name().items():
            figure, numbers[name] = draw()
            figure.savefig(folder / name)
        report = {"trials": args.trials, "seed": args.seed, "figures": numbers}
        save_report(report, folder / "figures.json")
    return Outcome(
        report, "\n".join(f"Wrote {args.out / name}" for name in (*numbers, "figures.json"))
    )
