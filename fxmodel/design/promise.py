"""What a source that cannot wait may count on: when no sample is refused, and what voids that."""

import math
from dataclasses import dataclass

from fxmodel.config import Config
from fxmodel.config.methods import METHODS
from fxmodel.design import design_for
from fxmodel.design.downconverter import DownconverterDesign, downconverter_for
from fxmodel.design.downconverter import timing as front
from fxmodel.design.rate import describe_rate, keeps_rate, top_timing
from fxmodel.design.timing import QUEUE, Timing

_OUTPUT_ROOM = 15  # words of the engine's output queue, with those on their way to it
_UNNOTICED = 2  # samples of a backlog that are too few to hurry the output
_IN_CROSSING = 10  # samples that arrive while a pointer crosses and the other comes back


@dataclass(frozen=True)
class Promise:
    """At or under the configured rate, with a ready sink, no sample is refused."""

    marker_spacing: int  # the fewest input samples between markers; 0 if any will do
    tlast_pause: int  # the most clocks for which tlast stops the input; 0 if it does not
    stall: int  # the clocks for which the sink may stall once, with no backlog before
    adc_stall: int | None  # the same for the top level with the ADC's queue
    drains: bool  # a backlog inside shrinks at the full rate
    drains_in_front: bool  # and so does one that waits at the input


def promise_for(cfg: Config) -> Promise | None:
    """Of the receiver if there is an IF, or else the core. None if it cannot keep its rate."""
    if not keeps_rate(cfg):
        return None
    timing, downconverter = top_timing(cfg), downconverter_for(cfg)
    spacing, stall = math.ceil(timing.shortest_frame / timing.clocks), _engine_stall(cfg, timing)
    drains = _has_time_to_spare(cfg, timing)
    if not downconverter:
        return Promise(spacing, 0, stall, None, drains, drains)
    room = front.queue_depths(downconverter)[0] - front.outputs_in_flight(downconverter) - 1
    stall += room * timing.clocks - QUEUE
    queued = (adc_queue_depth(cfg, downconverter) - _in_use(downconverter)) * downconverter.clocks
    return Promise(
        marker_spacing=spacing * downconverter.decimate,
        tlast_pause=_tlast_pause(cfg, downconverter),
        stall=stall,
        adc_stall=stall + queued,
        drains=drains,
        drains_in_front=drains and downconverter.spacing < downconverter.clocks,
    )


def adc_queue_depth(cfg: Config, downconverter: DownconverterDesign) -> int:
    """An overrun ends in a tlast, so the queue must outlast that, or it would overrun for ever."""
    paused = math.ceil(_tlast_pause(cfg, downconverter) / downconverter.clocks)
    return max(1 << (paused + _in_use(downconverter)).bit_length(), 32)


def _in_use(downconverter: DownconverterDesign) -> int:
    """Of the ADC's queue: once stopped, the input also waits for the outputs then on their way."""
    return _IN_CROSSING + (front.outputs_in_flight(downconverter) + 1) * downconverter.decimate


def describe_promise(cfg: Config) -> list[str]:
    """Sentences. There are none if the rate is not kept, which has a warning of its own."""
    if not (promise := promise_for(cfg)):
        return []
    exceptions = []
    if promise.marker_spacing:
        exceptions.append(
            f"Markers under {promise.marker_spacing:,} samples apart can stop the input, because "
            f"each waits for an estimate. Cure: {_marker_cure(cfg)}."
        )
    if promise.tlast_pause:
        exceptions.append(
            f"Each tlast stops the input for up to {promise.tlast_pause:,} clocks, to flush the "
            'filter. Cure: frame.tlast = "pass", or tie tlast low.'
        )
    free = ["the markers"] * (not promise.marker_spacing) + ["tlast"] * (not promise.tlast_pause)
    whatever = f"{', '.join(free)} and the registers" if free else "the registers"
    on_adc = f", or {promise.adc_stall:,} on the ADC's top level" if promise.adc_stall else ""
    return [
        f"At or under {describe_rate(cfg)}, with a ready sink, no sample is refused, whatever "
        f"{whatever} do{', except:' if exceptions else '.'}",
        *(f"- {each}" for each in exceptions),
        f"The sink may stall for {promise.stall:,} clocks{on_adc}, and again once the backlog has "
        f"drained. {_draining(promise)}",
    ]


def _draining(promise: Promise) -> str:
    if promise.drains_in_front:
        return "It drains even at the full rate."
    which = "One that reaches the input" if promise.drains else "With no clock to spare, it"
    return f"{which} drains only while the source is under that rate."


def _has_time_to_spare(cfg: Config, timing: Timing) -> bool:
    frame = timing.period if cfg.method.sums_frames else timing.shortest_frame
    return (
        timing.sharing.spacing < timing.clocks
        and frame < cfg.frame.length * timing.clocks
        and timing.shortest_block < cfg.estimator.block * timing.clocks
    )


def _marker_cure(cfg: Config) -> str:
    design = design_for(cfg)
    if top_timing(cfg).shortest_frame > design.window * top_timing(cfg).clocks:
        sooner = "raise hardware.clocks_per_sample" + " or lanes" * (design.table is not None)
    else:
        sooner = f"shorten frame.{'training' if design.table else 'data'}_length"
    unmarked = next(m.name for m in METHODS.values() if m.in_blocks and not m.trained)
    return f'drop the early ones, {sooner}, or set estimator.method = "{unmarked}"'


def _tlast_pause(cfg: Config, downconverter: DownconverterDesign) -> int:
    if cfg.frame.tlast == "pass":
        return 0
    return front.downconverter_latency(downconverter) + downconverter.clocks


def _engine_stall(cfg: Config, timing: Timing) -> int:
    """The output queue fills first. Then samples, and their updates, wait longer in the buffer."""
    clocks, updates = timing.clocks, timing.update_queue_depth
    block, frame = cfg.estimator.block * clocks, timing.shortest_frame
    if not cfg.method.in_blocks:
        for_updates = (updates - 2) * frame
    elif frame:
        for_updates = (updates - 6) * block * frame // (block + frame)
    else:
        for_updates = (updates - 5) * block
    longest_wait = min((timing.buffer_depth - 1) * clocks, for_updates)
    usual_wait = timing.latency - timing.sharing.compensator - QUEUE
    # The samples on their way overfill the output queue, and must leave before the buffer moves.
    filling = (_OUTPUT_ROOM - timing.in_compensator) * clocks - timing.in_compensator - QUEUE
    staying = _UNNOTICED * clocks * (timing.sharing.spacing < clocks)
    return filling - staying + max(longest_wait - usual_wait, 0)
