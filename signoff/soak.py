"""One long stream through the file-driven testbench, whose files are pipes from the model."""

import os
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Queue
from tempfile import TemporaryDirectory
from threading import Thread

import numpy as np

from fxmodel.api.chain import Chain
from fxmodel.config import Config
from fxmodel.design.tracking import look_ahead
from fxmodel.link.adc import to_adc
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import mismatch_nu, to_nu
from fxmodel.rtl.sources import TESTBENCH, rtl_sources
from fxmodel.rtl.tools import first_error, run_tool
from fxmodel.stream.datapath import Corrected
from fxmodel.vectors.golden import framed, status_table
from fxmodel.vectors.layout import layout
from fxmodel.vectors.stimuli import StimulusMaker
from fxmodel.vectors.store import hex_lines
from fxmodel.words.arithmetic import Codes, to_codes
from signoff.cache import Cache, files_digest, model_digest
from signoff.common import Finding, build_with_verilator
from signoff.modes import MODES

SAMPLES = 10**8
_WHOLE_RECEIVERS = ("weighted", "combined", "tracking")  # each for a twentieth as long
_SCENE_SAMPLES = 1 << 17
_BLOCKER_SIR_DB = -10
# A scene is a blocker, none, or silence. Eight silent ones let the moments decay to nothing.
_CYCLE = "bbnbnnbs" + "bnbb" + "s" * 8 + "bbnb"
_ADC_DC = 0.02 - 0.01j
_DRIFT_SIGMAS = 5


class _Scenes:
    """The model's side. It notes the estimate's error at the end of each scene with a blocker."""

    def __init__(self, cfg: Config, samples: int) -> None:
        self._cfg, self._chain = cfg, Chain(cfg)
        self._make, self._rng = StimulusMaker(cfg, 1), np.random.default_rng(1)
        downconverter = self._chain.downconverter
        self._decimate = downconverter.decimate if downconverter else 1
        self._frames = max(_SCENE_SAMPLES // (cfg.frame.length * self._decimate), 2)
        self._count = -(-samples // (self._frames * cfg.frame.length * self._decimate))
        self.input = "adc" if downconverter else "input"
        self.outputs = self._count * self._frames * cfg.frame.length
        self.samples = self.outputs * self._decimate
        self.nu = mismatch_nu(cfg.link.gain_db, cfg.link.phase_deg)
        self.estimates: list[complex] = []
        self.after_silence: list[complex] = []
        self.moved_in_silence = 0

    def tables(self) -> Iterator[tuple[str, Codes]]:
        chain, counts, tracks = self._chain, Counter[str](), self._cfg.estimator.track
        late_flags = np.zeros(3, dtype=np.int64)
        yield "cases", np.array([[self.samples * (self.input == "adc")], [self.outputs]])
        for number in range(self._count):
            scene, before = _CYCLE[number % len(_CYCLE)], _CYCLE[(number - 1) % len(_CYCLE)]
            codes, starts = self._stimulus(scene)
            last = number == self._count - 1
            corrected = chain.push(codes[:, None], starts, last)
            counts.update(
                chain.saturations,
                updates=len(corrected.starts),
                restarts=int(corrected.restarted.sum()),
            )
            self._note(scene, before, corrected, last)
            status, ends = status_table(corrected, tracks), np.array([-1])[: int(last)]
            if chain.design.method.sums_frames:  # its flags come a frame late, across scenes too
                late_flags, status[2:] = status[2:, -1].copy(), np.c_[late_flags, status[2:, :-1]]
            yield self.input, framed(codes, starts, ends)
            yield "status", status
            yield "output", framed(corrected.output[:, 0], corrected.markers, ends)
        counters = ("projected", "output", "filter", "updates", *["restarts"] * tracks)
        yield "counters", np.array([[counts[each]] for each in counters])

    def _stimulus(self, scene: str) -> tuple[Codes, Codes]:
        stimulus = self._make.frames(
            [self._cfg.frame.length] * self._frames,
            sir_in_db=_BLOCKER_SIR_DB if scene == "b" else 100,
            level_dbfs=self._rng.choice([-14, -20, -26, -32]) - 3 * (scene == "n"),
            blocker=str(self._rng.choice(["noise", "qam", "bursts"])),
        )
        codes = stimulus.codes
        if downconverter := self._chain.downconverter:
            d, g = (codes[::2] + 1j * codes[1::2]) * self._chain.design.formats.input.step
            adc = to_adc(d, g, downconverter) + _ADC_DC * self._cfg.downconverter.dc_block
            codes, _ = to_codes([adc], downconverter.formats.adc)
        return codes * (scene != "s"), stimulus.starts * self._decimate

    def _note(self, scene: str, before: str, corrected: Corrected, last: bool) -> None:
        nu = to_nu(corrected.latest[:, 0] * self._chain.design.formats.coefficient.step)
        if scene == "s":
            # A filter and a block still hold the scene before.
            settled = (
                len(nu) // 16
                if self._chain.downconverter or self._chain.design.method.in_blocks
                else 0
            )
            flagged = corrected.low_energy[0].copy()
            # Updates that look past the stream's end get no estimate, and so no flag.
            flagged[len(nu) - last * look_ahead(self._chain.design) :] = True
            faulty = (nu != nu[settled]) | ~flagged
            self.moved_in_silence += int(np.count_nonzero(faulty[settled:]))
        elif scene == "b":
            self.estimates.append(nu[-1])
            self.after_silence += [nu[-1]] * (before == "s")


def run(cfg: Config, cache: Cache) -> Finding:
    # The stream must end, so that every sample can be counted out.
    runs = {"this core": (cfg.replace(frame={"tlast": "end"}), SAMPLES)}
    runs |= {f"a `{name}` receiver": (MODES[name], SAMPLES // 20) for name in _WHOLE_RECEIVERS}
    found = {}
    for name, (each, samples) in runs.items():
        bench = files_digest("signoff/soak.py", "hdl/testbench/*")
        inputs = each, samples, rtl_sources(each), bench, model_digest()
        found[name] = cache.finding(inputs, partial(soak, each, samples))
    return Finding(
        all(each.passed for each in found.values()),
        "; ".join(f"{name}: {each.summary}" for name, each in found.items()),
        [f"- {name.capitalize()}. {' '.join(each.details)}" for name, each in found.items()],
    )


def soak(cfg: Config, samples: int) -> Finding:
    scenes = _Scenes(cfg, samples)
    log = _simulate(cfg, scenes)
    if f"PASS: {scenes.outputs} samples" not in log:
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
        f"The mean estimate of nu moves by {drift:.1e} from the first half to the second, "
        f"against a standard error of {sigma:.1e}.",
        f"The median image rejection is {recovered:.1f} dB in the scenes after "
        f"{len(scenes.after_silence)} silences, and {usual:.1f} dB in all scenes with a blocker.",
        f"Silent updates that moved the estimate or were not flagged: {scenes.moved_in_silence}.",
    ]
    return Finding(bool(passed), f"{scenes.samples:,} samples with no mismatch", details)


def _simulate(cfg: Config, scenes: _Scenes) -> str:
    with TemporaryDirectory(prefix="fxmodel-") as scratch, ThreadPoolExecutor(1) as pool:
        folder, fields = Path(scratch), layout(cfg)
        program = build_with_verilator(cfg, TESTBENCH, folder)
        tables = ("cases", scenes.input, "output", "status", "counters")
        queues = {name: Queue[bytes | None](maxsize=3) for name in tables}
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
