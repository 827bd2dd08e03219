"""Chooses how a design orders its estimates."""

from fxmodel.design import Design
from fxmodel.design.tracking import look_ahead
from fxmodel.stream.by_blocks import ByBlocks
from fxmodel.stream.by_frames import ByFrames
from fxmodel.stream.datapath import Datapath
from fxmodel.stream.looking_ahead import LookingAhead


def core_for(design: Design, datapath: Datapath) -> ByFrames | ByBlocks | LookingAhead:
    if look_ahead(design):
        return LookingAhead(design, datapath)
    return (ByBlocks if design.method.in_blocks else ByFrames)(design, datapath)
