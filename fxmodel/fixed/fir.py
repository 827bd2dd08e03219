"""One stage of the low-pass filter."""

from fxmodel.design.downconverter.cascade import FilterStage
from fxmodel.stream.decimator import decimated
from fxmodel.words.arithmetic import Codes, Flags, narrow


def fir(line: Codes, stage: FilterStage) -> tuple[Codes, Codes, Flags]:
    """The sums and outputs wherever every tap has a sample, and which outputs saturated."""
    sums = decimated(line, stage.low_pass.codes, stage.low_pass.factor)
    return sums, *narrow(sums, stage.sum, stage.output)
