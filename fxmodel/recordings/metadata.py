"""Writes SigMF metadata."""

from pathlib import Path


def write_metadata(
    data: Path,
    datatype: str,
    description: str,
    rate_hz: float | None,
    centre_hz: float | None = None,
    trainings: dict[int, int] | None = None,
) -> None:
    """Describe the samples in `data`. `trainings` maps each one's start to its length."""
    from sigmf import SigMFFile

    info = {"core:datatype": datatype, "core:recorder": "fxmodel", "core:description": description}
    rate = {"core:sample_rate": rate_hz} if rate_hz else {}
    meta = SigMFFile(data_file=data, global_info=info | rate)
    meta.add_capture(0, {"core:frequency": centre_hz} if centre_hz else {})
    for start, length in (trainings or {}).items():
        meta.add_annotation(start, length, {"core:label": "training"})
    meta.tofile(data.with_suffix(".sigmf-meta"))
