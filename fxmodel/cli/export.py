from argparse import Namespace

from fxmodel.cli.common import Outcome, configuration, describe_core
from fxmodel.design.summary import summarise
from fxmodel.rtl.export import export
from fxmodel.support.files import output_folder


def run(args: Namespace) -> Outcome:
    cfg = configuration(args)
    with output_folder(args.out, args.force, replaces="*.sv") as folder:
        top = export(cfg, args.name, args.seed, folder)
    report = {"folder": str(args.out), "top": top, "core": summarise(cfg)}
    text = f"Wrote {top} to {args.out}. Start with its README.md; run.sh checks it."
    return Outcome(report, f"{describe_core(cfg)}\n{text}")
