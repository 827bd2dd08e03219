import re
from argparse import Namespace
from textwrap import wrap

from fxmodel.cli.common import Outcome, configuration
from fxmodel.design.summary import identifier
from fxmodel.errors import FxmodelError
from fxmodel.support.files import output_folder, write_files
from fxmodel.support.templating import render
from fxmodel.verification.parts import job_of, pins_of

_SUFFIXES = {"verilog": "v", "vhdl": "vhd"}


def run(args: Namespace) -> Outcome:
    cfg, top, suffix = configuration(args), args.top or f"my_{args.part}", _SUFFIXES[args.language]
    if not re.fullmatch(r"[A-Za-z](_?[A-Za-z0-9]){0,99}", top):
        raise FxmodelError(
            f"--top {top!r:.60} cannot name a module: use a letter, then letters, digits and "
            "single underscores"
        )
    pins = pins_of(args.part, cfg)
    text = render(
        f"stub.{suffix}", part=args.part, top=top, pins=pins, job=wrap(job_of(args.part, cfg), 96),
        identifier=f"0x{identifier(cfg):08x}", longest=max(len(pin.name) for pin in pins),
    )  # fmt: skip
    ports = [
        {"name": pin.name, "direction": pin.direction, **vars(pin.word), "optional": pin.optional}
        for pin in pins
    ]
    report = {"top": top, "ports": ports, "text": text, "file": None}
    if args.out is None:
        return Outcome(report, text.rstrip())
    with output_folder(args.out, args.force) as folder:
        (name,) = write_files({f"{top}.{suffix}": text}, folder)
    return Outcome(report | {"file": str(args.out / name)}, f"Wrote {args.out / name}.")
