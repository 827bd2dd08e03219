"""The configured link as a recording, for those who have none yet."""

from pathlib import Path

import numpy as np

from fxmodel.config import Config
from fxmodel.design.downconverter import downconverter_for
from fxmodel.errors import FxmodelError
from fxmodel.link.adc import impair, to_adc
from fxmodel.link.hops import asks_for_hops
from fxmodel.link.low_if import studied_downconverter
from fxmodel.link.packets import Packets
from fxmodel.link.simulator import require_size, simulate_in_time
from fxmodel.recordings.metadata import write_metadata
from fxmodel.words.arithmetic import Format, to_codes

_CI16 = Format(16, 15)


def write_simulated(cfg: Config, seed: int, data: Path) -> int:
    """Write 16-bit ADC samples as SigMF, and return their number."""
    downconverter, link = downconverter_for(cfg), cfg.link
    if downconverter is None:
        raise FxmodelError(
            "a recording needs an IF: give a --config that sets downconverter.rate_hz and if_hz"
        )
    if asks_for_hops(link) and not studied_downconverter(cfg):
        raise FxmodelError(
            "a link that hops needs an IF other than 0 and no training.positions: set "
            "downconverter.if_hz, or remove the link's hop_ keys"
        )
    require_size(cfg, downconverter.decimate)
    rng = np.random.default_rng(seed)
    description = (
        f"Simulated, with a mismatch of {link.gain_db:g} dB and {link.phase_deg:g} degrees"
    )
    if asks_for_hops(link):
        adc = Packets(cfg, link.frames, rng).received(-link.sir_in_db)[0]
        description += " on average, which moves with every packet"
    else:
        received = simulate_in_time(cfg, (1, link.frames), rng)
        adc = impair(to_adc(received.d[0], received.g[0], downconverter), cfg)
    codes, _ = to_codes([adc], _CI16)
    codes.T.astype("<i2").tofile(data)
    write_metadata(data, "ci16_le", description, cfg.downconverter.rate_hz)
    return codes.shape[1]
