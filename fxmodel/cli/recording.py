"""The options that describe a recording, for `correct`, `calibrate` and `vectors`."""

from argparse import Namespace
from typing import Any

from fxmodel.analysis.source import Source, with_whole_memory
from fxmodel.cli.common import configuration
from fxmodel.config import Config
from fxmodel.design.config_file import config_tables
from fxmodel.errors import FxmodelError
from fxmodel.recordings.formats import open_recording
from fxmodel.recordings.positions import parse_positions
from fxmodel.recordings.recording import Recording
from fxmodel.words.arithmetic import Codes


def with_receiver_options(cfg: Config, args: Namespace) -> Config:
    given = {"rate_hz": args.rate, "if_hz": args.if_hz, "decimate": args.decimate}
    return cfg.replace(
        downconverter={key: value for key, value in given.items() if value is not None},
        estimator={"method": args.method or cfg.estimator.method},
    )


def chosen_keys(args: Namespace, section: str) -> dict[str, Any]:
    """What the user's own file sets in one section."""
    return dict(config_tables(args.config).get(section, {})) if args.config else {}


def receiver_for(recording: Recording, args: Namespace) -> Config:
    """The configuration and options, with the defaults that suit a recording."""
    cfg = with_receiver_options(configuration(args), args)
    if recording.rate_hz and args.rate is None:
        if cfg.downconverter.rate_hz not in (None, recording.rate_hz):
            raise FxmodelError(
                f"{args.recording} was recorded at {recording.rate_hz:g} Hz, and {args.config} "
                f"expects {cfg.downconverter.rate_hz:g} Hz: say which holds with --rate"
            )
        cfg = cfg.replace(downconverter={"rate_hz": recording.rate_hz})
    if "dc_block" not in chosen_keys(args, "downconverter"):
        cfg = cfg.replace(downconverter={"dc_block": True})
    if cfg.method.sums_frames and "memory" not in chosen_keys(args, "estimator"):
        cfg = with_whole_memory(cfg, recording)
    return cfg


def given_positions(args: Namespace, length: int) -> Codes | None:
    return None if args.positions is None else parse_positions(args.positions, length)


def opened(args: Namespace) -> tuple[Source, Codes | None]:
    """The longest capture with its configuration, and the trainings' positions if given."""
    recording = open_recording(args.recording, args.format, args.swap_iq, args.skip)
    source = Source(recording, receiver_for(recording, args))
    return source, given_positions(args, source.length)


def warning_text(warning: str) -> str:
    return f"Warning: {warning}"
