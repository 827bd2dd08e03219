"""The top levels that a configuration has."""

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.errors import FxmodelError

TOPS = ("core", "core_axil", "receiver", "receiver_axil", "receiver_adc")


def top_level(cfg: Config, chosen: str | None = None) -> str:
    """The module's name. `chosen` is one of TOPS."""
    design_for(cfg)
    if chosen and chosen.startswith("receiver") and not downconverter_for(cfg):
        raise FxmodelError("the receiver needs a down-converter: set downconverter.if_hz")
    return f"fxmodel_{chosen or ('receiver' if downconverter_for(cfg) else 'core')}"
