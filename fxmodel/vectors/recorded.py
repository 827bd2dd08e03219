"""A stretch of a recording as the stimulus of a vector set."""

from fxmodel.analysis.search import Located
from fxmodel.analysis.source import Source
from fxmodel.errors import FxmodelError
from fxmodel.vectors.golden import Stimulus

DEFAULT_SAMPLES = 1 << 15


def recorded_stimulus(
    source: Source, located: Located, start: int | None = None, samples: int | None = None
) -> tuple[int, Stimulus]:
    """The first ADC sample, moved down to a decimated one, and the codes that `correct` runs."""
    decimate, recording, design = source.downconverter.decimate, source.recording, source.design
    samples = samples or DEFAULT_SAMPLES
    if start is None:
        start = 0 if design.method.in_blocks else _by_a_training(source, located, samples)
    if start >= recording.samples:
        raise FxmodelError(f"{recording.path} has {recording.samples:,} samples: lower --start")
    start -= start % decimate
    samples = min(samples, recording.samples - start)
    starts, length = located.markers(start, samples, decimate), -(-samples // decimate)
    if design.method.in_blocks:
        if length <= source.cfg.estimator.block:
            raise FxmodelError(
                "that stretch holds no whole block: raise --samples or lower --start"
            )
    elif not len(starts) or starts[0] // decimate + design.window > length:
        raise FxmodelError(
            f"that stretch of {recording.path} holds no whole training: raise --samples, or leave "
            "out --start to begin at the first"
        )
    codes = source.adc_codes(recording.read(start, samples))
    return start, Stimulus(codes.astype("int64"), starts)


def _by_a_training(source: Source, located: Located, samples: int) -> int:
    """Zero if the first training is in reach, since `correct` starts there too."""
    decimate = source.downconverter.decimate
    first, room = int(located.starts[0]), max(samples // decimate - source.design.window, 0)
    return 0 if first <= room // 2 else (first - room // 4) * decimate
