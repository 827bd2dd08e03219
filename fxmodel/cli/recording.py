"""The options that describe a recording, for `correct` and `vectors`."""

from argparse import Namespace

from fxmodel.analysis.source import Source, with_whole_memory
from fxmodel.cli.common import configuration
from fxmodel.config import Config
from fxmodel.design.config_file import config_tables
from fxmodel.errors import FxmodelError
from fxmodel.recordings.formats import open_recording
from fxmodel.recordings.positions import parse_positions
from fxmodel.words.arithmetic import Codes


def with_receiver_options(cfg: Config, args: Namespace) -> Config:
    given = {"rate_hz": args.rate, "if_hz": args.if_hz, "decimate": args.decimate}
    return cfg.replace(
        downconverter={key: value for key, value in given.items() if value is not None},
        estimator={"method": args.method or cfg.estimator.method},
    )


def opened(args: Namespace, whole_memory: bool = False) -> tuple[Source, Codes | None]:
    """The recording with its configuration, and the trainings' positions if the user gave them."""
    cfg = with_receiver_options(configuration(args), args)
    recording = open_recording(args.recording, args.format, args.swap_iq)
    if recording.rate_hz and args.rate is None:
        if cfg.downconverter.rate_hz not in (None, recording.rate_hz):
            raise FxmodelError(
                f"{args.recording} was recorded at {recording.rate_hz:g} Hz, and {args.config} "
                f"expects {cfg.downconverter.rate_hz:g} Hz: say which holds with --rate"
            )
        cfg = cfg.replace(downconverter={"rate_hz": recording.rate_hz})
    chosen = args.config and "memory" in config_tables(args.config).get("estimator", {})
    if whole_memory and cfg.estimator.method == "blind" and not chosen:
        cfg = with_whole_memory(cfg, recording)
    source = Source(recording, cfg)
    if args.positions is None:
        return source, None
    return source, parse_positions(args.positions, source.length)
