"""One long stream through the file-driven testbench, whose files are pipes from the model."""

import os
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import Queue
from tempfile import TemporaryDirectory
from threading import Thread

import numpy as np

from fxmodel.blocks.datapath import FixedDatapath
from fxmodel.config import Config
from fxmodel.design import fixed_design_for
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import mismatch_nu, to_nu
from fxmodel.rtl.sources import TESTBENCH
from fxmodel.rtl.tools import first_error, run_tool
from fxmodel.stream.corrector import Corrected, Corrector
from fxmodel.vectors.golden import framed, status_table
from fxmodel.vectors.layout import layout
from fxmodel.vectors.stimuli import StimulusMaker
from fxmodel.vectors.store import hex_lines
from fxmodel.words.arithmetic import Codes
from signoff.common import Finding, build_with_verilator

SAMPLES = 10**8
_SCENE_SAMPLES = 1 << 17
_BLOCKER_SIR_DB = -10
# A scene is a blocker, none, or silence. Eight silent ones let the moments decay to nothing.
_CYCLE = "bbnbnnbs" + "bnbb" + "s" * 8 + "bbnb"
_TABLES = ("cases", "input", "output", "status", "counters")
_DRIFT_SIGMAS = 5


class _Scenes:
    """The model's side. It notes the estimate's error at the end of each scene with a blocker."""

    def __init__(self, cfg: Config, samples: int) -> None:
        self._cfg, self._design = cfg, fixed_design_for(cfg)
        self._frames = max(_SCENE_SAMPLES // cfg.frame.length, 2)
        self._count = -(-samples // (self._frames * cfg.frame.length))
        self.samples = self._count * self._frames * cfg.frame.length
        self.nu = mismatch_nu(cfg.link.gain_db, cfg.link.phase_deg)
        self.estimates: list[complex] = []
        self.after_silence: list[complex] = []
        self.moved_in_silence = 0

    def tables(self) -> Iterator[tuple[str, Codes]]:
        make, rng = StimulusMaker(self._cfg, 1), np.random.default_rng(1)
        datapath = FixedDatapath(self._design)
        corrector, saturations = Corrector(self._design, datapath), Counter[str]()
        late_flags = np.zeros(3, dtype=np.int64)
        yield "cases", np.array([[0], [self.samples]])
        for number in range(self._count):
            scene, before = _CYCLE[number % len(_CYCLE)], _CYCLE[(number - 1) % len(_CYCLE)]
            stimulus = make.frames(
                [self._cfg.frame.length] * self._frames,
                sir_in_db=_BLOCKER_SIR_DB if scene == "b" else 100,
                level_dbfs=rng.choice([-14, -20, -26, -32]) - 3 * (scene == "n"),
                blocker=str(rng.choice(["noise", "qam", "bursts"])),
            )
            codes = stimulus.codes * (scene != "s")
            ends = stimulus.ends[: number == self._count - 1]
            corrected = corrector.push(codes[:, None], stimulus.starts, ends)
            saturations.update(datapath.saturations)
            self._note(scene, before, corrected)
            status = status_table(corrected, blind=False)
            if self._design.blind:  # its flags come a frame late, across scenes too
                late_flags, status[2:] = status[2:, -1].copy(), np.c_[late_flags, status[2:, :-1]]
            yield "input", framed(codes, stimulus.starts, ends)
            yield "status", status
            yield "output", framed(corrected.output[:, 0], stimulus.starts, ends)
        counts = saturations["projected"], saturations["output"], 0, self._count * self._frames
        yield "counters", np.array(counts)[:, None]

    def _note(self, scene: str, before: str, corrected: Corrected) -> None:
        nu = to_nu(corrected.latest[:, 0] * self._design.formats.coefficient.step)
        if scene == "s":
            self.moved_in_silence += int(np.count_nonzero((nu != nu[0]) | ~corrected.low_energy[0]))
        elif scene == "b":
            self.estimates.append(nu[-1])
            self.after_silence += [nu[-1]] * (before == "s")


def run(cfg: Config, samples: int = SAMPLES) -> Finding:
    cfg = cfg.replace(downconverter={"if_hz": None})
    scenes = _Scenes(cfg, samples)
    log = _simulate(cfg, scenes)
    if f"PASS: {scenes.samples} samples" not in log:
        return Finding(False, first_error(log))

    errors = np.array(scenes.estimates) - scenes.nu
    early, late = np.array_split(errors, 2)
    drift = abs(late.mean() - early.mean())
    sigma = np.sqrt(early.var(ddof=1) / len(early) + late.var(ddof=1) / len(late))
    usual = float(np.median(image_rejection_db(np.array(scenes.estimates), scenes.nu)))
    recovered = float(np.median(image_rejection_db(np.array(scenes.after_silence), scenes.nu)))
    # Medians of a few estimates that spread over 13 dB differ by about this much by chance.
    allowed_db = 1 + 15 / np.sqrt(len(scenes.after_silence))
    passed = (
        drift <= _DRIFT_SIGMAS * sigma
        and recovered >= usual - allowed_db
        and not scenes.moved_in_silence
    )
    details = [
        f"- Drift: the mean estimate of nu moves by {drift:.1e} from the first half to the second, "
        f"against a standard error of {sigma:.1e}.",
        f"- Recovery: the median image rejection is {recovered:.1f} dB in the scenes after "
        f"{len(scenes.after_silence)} silences, and {usual:.1f} dB in all scenes with a blocker.",
        f"- Silent frames that moved the estimate or were not flagged: {scenes.moved_in_silence}.",
    ]
    return Finding(
        bool(passed), f"{scenes.samples:,} samples with random stalls and no mismatch", details
    )


def _simulate(cfg: Config, scenes: _Scenes) -> str:
    with TemporaryDirectory(prefix="fxmodel-") as scratch, ThreadPoolExecutor(1) as pool:
        folder, fields = Path(scratch), layout(cfg)
        program = build_with_verilator(cfg, TESTBENCH, folder)
        queues = {name: Queue[bytes | None](maxsize=3) for name in _TABLES}
        for name, queue in queues.items():
            os.mkfifo(folder / f"{name}.hex")
            Thread(target=_feed, args=(folder / f"{name}.hex", queue), daemon=True).start()
        simulation = pool.submit(run_tool, [str(program), "+vectors=."], folder, os.environ)
        try:
            for name, table in scenes.tables():
                if simulation.done():
                    break
                queues[name].put(hex_lines(table, fields[name]))
                if name == "cases":  # the testbench reads ahead to the end of its one line
                    queues[name].put(None)
        finally:
            for queue in queues.values():
                queue.put(None)
        return simulation.result()[1]


def _feed(path: Path, queue: Queue[bytes | None]) -> None:
    chunks = iter(queue.get, None)
    with suppress(BrokenPipeError), path.open("wb") as pipe:
        for chunk in chunks:
            pipe.write(chunk)
            pipe.flush()
    for _ in chunks:  # the testbench stopped early; do not block the model
        pass
