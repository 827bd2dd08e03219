from argparse import Namespace

from fxmodel.cli.common import Outcome, configuration
from fxmodel.cli.compare import compared
from fxmodel.cli.vectors import written
from fxmodel.cli.verify import verified
from fxmodel.studies.compare import grid
from fxmodel.support.files import output_folder
from fxmodel.vectors.store import make_vectors

INPUT_SIRS_DB = (0, -10, -40)


def run(args: Namespace) -> Outcome:
    cfg = configuration(args)
    vectors = make_vectors(cfg, args.seed)
    with output_folder(args.out, args.force) as folder:
        steps = {
            "vectors": written(vectors, folder / "vectors", args.out / "vectors"),
            "verify": verified(vectors, args, folder),
            "compare": compared(grid(cfg, sir_in_db=INPUT_SIRS_DB), args, folder),
        }
    passed = steps["verify"].passed
    report = {"passed": passed} | {name: step.report for name, step in steps.items()}
    return Outcome(report, "\n\n".join(step.text for step in steps.values()), passed)
