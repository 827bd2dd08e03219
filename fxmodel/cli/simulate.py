from argparse import Namespace

from fxmodel.cli.common import Outcome, configuration
from fxmodel.cli.study import with_rate_warning
from fxmodel.studies.recording import write_simulated
from fxmodel.support.files import output_folder


def run(args: Namespace) -> Outcome:
    cfg, path = configuration(args), args.out / "link.sigmf-meta"
    with output_folder(args.out, args.force) as folder:
        samples = write_simulated(cfg, args.seed, folder / "link.sigmf-data")
    report = {"recording": str(path), "samples": samples, "frames": cfg.link.frames}
    wrote = f"Wrote {cfg.link.frames} frames in {samples:,} samples to {path}."
    return Outcome(report, with_rate_warning([wrote], cfg))
