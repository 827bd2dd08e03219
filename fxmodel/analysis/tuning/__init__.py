"""Picks the method, the block, Q and the tracking that suit a recording, by running each on it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fxmodel.analysis.search import Located, locate
from fxmodel.analysis.source import Source
from fxmodel.analysis.tuning.hops import with_tracking
from fxmodel.analysis.tuning.link import LinkMeter
from fxmodel.analysis.tuning.q import best_qs
from fxmodel.analysis.tuning.trials import Alternative, Trial, Windows, expected_leaks, run_trials
from fxmodel.config import Config
from fxmodel.config.methods import BLIND, COMBINED, SUBSPACE, WEIGHTED, Method
from fxmodel.config.sections import MAX_MEMORY, Training
from fxmodel.design import design_for
from fxmodel.design.rate import keeps_rate
from fxmodel.errors import FxmodelError
from fxmodel.link.metrics import decibels
from fxmodel.words.arithmetic import Codes

_BLOCKS = (16, 32, 64, 128, 256)  # eight samples measure their own weight too roughly
_QS = 3  # that are built and run, of the hundreds that are scored
_ROWS_TO_SEARCH = 16  # a long Q is slow to build, and this one is for no core
_NO_ACCIDENT = 3  # matches of a training that the user did not name
_ROWS_OF_A_METHOD = 2
# Decibels that a method must gain to be worth its logic, or its need of a synchroniser.
# And for each doubling or halving of the configured block: forecasts differ this much by chance.
_OCTAVE_HANDICAP = 0.5


class Tuned(NamedTuple):
    cfg: Config
    alternatives: tuple[Alternative, ...]  # the chosen one first
    warnings: tuple[str, ...]
    measured: tuple[str, ...]  # the keys of cfg.link that come from the recording


def tune(
    source: Source,
    given: Codes | None = None,
    max_offset_hz: float | None = None,
    *,
    trained: bool = True,
    keep_method: bool = False,
    keep_memory: bool = False,
) -> Tuned:
    """`trained` says that the configured training is the radio's, and not just the default."""
    cfg, has_q = source.cfg, source.design.table is not None
    if keep_method and has_q:
        located = locate(source, given, max_offset_hz)
    else:
        located = _trainings_if_any(source, given, max_offset_hz, trained)
    settings = _Settings(source, located, keep_memory)

    windows = Windows(located, cfg.frame.training_length, source.length)
    blocks = sorted({*_BLOCKS, cfg.estimator.block})
    trials = settings.trials(BLIND) + settings.trials(WEIGHTED, blocks=blocks)
    run_trials(source, trials, windows.add)
    trials = sorted(_with_estimates(trials, source), key=lambda each: each.variance)

    qs = best_qs(cfg, windows.samples, _QS) if windows.samples.size else []
    if qs and has_q and keeps_rate(cfg) and cfg.training not in qs:
        qs.append(cfg.training)
    blocks = [each.cfg.estimator.block for each in trials if each.in_blocks][:2]
    projecting = cfg.method if keep_method and cfg.method.regresses else SUBSPACE
    later = settings.trials(projecting, qs) + settings.trials(COMBINED, qs[:1], blocks)
    meter = LinkMeter(source, trials[0].nu)
    run_trials(source, later, meter.add)

    leaks = expected_leaks(_with_estimates(trials + later, source))
    ranked = sorted(leaks, key=lambda each: _rank(each, leaks[each], cfg, keep_method))
    chosen, warnings = ranked[0], [] if len(located.starts) else list(located.warnings)
    if keep_method and chosen.method != cfg.estimator.method:
        warnings.append(
            f"No setting of {cfg.estimator.method} gives an estimate from this recording, so "
            f"--tune chose {chosen.method}."
        )
    link = meter.settings(windows.samples, chosen.nu)
    able = [
        each
        for each in ranked
        if each.in_blocks and (each.method == chosen.method or not keep_method)
    ]
    best, alternatives = with_tracking(
        source, chosen, able, list(_alternatives(ranked, leaks)), keep_memory
    )
    return Tuned(
        best.replace(link=link),
        tuple(alternatives),
        (*warnings, *meter.warnings),
        tuple(link),
    )


def _trainings_if_any(
    source: Source, given: Codes | None, max_offset_hz: float | None, trained: bool
) -> Located:
    """The default training may be the radio's too, but it is no surprise if it is not."""
    cfg, expected = source.cfg, trained or given is not None
    if cfg.training.positions or not (expected or cfg.downconverter.if_hz):
        return Located(range(0))
    rows = cfg.training.max_rows if source.design.table else _ROWS_TO_SEARCH
    cfg = cfg.replace(estimator={"method": COMBINED.name}, training={"max_rows": rows})
    located = locate(source.configured(cfg), given, max_offset_hz)
    return located if expected or len(located.starts) >= _NO_ACCIDENT else Located(range(0))


