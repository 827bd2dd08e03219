"""The configured link as a recording, for those who have none yet."""

from pathlib import Path

import numpy as np

from fxmodel.config import Config
from fxmodel.design.downconverter import downconverter_for
from fxmodel.errors import FxmodelError
from fxmodel.link.adc import impair, to_adc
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
    require_size(cfg, downconverter.decimate)
    received = simulate_in_time(cfg, (1, link.frames), np.random.default_rng(seed))
    codes, _ = to_codes([impair(to_adc(received.d[0], received.g[0], downconverter), cfg)], _CI16)
    codes.T.astype("<i2").tofile(data)
    description = (
        f"Simulated, with a mismatch of {link.gain_db:g} dB and {link.phase_deg:g} degrees"
    )
    write_metadata(data, "ci16_le", description, cfg.downconverter.rate_hz)
    return codes.shape[1]
