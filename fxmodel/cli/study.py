"""What the Monte-Carlo commands share."""

import math
from argparse import Namespace
from collections.abc import Sequence

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import DownconverterDesign, downconverter_for, passband_warnings
from fxmodel.design.rate import rate_warning
from fxmodel.link.band import Band
from fxmodel.link.hops import asks_for_hops
from fxmodel.link.low_if import if_cycles, studied_downconverter
from fxmodel.link.metrics import decibels
from fxmodel.studies.trials import affordable_trials

_WHOLE_BAND = 0.99
_FAR_NOTCH = 100  # the IF over the corner of a DC notch that bends nothing


def trial_count(points: Sequence[Config], args: Namespace) -> int:
    return int(args.trials or affordable_trials(points, args.usual_trials))


def with_rate_warning(lines: Sequence[str], cfg: Config) -> str:
    """For the commands that do not describe the core."""
    return "\n".join(filter(None, [*lines, rate_warning(cfg), *passband_warnings(cfg)]))


def notes(points: Sequence[Config], args: Namespace) -> list[str]:
    """What a reader must know about the study, beyond the figures."""
    cfg, trials, found = points[0], trial_count(points, args), []
    if downconverter := studied_downconverter(cfg):
        limit_db = decibels(1, Band(cfg).floor)
        found.append(
            "The link starts at the ADC, and SIR is a power mean over the blocker's band. "
            f"No estimate can reject the blocker by more than {limit_db:.1f} dB."
        )
        if args.command == "explore":
            found.append(
                "The oscillator's width holds for this IF. If you will retune, explore at an IF "
                "that is no simple fraction of the rate."
            )
        passed = (
            downconverter.passband_edge + downconverter.stopband_edge
        ) * downconverter.decimate
        if passed < _WHOLE_BAND and design_for(cfg).table:
            found.append(
                f"At this IF the filter passes only {passed:.0%} of the training's rate, and "
                "smears a wider training: raise downconverter.decimate, or training.taps."
            )
        if 0 < math.tau * _dc_samples(downconverter) * abs(if_cycles(downconverter)) < _FAR_NOTCH:
            found.append(
                "The short downconverter.dc_memory bends the near edge of the passband. Output "
                "SINR counts that as error, though a receiver takes it as part of the channel."
            )
        if cfg.equaliser.taps and cfg.link.flat:
            found.append(
                "The link's mismatch is flat, so the equaliser can only harm it: set link.skew "
                "and link.filter_corners_hz to your receiver's."
            )
        elif not cfg.equaliser.taps and not cfg.link.flat:
            found.append(
                "The link's mismatch is not flat: `fxmodel calibrate` fits an equaliser to what "
                "`fxmodel simulate` writes."
            )
    elif downconverter_for(cfg):
        found.append(
            "The link starts at d and g and leaves out the down-converter, which needs an IF "
            "other than 0 and no training.positions to be studied."
        )
    if asks_for_hops(cfg.link):
        found.append("SIR and SINR are those of a radio that stands still, with no hops.")
    if not args.trials and trials < args.usual_trials:
        found.append(
            f"These trials are long, so there are as few as {trials:,} in place of "
            f"{args.usual_trials:,}. A higher --trials narrows the intervals"
            + (", and may find shorter words." if args.command == "explore" else ".")
        )
    return found


def packet_notes(cfg: Config) -> list[str]:
    if not (downconverter := studied_downconverter(cfg)):
        return ["The link starts at d and g, so it has no steps in DC."]
    # Four time constants in a block
    quick = max((cfg.estimator.block * downconverter.decimate).bit_length() - 3, 3)
    if 0 < _dc_samples(downconverter) <= 2 << quick:
        return []
    return [
        "A step in DC spoils every block until it is removed: try downconverter.dc_block = true "
        f"with dc_memory = {quick}, or the shortest that the IF allows."
    ]


def _dc_samples(downconverter: DownconverterDesign) -> int:
    """The time constant in which it removes DC, or 0."""
    return max((stage.memory for stage in downconverter.conditioners), default=0)
