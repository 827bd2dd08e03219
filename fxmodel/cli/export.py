from argparse import Namespace
from dataclasses import asdict

from fxmodel.area import area_report, describe_area
from fxmodel.cli.common import Outcome, configuration, describe_core
from fxmodel.design.promise import describe_promise, promise_for
from fxmodel.design.summary import summarise
from fxmodel.rtl.export import export
from fxmodel.support.files import output_folder


def run(args: Namespace) -> Outcome:
    cfg = configuration(args)
    notes = [describe_core(cfg), *describe_promise(cfg), describe_area(cfg)]
    with output_folder(args.out, args.force, replaces="*.*v") as folder:  # .sv and .v
        top = export(cfg, args.name, args.seed, folder, notes)
    report = {"folder": str(args.out), "top": top, "core": summarise(cfg)}
    promise = promise_for(cfg)
    text = f"Wrote {top} to {args.out}. Start with its README.md; run.sh checks it."
    figures = {"estimated_area": area_report(cfg), "promise": promise and asdict(promise)}
    return Outcome(report | figures, "\n".join([*notes, text]))
