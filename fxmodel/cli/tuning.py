"""The --tune option of `correct` and `calibrate`."""

from argparse import Namespace
from typing import Any

from fxmodel.analysis.source import Source
from fxmodel.analysis.tune import Tuned, tune
from fxmodel.cli.common import table
from fxmodel.cli.recording import chosen_keys
from fxmodel.words.arithmetic import Codes


def tuned_for(source: Source, given: Codes | None, args: Namespace) -> Tuned:
    """What the user chose stays as it is."""
    trained = bool(chosen_keys(args, "training")) or "training_length" in chosen_keys(args, "frame")
    return tune(
        source,
        given,
        args.max_offset,
        trained=trained,
        keep_method=bool(args.method),
        keep_memory="memory" in chosen_keys(args, "estimator"),
    )


def tuning_report(tuned: Tuned) -> list[dict[str, Any]]:
    return [each._asdict() for each in tuned.alternatives]


def tuning_lines(tuned: Tuned) -> list[str]:
    link = tuned.cfg.link
    rows = [
        [
            each.method,
            ", ".join(f"{key} = {value}".lower() for key, value in each.settings.items()),
            each.note,
            f"{each.rejection_db:.0f}",
        ]
        for each in tuned.alternatives
    ]
    return [
        table(["method", "settings", "", "forecast (dB)"], rows, left=3),
        f"core.toml has the first, and the measured [link]: SNR {link.snr_db:.0f} dB, input SIR "
        f"{link.sir_in_db:.0f} dB, duty {link.duty:.2f}, offset {link.offset_hz / 1e3:z.1f} kHz.",
    ]