class _Settings:
    """Makes the trials. Each remembers the whole recording, or as long as the user's own does."""

    def __init__(self, source: Source, located: Located, keep_memory: bool) -> None:
        self._source, self._located, self._keep_memory = source, located, keep_memory

    def trials(
        self,
        method: Method,
        qs: Sequence[Training] | None = None,
        blocks: Sequence[int] | None = None,
    ) -> list[Trial]:
        own, trials = self._source.cfg, []
        for q in [own.training] if qs is None else qs:
            for block in blocks or [own.estimator.block]:
                cfg = replace(own, training=q).replace(
                    estimator={"method": method.name, "block": block, "track": False}
                )
                with suppress(FxmodelError):  # the configured words cannot hold this setting
                    cfg = _within_the_frame(self._with_memory(cfg))
                    trials.append(Trial(cfg, self._markers(cfg)))
        return [each for each in trials if keeps_rate(each.cfg)] or trials[-1:]

    def _markers(self, cfg: Config) -> Located:
        if cfg.method.sums_frames:
            return Located(range(0, self._source.length, cfg.frame.length))
        return self._located

    def _with_memory(self, cfg: Config) -> Config:
        own, samples, least = self._source.cfg, self._source.length, cfg.method.default_memory
        if self._keep_memory:
            samples, least = _update_length(own) << own.estimator.memory, 0
        bits = math.log2(max(samples / _update_length(cfg), 1))
        wanted = min(max(round(bits) if self._keep_memory else math.ceil(bits), least), MAX_MEMORY)
        for memory in range(wanted, 0, -1):
            with suppress(FxmodelError):  # the moments would be too wide
                return design_for(cfg.replace(estimator={"memory": memory})).cfg
        return cfg.replace(estimator={"memory": 0})


def _update_length(cfg: Config) -> int:
    return cfg.estimator.block if cfg.method.in_blocks else cfg.frame.length


def _within_the_frame(cfg: Config) -> Config:
    """The search only estimates Q's clocks, and may be a few rows out."""
    if design_for(cfg).table:
        for share in (1, 0.95, 0.85):
            rows = math.ceil(share * design_for(cfg).rows)
            fewer = cfg.replace(training={"max_rows": rows}) if share < 1 else cfg
            if keeps_rate(fewer):
                return fewer
    return cfg


def _with_estimates(trials: list[Trial], source: Source) -> list[Trial]:
    if good := [each for each in trials if each.in_range]:
        return good
    raise FxmodelError(
        f"no method gives an estimate from {source.recording.path}. The mismatch must be within "
        "about 4 dB and 26 degrees: check --format and --if, or record for longer"
    )


def _rank(
    trial: Trial, leak: float, own: Config, keep_method: bool
) -> tuple[bool, bool, bool, float]:
    octaves = abs(math.log2(trial.cfg.estimator.block / own.estimator.block))
    return (
        keep_method and trial.method != own.estimator.method,
        own.estimator.track and not trial.in_blocks,
        not keeps_rate(trial.cfg),
        float(decibels(leak, 1)) + trial.cfg.method.handicap_db + _OCTAVE_HANDICAP * octaves,
    )


def _alternatives(ranked: list[Trial], leaks: dict[Trial, float]) -> Iterator[Alternative]:
    for place, trial in enumerate(ranked):
        if sum(each.method == trial.method for each in ranked[:place]) >= _ROWS_OF_A_METHOD:
            continue
        cfg, has_q = trial.cfg, design_for(trial.cfg).table is not None
        q = {
            key: getattr(cfg.training, key)
            for key in ("taps", "slopes", "segments", "dc", "max_rows")
            if has_q and getattr(cfg.training, key) != getattr(Training(), key)
        }
        block = {"block": cfg.estimator.block} if trial.in_blocks else {}
        notes = {
            "chosen": place == 0,
            "biased: the trainings disagree": leaks[trial] > trial.variance,
            "too slow for the hardware": not keeps_rate(cfg),
            "rows limited by the frame": "max_rows" in q,
        }
        yield Alternative(
            trial.method,
            {**block, **q, "memory": cfg.estimator.memory},
            float(decibels(1, leaks[trial])),
            "; ".join(note for note, holds in notes.items() if holds),
        )
