"""Packets lost against the blocker's level, on a radio that hops."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fxmodel.api import Receiver, Stream
from fxmodel.config import Config
from fxmodel.fixed.speed import expecting
from fxmodel.link.hops import step_sizes
from fxmodel.link.packets import Packets, Plan
from fxmodel.studies.trials import Batch, split
from fxmodel.studies.workers import Workers
from fxmodel.support.plotting import colour, legend_below, panels
from fxmodel.support.progress import progress_bar
from fxmodel.words.arithmetic import Codes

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

    def lost(inputs: Any, track: bool = False, bypass: bool = False) -> int:
        own = cfg.replace(estimator={"track": track}, frame={"tlast": "end"})
        model = (Receiver if len(inputs) == 1 else Stream)(own, fixed=fixed)
        model.control(bypass=bypass)
        return packets.lost(model.push(*inputs, markers=markers, last=True).s_hat)

    counts = []
    with expecting(batch.samples_of_all * len(LEVELS_DB)):
        for level in LEVELS_DB:
            inputs, ideal = packets.received(level), packets.received(level, mismatch=False)
            corrected = lost(inputs), lost(inputs, track=True)
            counts.append([lost(inputs, bypass=True), *corrected, lost(ideal, bypass=True)])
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
