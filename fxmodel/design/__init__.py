"""Everything that follows from a configuration: ROMs, formats and cycle counts."""

from dataclasses import dataclass
from functools import lru_cache

from fxmodel.config import Config
from fxmodel.config.methods import Method
from fxmodel.design.formats import Formats, derive_formats
from fxmodel.design.q_table import QTable, build_q_table

# A training counts as silent below this many squared steps a row. Rounding alone gives about 1.
_SILENCE = 8


@dataclass(frozen=True, eq=False)
class Design:
    cfg: Config
    table: QTable | None  # only a trained method has a Q
    formats: Formats
    window: int  # samples from a marker, or else a block's edge, to the last one summed
    rows: int  # vectors summed into the moments each frame

    @property
    def method(self) -> Method:
        return self.cfg.method

    @property
    def energy_floor(self) -> int:
        """The least energy, in codes of the frame sums, that gives an estimate."""
        finer_than_input = max(self.formats.projected.fraction - self.formats.input.fraction, 0)
        return (_SILENCE * self.rows) << (2 * finer_than_input)

    @property
    def max_shift(self) -> int:
        """The normaliser's reach: enough for any moments above the energy floor."""
        return self.formats.moments.bits - (
            1 if self.method.in_blocks else self.energy_floor.bit_length()
        )

    @property
    def block_floor(self) -> int:
        """As `energy_floor`, for a block."""
        return _SILENCE * self.cfg.estimator.block


@lru_cache(maxsize=64)
def design_for(cfg: Config) -> Design:
    if cfg.method.sums_frames:
        table, window, rows = None, cfg.frame.length, cfg.frame.length
    elif not cfg.method.trained:
        table, window, rows = None, cfg.estimator.block, cfg.estimator.block
    else:
        table = build_q_table(cfg.frame, cfg.training, cfg.widths.rom)
        rows, window = table.real.shape
    return Design(cfg, table, derive_formats(cfg, table, rows), window, rows)
