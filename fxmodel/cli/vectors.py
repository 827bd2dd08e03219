from argparse import Namespace
from pathlib import Path

from fxmodel.cli.common import Outcome, configuration, describe_core
from fxmodel.design import fixed_design_for
from fxmodel.design.summary import summarise
from fxmodel.errors import FxmodelError
from fxmodel.support.files import output_folder
from fxmodel.vectors.store import VectorSet, make_vectors, write_vectors

_OF_A_RECORDING = ("start", "samples", "format", "positions")


def run(args: Namespace) -> Outcome:
    from fxmodel.cli.recording import opened, with_receiver_options

    if args.recording:
        from fxmodel.vectors.recorded import recorded_stimulus

        source, given = opened(args)
        cfg = fixed_design_for(source.cfg).cfg
        stimuli = {"recording": recorded_stimulus(source, given, args.start, args.samples)}
    elif args.swap_iq or any(getattr(args, name) is not None for name in _OF_A_RECORDING):
        options = ", ".join(f"--{name}" for name in _OF_A_RECORDING)
        raise FxmodelError(f"{options} and --swap-iq describe a recording: add --recording FILE")
    else:
        cfg, stimuli = with_receiver_options(configuration(args), args), None
    vectors = make_vectors(cfg, args.seed, stimuli)
    with output_folder(args.out, args.force, replaces="*.hex") as folder:
        outcome = written(vectors, folder, args.out)
    return Outcome(outcome.report, f"{describe_core(cfg)}\n{outcome.text}")


def written(vectors: VectorSet, folder: Path, shown_as: Path) -> Outcome:
    write_vectors(vectors, folder)
    cases = {case.name: case.tables["input"].shape[1] for case in vectors.cases}
    report = {"folder": str(shown_as), "seed": vectors.seed, "cases": cases}
    text = f"Wrote {len(cases)} case(s) of {sum(cases.values()):,} samples in all to {shown_as}."
    return Outcome(report | {"core": summarise(vectors.cfg)}, text)
