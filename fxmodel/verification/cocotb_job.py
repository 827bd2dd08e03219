"""Builds and runs the simulation in the current folder, as job.json describes.

It is a process of its own because cocotb's runner takes its tools from the global environment.
"""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cocotb_tools import runner


def main() -> None:
    job = json.loads(Path("job.json").read_text(encoding="utf-8"))
    sys.path.insert(0, job["bundle"])
    simulator, workers = job["simulator"], job.get("workers", 1)
    language = runner.VHDL if simulator == "ghdl" else runner.Verilog
    common = {"hdl_toplevel": job.get("top", "fxmodel_bench"), "waves": job["waves"]}
    runner.MAX_PARALLEL_BUILD_JOBS = 8
    runner.get_runner(simulator).build(
        sources=[language(source) for source in job["sources"]],
        build_args=job["build_args"], build_dir=".", timescale=("1ns", "1ps"), **common,
    )  # fmt: skip
    Path("built").touch()

    def run(worker: int) -> None:
        runner.get_runner(simulator).test(
            job["modules"][worker::workers], build_dir=".", seed=job["seed"],
            hdl_toplevel_lang=language.__name__.lower(), results_xml=f"results-{worker}.xml",
            test_args=list(job.get("test_args", ())), plusargs=job.get("plusargs", ()),
            log_file=f"worker-{worker}.log" if "workers" in job else None, **common,
        )  # fmt: skip

    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(run, range(workers)))


if __name__ == "__main__":
    main()
