"""Writes SigMF metadata."""

import json
from pathlib import Path

from fxmodel.recordings.sample_types import SampleType

_VERSION = "1.2.0"


def sigmf_datatype(stored: SampleType) -> str:
    return f"c{stored.kind.replace('s', 'i')}{8 * stored.size}" + "_le" * (stored.size > 1)


def write_metadata(
    data: Path,
    datatype: str,
    description: str,
    rate_hz: float | None,
    centre_hz: float | None = None,
    trainings: dict[int, int] | None = None,
    retunes: dict[int, float | None] | None = None,
) -> None:
    """Describe the samples in `data`, without reading them.

    `trainings` maps each one's start to its length, and `retunes` the start of each capture after
    the first to its frequency.
    """
    info = {
        "core:version": _VERSION,
        "core:datatype": datatype,
        "core:recorder": "fxmodel",
        "core:description": description,
    }
    metadata = {
        "global": info | _hertz("core:sample_rate", rate_hz),
        "captures": [
            {"core:sample_start": int(start)} | _hertz("core:frequency", hertz)
            for start, hertz in sorted(({0: centre_hz} | (retunes or {})).items())
        ],
        "annotations": [
            {
                "core:sample_start": int(start),
                "core:sample_count": int(length),
                "core:label": "training",
            }
            for start, length in sorted((trainings or {}).items())
        ],
    }
    text = json.dumps(metadata, indent=2) + "\n"
    data.with_suffix(".sigmf-meta").write_text(text, encoding="utf-8", newline="\n")


def _hertz(key: str, value: float | None) -> dict[str, float]:
    return {key: float(value)} if value else {}
