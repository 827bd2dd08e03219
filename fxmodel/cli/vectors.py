from argparse import Namespace
from pathlib import Path

from fxmodel.cli.common import Outcome, configuration, describe_core
from fxmodel.cli.options.recordings import MOST_RECORDED
from fxmodel.design.summary import summarise
from fxmodel.errors import FxmodelError
from fxmodel.support.files import output_folder
from fxmodel.vectors.store import VectorSet, make_vectors, write_vectors

_OF_A_RECORDING = ("start", "samples", "format", "positions", "max_offset")


def run(args: Namespace) -> Outcome:
    from fxmodel.cli.recording import opened, warning_text, with_receiver_options

    if args.recording:
        from fxmodel.analysis.search import locate
        from fxmodel.vectors.recorded import DEFAULT_SAMPLES, recorded_stimulus

        source, given = opened(args)
        located = locate(source, given, args.max_offset)
        start, stimulus = recorded_stimulus(source, located, args.start, args.samples)
        cfg, stimuli = source.cfg, {"recording": stimulus}
        warnings = [*source.recording.warnings, *source.survey.warnings, *located.warnings]
        taken, total = stimulus.codes.shape[-1], source.recording.samples
        if args.samples is None and taken == DEFAULT_SAMPLES < total:
            warnings.append(
                f"The vectors hold only {taken:,} of the recording's {total:,} samples, which is "
                f"the default: choose up to {MOST_RECORDED:,} with --samples and --start."
            )
        notes = [
            f"The vectors take {taken:,} of {total:,} samples, from sample {start:,}.",
            *map(warning_text, warnings),
        ]
        about = {"start": start, "samples": taken, "recording_samples": total, "warnings": warnings}
    elif args.swap_iq or args.skip or any(vars(args)[name] is not None for name in _OF_A_RECORDING):
        options = ", ".join(f"--{name.replace('_', '-')}" for name in _OF_A_RECORDING)
        raise FxmodelError(
            f"{options}, --skip and --swap-iq describe a recording: add --recording FILE"
        )
    else:
        cfg, stimuli, notes, about = with_receiver_options(configuration(args), args), None, [], {}
    vectors = make_vectors(cfg, args.seed, stimuli)
    with output_folder(args.out, args.force, replaces="*.hex") as folder:
        outcome = written(vectors, folder, args.out)
    return Outcome(outcome.report | about, "\n".join([describe_core(cfg), *notes, outcome.text]))


def written(vectors: VectorSet, folder: Path, shown_as: Path) -> Outcome:
    write_vectors(vectors, folder)
    cases = {case.name: case.tables["input"].shape[1] for case in vectors.cases}
    report = {"folder": str(shown_as), "seed": vectors.seed, "cases": cases}
    counted = f"{len(cases)} case{'s' * (len(cases) > 1)}"
    text = f"Wrote {counted}, with {sum(cases.values()):,} output samples, to {shown_as}."
    return Outcome(report | {"core": summarise(vectors.cfg)}, text)
