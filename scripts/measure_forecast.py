"""Holds the forecast of `fxmodel correct` against the truth, over a seeded set of links."""

import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fxmodel import Config
from fxmodel.analysis.correction.forecast import forecast
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.correction.writer import Writer
from fxmodel.analysis.search import locate
from fxmodel.analysis.source import Source
from fxmodel.cli.common import table
from fxmodel.config.methods import METHODS
from fxmodel.design.downconverter import downconverter_for
from fxmodel.link.adc import impair, quadrature_response, to_adc
from fxmodel.link.metrics import decibels
from fxmodel.link.simulator import simulate_in_time
from fxmodel.recordings.recording import Recording
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.words.arithmetic import Codes

SEEDS = range(200, 300)
MEDIAN_DB, FAR_TOO_HIGH_DB = 4, 8
MOST_FAR_TOO_HIGH, MOST_FALSE_ALARMS = 1 / 20, 1 / 50
_RATE_HZ = 8e6


class Trial(NamedTuple):
    method: str
    flat: bool
    called_flat: bool
    truth_db: float
    forecast_db: float


class Score(NamedTuple):
    median_error_db: float
    median_distance_db: float
    far_too_high: float
    false_alarms: float
    slopes_found: float

    @classmethod
    def of(cls, trials: list[Trial]) -> "Score":
        errors = np.array([each.forecast_db - each.truth_db for each in trials])
        alarms = ([not t.called_flat for t in trials if t.flat == flat] for flat in (True, False))
        figures = np.median(errors), np.median(np.abs(errors)), np.mean(errors > FAR_TOO_HIGH_DB)
        return cls(*map(float, figures), *(float(np.mean(each)) for each in alarms))

    @property
    def met(self) -> bool:
        return (
            self.median_distance_db <= MEDIAN_DB
            and self.far_too_high <= MOST_FAR_TOO_HIGH
            and self.false_alarms <= MOST_FALSE_ALARMS
        )


def link(seed: int) -> Config:
    """Seeds take turns at being flat or not, and bursty or continuous."""
    rng = np.random.default_rng(seed)
    snr_db, corner_hz = rng.uniform(15, 40), rng.uniform(0.4, 0.6) * _RATE_HZ
    settings = {
        "gain_db": rng.uniform(-1.5, 1.5),
        "phase_deg": rng.uniform(-5, 5),
        "snr_db": snr_db,
        "sir_in_db": rng.uniform(-35, -5),
        "level_dbfs": -20,
        "frames": int(rng.integers(50, 300)),
        "fading": bool(rng.integers(2)),
        "offset_hz": rng.uniform(-100, 100),
        "blocker": str(rng.choice(["noise", "qam", "bursts"])),
        "duty": rng.uniform(0.3, 0.7) if seed & 2 else 1,
        "burst_frames": int(rng.integers(2, 10)),
        "adc_dc_dbfs": rng.uniform(-60, -30),
    }
    if rng.random() < 0.3:
        settings["post_mixer_snr_db"] = snr_db + rng.uniform(0, 15)
    if seed & 1 and rng.random() < 0.7:
        settings["skew"] = rng.choice([-1, 1]) * 10 ** rng.uniform(-3, -1.3)
    elif seed & 1:
        settings["filter_corners_hz"] = corner_hz, corner_hz * (1 + 10 ** rng.uniform(-3, -1.5))
    receiver = {"if_hz": rng.choice([-1, 1]) * rng.uniform(1.3e6, 2.5e6), "decimate": 4}
    return Config().replace(
        frame={"training_length": 16, "data_length": 112},
        downconverter={"rate_hz": _RATE_HZ, "dc_block": True, **receiver},
        link=settings,
    )


def recorded(cfg: Config, seed: int) -> tuple[Recording, Codes]:
    downconverter = downconverter_for(cfg)
    assert downconverter
    received = simulate_in_time(cfg, (1, cfg.link.frames), np.random.default_rng([seed, 1]))
    adc = impair(to_adc(received.d[0], received.g[0], downconverter), cfg)
    pairs = np.c_[adc.real, adc.imag]
    return Recording(
        Path("link"), len(pairs), lambda n, count: pairs[n : n + count]
    ), received.starts


def truth_db(source: Source, nu: complex) -> float:
    """The power mean over the passband."""
    cfg, edge = source.cfg, source.downconverter.passband_edge
    cycles = (cfg.downconverter.if_hz or 0) / _RATE_HZ + np.linspace(-edge, edge, 101)
    flat = 1 - 2 * mismatch_nu(cfg.link.gain_db, cfg.link.phase_deg)
    true, estimated = flat * quadrature_response(cfg, cycles), 1 - 2 * nu
    leak = np.abs(estimated - true) / np.abs(estimated.conjugate() + true)
    return float(decibels(1, float(np.mean(leak**2))))


def trials(seed: int) -> Iterator[Trial]:
    cfg = link(seed)
    recording, starts = recorded(cfg, seed)
    for method in METHODS:
        source = Source(recording, cfg.replace(estimator={"method": method}))
        located = locate(source, starts if source.design.table else None)
        found = forecast(Run(source, located, True, Writer(io.BytesIO()), io.StringIO()))
        forecast_db = float(decibels(1, found.leak))
        yield Trial(method, cfg.link.flat, found.flat, truth_db(source, found.nu), forecast_db)


def main() -> int:
    results = [each for seed in SEEDS for each in trials(seed)]
    scores = {m: Score.of([each for each in results if each.method == m]) for m in METHODS}
    header = ["method", "median\nerror (dB)", "median\ndistance (dB)", "over 8 dB\ntoo high"]
    rows = [
        [method, *(f"{x:z.1f}" for x in score[:2]), *(f"{x:.1%}" for x in score[2:])]
        for method, score in scores.items()
    ]
    print(table([*header, "flat, called\nnot flat", "not flat,\ncalled so"], rows, left=1))
    return 0 if all(score.met for score in scores.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
