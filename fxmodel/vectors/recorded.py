"""A stretch of a recording as the stimulus of a vector set."""

from fxmodel.analysis.locate import locate
from fxmodel.analysis.source import Source
from fxmodel.errors import FxmodelError
from fxmodel.vectors.golden import Stimulus
from fxmodel.words.arithmetic import Codes

DEFAULT_SAMPLES = 1 << 15


def recorded_stimulus(
    source: Source, given: Codes | None, start: int | None = None, samples: int | None = None
) -> Stimulus:
    """`start` and `samples` count at the ADC's rate; `start` moves down to a decimated sample."""
    decimate, recording = source.frontend.decimate, source.recording
    if start is not None and start >= recording.samples:
        raise FxmodelError(f"{recording.path} has {recording.samples:,} samples: lower --start")
    located = locate(source, given)
    settled = int(located.starts[0]) - source.frontend.branches - source.design.window
    first = max(settled, 0) if start is None else start // decimate
    codes = source.adc_codes(recording.signal(first * decimate, samples or DEFAULT_SAMPLES))
    length = -(-codes.shape[1] // decimate)
    starts = located.within(first, length)
    if not len(starts) or starts[0] + source.design.window > length:
        raise FxmodelError(
            f"that stretch of {recording.path} holds no whole training: raise --samples, or leave "
            "out --start to begin at the first"
        )
    return Stimulus(codes, starts * decimate)
