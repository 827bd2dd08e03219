from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from fxmodel.analysis.calibration import calibrate
from fxmodel.analysis.calibration.report import figure, report
from fxmodel.analysis.units import frequency_unit
from fxmodel.cli.common import Outcome, configuration, save_report, table
from fxmodel.cli.recording import chosen_keys, opened, warning_text
from fxmodel.cli.tuning import tuned_for, tuning_lines, tuning_report
from fxmodel.config.methods import BLIND, WEIGHTED
from fxmodel.design.config_file import config_text
from fxmodel.design.rate import rate_warning
from fxmodel.support.files import output_folder, write_files


def run(args: Namespace) -> Outcome:
    with output_folder(args.out, args.force, inputs=[args.recording]) as folder:
        return _calibrated(args, folder)


def _calibrated(args: Namespace, folder: Path) -> Outcome:
    source, given = opened(_completed(args))
    cfg, recording, rate_hz = source.cfg, source.recording, source.cfg.downconverter.rate_hz
    built, found = len(cfg.equaliser.taps or ()), calibrate(source)
    results = report(found, rate_hz)
    results["tuning"] = None
    results["warnings"] += [*recording.warnings, *source.survey.warnings]
    if found.cramped:
        results["warnings"].append(
            f"The recording supports more than the {built} taps that {args.config} has. Take "
            "[equaliser] out of it to let their number grow."
        )
    taps = np.pad(found.taps, (built - len(found.taps)) // 2) if built else results["taps"] or None
    cfg = cfg.replace(equaliser={"taps": taps})
    lines = [*_summary(results), _across_the_band(results["band"], rate_hz)]
    if args.tune:
        tuned = tuned_for(source.configured(cfg), given, args)
        cfg, results["tuning"] = tuned.cfg, tuning_report(tuned)
        results["warnings"] += tuned.warnings
        lines += tuning_lines(tuned)
    results["warnings"] += filter(None, [rate_warning(cfg)])
    figure(found, rate_hz).savefig(folder / "calibration.png")
    write_files({"core.toml": config_text(cfg)}, folder)
    save_report(results, folder / "report.json")
    lines += map(warning_text, results["warnings"])
    lines.append(f"Wrote core.toml and calibration.png to {args.out}.")
    return Outcome(results, "\n".join(lines))


def _completed(args: Namespace) -> Namespace:
    """A calibration needs no IF and no training, so its core.toml must run without them."""
    if_hz = (configuration(args).downconverter.if_hz if args.if_hz is None else args.if_hz) or 0.0
    trained = args.positions or chosen_keys(args, "training") or chosen_keys(args, "frame")
    method = args.method
    if not (method or trained or "method" in chosen_keys(args, "estimator")):
        method = (WEIGHTED if if_hz else BLIND).name
    return Namespace(**vars(args) | {"if_hz": if_hz, "method": method})


def _summary(results: dict[str, Any]) -> list[str]:
    skew, taps, check = results["skew_samples"], results["taps"], results["check"]
    rejection = results["rejection_db"]
    time = "" if results["skew_ns"] is None else f", or {abs(results['skew_ns']):,.3f} ns"
    gained = f", {rejection['equalised']:.0f} dB with the taps" if taps else ""
    rows = {
        "Mean mismatch": f"{results['gain_db']:z.3f} dB and {results['phase_deg']:z.3f} degrees, "
        "which the core tracks",
        "Skew": f"Q is {'late' if skew >= 0 else 'early'} by {abs(skew):.5f} "
        f"+-{results['uncertainty']['skew_samples']:.5f} samples{time}",
        "Equaliser": f"{len(taps)} taps" if taps else "none",
        "Image rejection": f"about {rejection['gain_and_phase']:.0f} dB over the passband with "
        f"gain and phase alone{gained}",
    }
    if results["flat"]:
        rows["Equaliser"] = "none: the mismatch is flat, as far as this recording shows"
    elif measured := check["rejection_db"]:
        rows["Check"] = (
            f"{measured['gain_and_phase']:.0f} dB alone and {measured['equalised']:.0f} dB with "
            f"the taps, on signals not fitted that can show about {measured['floor']:.0f} dB"
        )
    return [f"{label:16} {value}" for label, value in rows.items()]


def _across_the_band(band: dict[str, Any], rate_hz: float | None) -> str:
    scale, unit = frequency_unit(rate_hz)
    keys = ("cycles", "gain_db", "gain_sigma_db", "phase_deg", "phase_sigma_deg")
    rows = [
        [f"{cycles * scale:.4g}", f"{gain:z.4f} +-{gain_sigma:.4f}", f"{phase:z.3f} +-{sigma:.3f}"]
        for cycles, gain, gain_sigma, phase, sigma in zip(*(band[key] for key in keys), strict=True)
    ]
    return table([f"+-{unit}", "Q over I (dB)", "Q against I (degrees)"], rows)
