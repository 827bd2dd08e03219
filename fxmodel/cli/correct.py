from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from fxmodel.analysis.correction import Capture, Options, correct
from fxmodel.analysis.correction.plots import warm_up
from fxmodel.analysis.source import Source
from fxmodel.area import area_report, describe_area
from fxmodel.cli.common import Outcome, save_report, table
from fxmodel.cli.recording import given_positions, receiver_for, warning_text
from fxmodel.cli.tuning import tuned_for, tuning_lines, tuning_report
from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.config_file import config_text
from fxmodel.design.downconverter import passband_warnings
from fxmodel.design.rate import rate_warning
from fxmodel.errors import FxmodelError
from fxmodel.fixed.speed import LONG_INPUT
from fxmodel.recordings.formats import open_captures
from fxmodel.recordings.output import Encoder
from fxmodel.recordings.recording import Recording
from fxmodel.support.files import output_folder, write_files
from fxmodel.support.sideline import Sideline

_START = "start.toml"
_PLAINLY_WEAKER_DB = 3
_LIMITS = {
    "estimate": "the estimate's error",
    "flatness": "the mismatch's slope across the band",
    "words": "the word lengths",
    "filter": "the filter's stopband",
    "change": "changes in the mismatch",
    "restarts": "the few blocks between a change and the restart",
    "range": "the core's range",
}


def run(args: Namespace) -> Outcome:
    recordings = open_captures(args.recording, args.format, args.swap_iq, args.skip)
    longest = max(recordings, key=lambda each: each.samples)
    options = Options(not args.float, Encoder(args.output_format, args.gain), args.max_offset)
    tuned = None
    with (
        output_folder(args.out, args.force, _START, [args.recording]) as folder,
        Sideline(warm_up if longest.samples > LONG_INPUT else None) as plotter,
    ):
        cfg = receiver_for(longest, args)
        captures, warnings = _captures(recordings, longest, cfg, args)
        if args.tune:
            tuned = tuned_for(*max(captures, key=lambda each: each.source.length), args)
            cfg = tuned.cfg
            if not design_for(cfg).table:
                args.positions = None
            captures, warnings = _captures(recordings, longest, cfg, args)
            warnings += tuned.warnings
        report = correct(captures, options, folder, plotter)
        report["warnings"] += [*warnings, *filter(None, [rate_warning(cfg)])]
        report["warnings"] += passband_warnings(cfg)
        report["tuning"] = tuning_report(tuned) if tuned else None
        report["output"] = {"format": args.output_format, "gain_db": args.gain}
        report |= {"outside_the_core": _outside(cfg, args), "estimated_area": area_report(cfg)}
        configurations = write_files(_configurations(cfg, report), folder)
        save_report(report, folder / "report.json")
    *others, last = (
        "corrected.sigmf-data",
        "spectrum.png",
        "estimate.png",
        "frames.csv",
        *configurations,
    )
    lines = [
        *(tuning_lines(tuned) if tuned else []),
        *_summary(report, cfg),
        *_each_capture(report["captures"]),
        describe_area(cfg),
        *map(warning_text, report["warnings"]),
        f"Wrote {', '.join(others)} and {last} to {args.out}.",
    ]
    if _START in configurations:
        lines.append(
            f"To start a core from this estimate: fxmodel export --config {args.out / _START}"
        )
    return Outcome(report, "\n".join(lines))


def _configurations(cfg: Config, report: dict[str, Any]) -> dict[str, str]:
    """One gives this run again. The other starts from its result, if that does any good."""
    files = {"core.toml": config_text(cfg)}
    if report["in_range"] and not report["made_worse"]:
        start = {f"start_{key}": round(report[key], 6) for key in ("gain_db", "phase_deg")}
        with suppress(FxmodelError):  # at a corner of the core's range
            files[_START] = config_text(design_for(cfg.replace(estimator=start)).cfg)
    return files


