"""The --tune option of `correct` and `calibrate`."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from fxmodel.analysis.source import Source
from fxmodel.cli.common import table
from fxmodel.cli.recording import chosen_keys
from fxmodel.words.arithmetic import Codes

if TYPE_CHECKING:
    from fxmodel.analysis.tuning import Tuned


def tuned_for(source: Source, given: Codes | None, args: Namespace) -> "Tuned":
    """What the user chose stays as it is."""
    from fxmodel.analysis.tuning import tune  # slow to load

    trained = bool(chosen_keys(args, "training")) or "training_length" in chosen_keys(args, "frame")
    return tune(
        source,
        given,
        args.max_offset,
        trained=trained,
        keep_method=bool(args.method),
        keep_memory="memory" in chosen_keys(args, "estimator"),
    )


def tuning_report(tuned: "Tuned") -> list[dict[str, Any]]:
    return [each._asdict() for each in tuned.alternatives]


def tuning_lines(tuned: "Tuned") -> list[str]:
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
    figures = {
        "snr_db": f"SNR {link.snr_db:.0f} dB",
        "sir_in_db": f"input SIR {link.sir_in_db:z.0f} dB",
        "duty": f"duty {link.duty:.2f}",
        "offset_hz": f"offset {link.offset_hz / 1e3:z.1f} kHz",
    }
    measured = ", ".join(text for key, text in figures.items() if key in tuned.measured)
    return [
        table(["method", "settings", "", "forecast (dB)"], rows, left=3),
        "core.toml has the first"
        + (f", and the measured [link]: {measured}." if measured else "."),
    ]
