from argparse import Namespace
from typing import Any

from fxmodel.analysis.correct import correct
from fxmodel.cli.common import Outcome, save_report
from fxmodel.cli.recording import opened
from fxmodel.design.config_file import config_text
from fxmodel.support.files import output_folder, write_files


def run(args: Namespace) -> Outcome:
    source, given = opened(args, whole_memory=True)
    fixed = not args.float and source.cfg.estimator.method != "combined"
    with output_folder(args.out, args.force, inputs=[args.recording]) as folder:
        report = correct(source, given, fixed, folder)
        write_files({"core.toml": config_text(source.cfg)}, folder)
        save_report(report, folder / "report.json")
    files = "corrected.sigmf-data, spectrum.png, estimate.png, frames.csv and core.toml"
    return Outcome(report, f"{_text(report)}\nWrote {files} to {args.out}.")


def _text(report: dict[str, Any]) -> str:
    spread, clipped = report["uncertainty"], report["clipping"]
    unused = ", ".join(
        f"{n} {why.replace('_', ' ')}" for why, n in report["unused_frames"].items() if n
    )
    lines = [
        f"Method           {report['method']}, {'bit-true' if report['bit_true'] else 'float'}",
        f"Frames used      {report['frames']:,}" + (f" (not used: {unused})" if unused else ""),
        f"Gain mismatch    {report['gain_db']:.3f} dB +-{spread['gain_db']:.3f} (one sigma)",
        f"Phase mismatch   {report['phase_deg']:.3f} degrees +-{spread['phase_deg']:.3f}",
        f"Image rejection  {report['image_rejection_db']:.1f} dB uncorrected, "
        f"about {report['expected_rejection_db']:.0f} dB corrected",
        "Clipped samples  " + ", ".join(f"{node} {count:,}" for node, count in clipped.items()),
    ]
    if report["unused_frames"]["spoilt"] > report["frames"] / 4:
        lines.append("Q failed to null many trainings: raise training.slopes or training.taps.")
    if report["expected_rejection_db"] < report["image_rejection_db"] + 6:
        lines.append(
            "The estimate is about as uncertain as the mismatch is large: record for longer."
        )
        if report["method"] not in ("combined", "blind"):
            lines.append("With no strong blocker, --method combined does better.")
    return "\n".join(lines)