def _captures(
    recordings: Sequence[Recording], longest: Recording, cfg: Config, args: Namespace
) -> tuple[list[Capture], list[str]]:
    """Those that one core can take, and why any other is left out."""
    sources, warnings = [], []
    for recording in recordings:
        try:
            if recording.rate_hz != longest.rate_hz and args.rate is None:
                raise FxmodelError("its sample rate differs, so it needs a file of its own")
            sources.append(Source(recording, cfg))
        except FxmodelError as error:
            if recording is longest:
                raise
            warnings.append(f"The output leaves out {recording.name}: {error}.")
    captures, given = [], given_positions(args, sum(source.length for source in sources))
    for source in sources:
        own = given if given is None else given[(given >= 0) & (given < source.length)]
        captures.append(Capture(source, own))
        given = given if given is None else given - source.length
    return captures, warnings


def _outside(cfg: Config, args: Namespace) -> list[str]:
    """What this command did that the exported receiver does not."""
    steps = [] if args.float else [f"scaling into the ADC's {cfg.widths.adc} bits"]
    if cfg.method.sums_frames and args.positions is None:
        steps.append(f"a marker every {cfg.frame.length * cfg.downconverter.decimate} ADC samples")
    elif cfg.method.trained or cfg.method.sums_frames:
        steps.append("the given markers" if args.positions else "the search for trainings")
    return steps


def _summary(report: dict[str, Any], cfg: Config) -> list[str]:
    spread, limits = report["uncertainty"], report["limits_db"]
    unused = ", ".join(
        f"{n:,} {why.replace('_', ' ')}" for why, n in report["unused_frames"].items() if n
    )
    used = f"{report['frames']:,}" + (f" (not used: {unused})" if unused else "")
    method = cfg.method
    blocks_alone = method.in_blocks and not method.trained
    arithmetic = "bit-true: the receiver that core.toml exports" if report["bit_true"] else "float"
    rows = {
        "Method": f"{report['method']}, {arithmetic}",
        "Outside the core": " and ".join(report["outside_the_core"]),
        "Blocks used" if blocks_alone else "Frames used": used,
        **(
            {"Blocks used": f"{report['blocks']:,}"}
            if report["blocks"] and not blocks_alone
            else {}
        ),
        "Restarts": _restarts(report) if cfg.estimator.track else "",
        "Carrier offset": _offsets(report["offset_hz"]),
        "Image band": _image_band(report["image_band_db"]),
        "Gain mismatch": f"{report['gain_db']:z.3f} dB +-{spread['gain_db']:.2g} (one sigma)",
        "Phase mismatch": f"{report['phase_deg']:z.3f} degrees +-{spread['phase_deg']:.2g}",
        "Image rejection": f"{report['image_rejection_db']:.1f} dB uncorrected, about "
        f"{report['expected_rejection_db']:.0f} dB corrected",
        "Limited by": _LIMITS[min(limits, key=limits.get)] if limits else "",
        "Clipped samples": ", ".join(f"{node} {n:,}" for node, n in report["clipping"].items()),
    }
    return [f"{label:17} {value}" for label, value in rows.items() if value]


def _restarts(report: dict[str, Any]) -> str:
    others = [level for cause, level in report["limits_db"].items() if cause != "restarts"]
    between = f", with about {min(others):.0f} dB between them"
    return f"{report['restarts']:,}" + between * ("restarts" in report["limits_db"])


def _image_band(level_db: float) -> str:
    if level_db < -_PLAINLY_WEAKER_DB:
        return (
            f"about {-level_db:.0f} dB below the wanted band (if it should be above, check the "
            "sign of --if, and --swap-iq)"
        )
    return f"about {level_db:.0f} dB above the wanted band" if level_db > 1 else ""


def _offsets(offsets: dict[str, float] | None) -> str:
    if offsets is None:
        return ""
    median, lowest, highest = (offsets[key] / 1e3 for key in ("median", "lowest", "highest"))
    return f"{median:z.1f} kHz ({lowest:z.1f} to {highest:z.1f})"


def _each_capture(captures: list[dict[str, Any]]) -> list[str]:
    if len(captures) == 1:
        return []
    rows = [
        [
            f"{each['start']:,}",
            f"{each['centre_hz'] / 1e6:.6g}" if each["centre_hz"] else "",
            f"{each['gain_db']:z.3f}",
            f"{each['phase_deg']:z.3f}",
            f"{each['expected_rejection_db']:.0f}",
        ]
        for each in captures
    ]
    header = ["from sample", "MHz", "gain (dB)", "phase (degrees)", "corrected (dB)"]
    return ["That is the longest capture. Each was corrected on its own:", table(header, rows)]
