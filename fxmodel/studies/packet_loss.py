"""Packets lost against the blocker's level, on a radio that hops."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fxmodel.api.chain import Baseband, Chain, Downconversion
from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.fixed.speed import expecting
from fxmodel.link.hops import step_sizes
from fxmodel.link.low_if import studied_downconverter
from fxmodel.link.packets import Packets, Plan
from fxmodel.studies.trials import Batch, split
from fxmodel.studies.workers import Workers
from fxmodel.support.plotting import colour, legend_below, panels
from fxmodel.support.progress import progress_bar
from fxmodel.words.arithmetic import Array, Codes, Signal, to_codes, to_complex

LEVELS_DB = tuple(range(10, 60, 5))
RECEIVERS = ("uncorrected", "without_tracking", "with_tracking", "no_mismatch")
_STYLES: tuple[dict[str, Any], ...] = (
    {"color": colour(3), "marker": "s"},
    {"color": colour(1), "marker": "^"},
    {"color": colour(0), "marker": "o"},
    {"color": "black", "linestyle": ":"},
)


def can_study_packets(cfg: Config) -> bool:
    """It takes a method that can track, on samples in time."""
    return cfg.method.in_blocks and cfg.training.positions is None


def packet_loss(
    cfg: Config, packets: int, seed: int, workers: Workers, fixed: bool = True
) -> dict[str, Any]:
    plan, lost = Plan.of(cfg), np.zeros((len(RECEIVERS), len(LEVELS_DB)), np.int64)
    batches = list(split(packets, plan.dwell * plan.oversampling, seed))
    results = workers.map(batch_lost, ((cfg, batch, fixed) for batch in batches))
    with progress_bar("Sending", packets, "packets") as bar:
        for batch, counts in zip(batches, results, strict=True):
            lost += counts
            bar.update(batch.trials)
    return {
        "packets": packets,
        "bits": plan.bits,
        "blocker": "bursts" if cfg.link.blocker == "bursts" else "steady",
        "assumed_steps": step_sizes(cfg.link),
        "blocker_db": list(LEVELS_DB),
        "lost_percent": dict(zip(RECEIVERS, (100 * lost / packets).tolist(), strict=True)),
    }


def batch_lost(cfg: Config, batch: Batch, fixed: bool) -> Codes:
    """(receivers, levels). Each receiver starts from reset."""
    packets = Packets(cfg, batch.trials, batch.rng)
    markers = packets.starts * Plan.of(cfg).oversampling
    converts = studied_downconverter(cfg)
    word = converts.formats.adc if converts else design_for(cfg).formats.input

    def baseband(signals: Signal) -> Baseband:
        samples: Array = to_codes(list(signals[:, None]), word)[0] if fixed else signals
        if not converts:
            return samples if fixed else samples[:, None], markers, False
        return Downconversion(converts, fixed).push(samples, markers, last=True)

    def lost(inputs: Baseband, track: bool = False, bypass: bool = False) -> int:
        chain = Chain(cfg.replace(estimator={"track": track}), fixed, from_adc=False)
        chain.controls.set(bypass=bypass)
        output = chain.push(inputs[0], inputs[1], True, inputs[2]).output
        return packets.lost(
            (to_complex(output, chain.design.formats.output) if fixed else output)[0]
        )

    counts = []
    with expecting(batch.samples_of_all * len(LEVELS_DB)):
        for level in LEVELS_DB:
            real, ideal = (baseband(packets.received(level, each)) for each in (True, False))
            corrected = lost(real), lost(real, track=True)
            counts.append([lost(real, bypass=True), *corrected, lost(ideal, bypass=True)])
    return np.array(counts).T


def label(receiver: str) -> str:
    return receiver.replace("_", " ")


def packet_loss_figure(report: dict[str, Any]) -> Figure:
    figure, (axes,) = panels(size=(6.4, 4))
    for receiver, style in zip(RECEIVERS, _STYLES, strict=True):
        axes.plot(report["blocker_db"], report["lost_percent"][receiver], **style)
    axes.set(
        xlabel=f"Blocker on the image ({report['blocker']}), dB over the wanted signal",
        ylabel="Packets lost (%)",
        ylim=(-3, 103),
    )
    axes.set_title("A radio that hops for every packet. Its steps are assumptions.", fontsize=11)
    legend_below(figure, dict(zip(map(label, RECEIVERS), _STYLES, strict=True)))
    return figure
