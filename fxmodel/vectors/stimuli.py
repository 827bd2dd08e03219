"""The configured link and the corners that a vector set covers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import DownconverterDesign, downconverter_for
from fxmodel.design.timing import timing_for
from fxmodel.link.simulator import simulate
from fxmodel.vectors.adc_stimuli import adc_stimuli
from fxmodel.vectors.block_stimuli import block_stimuli
from fxmodel.vectors.golden import Stimulus
from fxmodel.vectors.tracking_stimuli import hops_at_adc, tracking_stimuli
from fxmodel.words.arithmetic import Codes, Format, to_codes

# Cases shrink to fit these clock counts, so that a long training still verifies in minutes.
_CLOCKS_A_CASE = 2_000
_CLOCKS_TO_FORGET = 60_000


def standard_stimuli(cfg: Config, seed: int) -> dict[str, Stimulus]:
    make, downconverter = StimulusMaker(cfg, seed), downconverter_for(cfg)
    stimuli = make.from_adc(downconverter) if downconverter else {}
    stimuli |= {
        "link": make.link(cfg.link.frames),
        "silence": joined(make.silence(1), make.link(2), make.silence(2), make.link(1)),
        "no_blocker": joined(make.link(2, sir_in_db=100, snr_db=200), make.link(2, sir_in_db=100)),
        "full_scale": joined(make.link(1), make.full_scale(2), make.against_q()),
        "most_negative": joined(make.constant(-1.0), make.link(1)),
        "rounding_ties": joined(make.link(1), make.coarse(3)),
        "clipping": joined(
            make.link(2, level_dbfs=0, gain_db=-2.5),
            make.link(1, level_dbfs=0, gain_db=-2.5, sir_in_db=10, fading=False),
        ),
        "out_of_range": joined(
            make.link(1, level_dbfs=-35),
            make.link(1, level_dbfs=-25, gain_db=9),
            make.link(1, level_dbfs=-12, phase_deg=50),
        ),
        "mismatch_step": joined(
            make.link(2, gain_db=-3, phase_deg=20), make.link(4, gain_db=3, phase_deg=-20)
        ),
        "cut_short": make.cut_short(),
        "uneven_frames": make.uneven(),
    }
    if (1 << cfg.estimator.memory) * make.frame_clocks <= _CLOCKS_TO_FORGET:
        stimuli["forgetting"] = make.forgetting()
    return stimuli | (make.of_blocks() if cfg.method.in_blocks else {})


def joined(*parts: Stimulus) -> Stimulus:
    offsets = np.cumsum([0, *(part.codes.shape[1] for part in parts[:-1])])
    placed = list(zip(parts, offsets, strict=True))
    return Stimulus(
        np.hstack([part.codes for part in parts]),
        np.concatenate([part.starts + offset for part, offset in placed]),
        tuple(int(end + offset) for part, offset in placed for end in part.early_ends),
    )


class StimulusMaker:
    def __init__(self, cfg: Config, seed: int) -> None:
        self._cfg = cfg
        self._design = design_for(cfg)
        self._input = self._design.formats.input
        self._rng = np.random.default_rng(seed)
        # The vectors must not depend on how the hardware shares its work.
        plainest = design_for(cfg.replace(hardware=vars(Config().hardware)))
        self.frame_clocks = max(timing_for(plainest).shortest_frame, plainest.window)

    def link(self, frames: int, **changes: Any) -> Stimulus:
        return self.frames([self._cfg.frame.length] * self._affordable(frames), **changes)

    def frames(self, lengths: Sequence[int], **changes: Any) -> Stimulus:
        """Frames of the link, each cut or continued to its own length."""
        whole = self._cfg.frame.length
        cfg = self._cfg.replace(link={**changes, "frames": len(lengths), "duty": 1})
        received = simulate(cfg, 1, self._rng)
        codes, _ = to_codes([received.d[0], received.g[0]], self._input)
        index = np.concatenate(
            [n * whole + np.arange(size) % whole for n, size in enumerate(lengths)]
        )
        return Stimulus(codes[:, index], np.cumsum([0, *lengths[:-1]]))

    def silence(self, frames: int) -> Stimulus:
        return self._framed(np.zeros(self._shape(frames), dtype=np.int64))

    def constant(self, value: float) -> Stimulus:
        return self._framed(self._input.quantise(np.full(self._shape(1), value))[0])

    def full_scale(self, frames: int) -> Stimulus:
        return self._framed(self._extremes(self._input, self._shape(frames)))

    def coarse(self, frames: int) -> Stimulus:
        """With only the top bits in use, many products end exactly halfway."""
        return self._framed(
            self._rng.integers(-1, 2, self._shape(frames)) << (self._input.bits - 2)
        )

    def against_q(self) -> Stimulus:
        """Two frames whose signs follow Q's largest row, which drives its sum to either limit."""
        codes, table = self._extremes(self._input, self._shape(1)), self._design.table
        if table:
            row = np.argmax((np.abs(table.real) + np.abs(table.imag)).sum(axis=1))
            signs = np.stack([table.real[row], -table.imag[row], table.real[row], table.imag[row]])
            codes[:, : self._design.window] = np.where(
                signs < 0, self._input.lowest, self._input.highest
            )
        return self._framed(np.hstack([codes, ~codes]))

    def cut_short(self) -> Stimulus:
        """Samples before any marker, trainings cut by markers and by tlast, and one just whole."""
        window, whole = self._design.window, self._cfg.frame.length
        lengths = [3, window - 1, whole, 1, 1, window, whole, *[1] * 12, window - 1, window // 2]
        stimulus = self.frames(lengths)
        starts = stimulus.starts
        ends = (starts[4], starts[6] - 1, starts[6] + (window - 1) // 2)
        return Stimulus(stimulus.codes, starts[1:], tuple(int(end) for end in ends))

    def uneven(self) -> Stimulus:
        window, whole = self._design.window, self._cfg.frame.length
        longest = 2 * max(whole, window)  # a block may be longer than a frame
        lengths = self._rng.integers(window, longest + 1, self._affordable(10) + 1)
        return self.frames(lengths.tolist())

    def forgetting(self) -> Stimulus:
        """Trainings with no data between them, until the moments forget a changed mismatch."""
        bare = [self._design.window]
        return joined(
            self.frames(bare * (1 << self._cfg.estimator.memory)),
            self.frames(bare * 12, gain_db=-1),
        )

    def from_adc(self, downconverter: DownconverterDesign) -> dict[str, Stimulus]:
        cfg, rng = self._cfg, self._rng
        cases = [*adc_stimuli(cfg, downconverter, self._affordable(cfg.link.frames), rng).items()]
        if cfg.estimator.track:  # the case with several streams stays last
            cases.insert(-1, ("adc_hops", hops_at_adc(cfg.estimator.block, downconverter, rng)))
        return dict(cases)

    def of_blocks(self) -> dict[str, Stimulus]:
        cfg, rng = self._cfg, self._rng
        return block_stimuli(cfg, rng) | (tracking_stimuli(cfg, rng) if cfg.estimator.track else {})

    def _affordable(self, frames: int) -> int:
        clocks = max(self.frame_clocks, self._cfg.frame.length)
        return min(frames, max(_CLOCKS_A_CASE // clocks, (frames > 2) + 1))

    def _shape(self, frames: int) -> tuple[int, int]:
        return 4, self._affordable(frames) * self._cfg.frame.length

    def _extremes(self, word: Format, shape: tuple[int, int]) -> Codes:
        return self._rng.choice([word.lowest, word.highest], shape)

    def _framed(self, codes: Codes) -> Stimulus:
        return Stimulus(codes, np.arange(0, codes.shape[1], self._cfg.frame.length))
