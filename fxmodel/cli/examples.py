import shutil
from argparse import Namespace

from fxmodel.cli.common import Outcome
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import BUNDLE
from fxmodel.support.files import output_folder


def run(args: Namespace) -> Outcome:
    if args.config:
        raise FxmodelError("the examples are copied as they are: drop --config")
    ignored = shutil.ignore_patterns(".*", "__pycache__")
    with output_folder(args.out, args.force) as folder:
        shutil.copytree(
            BUNDLE / "examples", folder, ignore=ignored, copy_function=shutil.copyfile,
            dirs_exist_ok=True,
        )  # fmt: skip
        files = sorted(path for path in folder.rglob("*") if path.is_file())
        names = [path.relative_to(folder).as_posix() for path in files]
    report = {"folder": str(args.out), "files": names}
    return Outcome(report, f"Copied to {args.out}: {', '.join(names)}.")
