"""The settings that let the core follow a radio that hops."""

from contextlib import suppress
from typing import Any

import numpy as np

from fxmodel.analysis.image.cells import MAIN_LOBE, cells, power
from fxmodel.analysis.source import Source
from fxmodel.config import Config
from fxmodel.design.downconverter import passband_warnings
from fxmodel.errors import FxmodelError

_PROBES, _PROBE = 64, 256
_PLAINLY = 10  # times what the signal near 0 Hz explains
_SLIGHT = 1e-5  # of the recording's power
_SHORT_MEMORY = 5
_SHORTEST_DC_MEMORY = 5  # ends a step within a block


def to_follow(source: Source) -> dict[str, dict[str, Any]]:
    """What the configuration still lacks, by section."""
    cfg = source.cfg
    lacking: dict[str, dict[str, Any]] = {}
    if not cfg.downconverter.if_hz:
        # Tracking is keen only where the image band is far the stronger, and here the two are one.
        return (
            {"estimator": {"memory": _SHORT_MEMORY}} if cfg.estimator.memory > _SHORT_MEMORY else {}
        )
    if not cfg.estimator.track:
        lacking["estimator"] = {"track": True}
    if source.downconverter.dc_block and (memory := _quick_dc_memory(cfg)) and _dc_moves(source):
        lacking["downconverter"] = {"dc_memory": memory}
    return lacking


def _quick_dc_memory(cfg: Config) -> int | None:
    """The shortest that spares the passband, if it is shorter than the one configured."""
    for memory in range(_SHORTEST_DC_MEMORY, cfg.downconverter.dc_memory):
        with suppress(FxmodelError):
            if not passband_warnings(cfg.replace(downconverter={"dc_memory": memory})):
                return memory
    return None


def _dc_moves(source: Source) -> bool:
    recording = source.recording
    firsts = np.linspace(source.survey.bad_start, recording.samples - _PROBE, _PROBES).astype(int)
    probes = np.array([recording.signal(first, _PROBE) for first in firsts.tolist()])
    spectra = cells(probes, _PROBE)[:, 0]
    beside = power(spectra[:, [MAIN_LOBE + 1, -MAIN_LOBE - 1]]).mean()
    return bool(
        spectra[:, 0].var() > max(_PLAINLY * beside, _SLIGHT * _PROBE * source.survey.power)
    )
