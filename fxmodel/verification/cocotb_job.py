"""Builds and runs the cocotb bench in the current folder, as job.json describes.

It is a process of its own because cocotb's runner takes its tools from the global environment.
"""

import json
import sys
from pathlib import Path

from cocotb_tools.runner import get_runner


def main() -> None:
    job = json.loads(Path("job.json").read_text(encoding="utf-8"))
    sys.path.insert(0, job["bundle"])
    runner = get_runner(job["simulator"])
    common = {"hdl_toplevel": "fxmodel_bench", "waves": job["waves"], "timescale": ("1ns", "1ns")}
    runner.build(sources=job["sources"], build_args=job["build_args"], build_dir=".", **common)
    Path("built").touch()
    runner.test(job["modules"], results_xml="results.xml", seed=job["seed"], **common)


if __name__ == "__main__":
    main()
