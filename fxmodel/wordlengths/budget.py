"""The error budget: each quantisation point's loss, predicted and measured."""

from typing import Any

import numpy as np

from fxmodel.studies.compare import compare, operating_point
from fxmodel.studies.trials import MEASURES
from fxmodel.wordlengths.measure import Meter
from fxmodel.wordlengths.nodes import Choice, adc_node, widest
from fxmodel.wordlengths.noise_model import NoiseModel

# The model may miss by this share, or by this many dB, beyond twice the measurement's margin.
MODEL_TOLERANCE = 0.2
NEGLIGIBLE_DB = 0.003


def budget(meter: Meter, choice: Choice, trials: int, seed: int) -> list[dict[str, Any]]:
    """For each operating point: the ADC, each node with all others at their widest, then all."""
    others = widest(meter.points[0])
    alone = [others | {node: bits} for node, bits in choice.items()]
    measured = meter.losses([*alone, choice], trials, seed, "Budget")
    points = [cfg.replace(widths=choice) for cfg in meter.points]
    budgets = []
    for n, comparison in enumerate(compare(points, trials, seed, meter.workers)):
        cfg, model = comparison.cfg, NoiseModel(comparison.cfg, seed)
        widths = {adc_node(cfg): getattr(cfg.widths, adc_node(cfg)), **choice}
        predicted = [model.loss(node, bits) for node, bits in widths.items()]
        predicted.append(
            10 * np.log10(1 + np.sum(10 ** (np.array(predicted[1:]) / 10) - 1, axis=0))
        )
        adc = {measure: comparison.report[f"{measure}_loss_db"]["adc"] for measure in MEASURES}
        rows = zip(
            [*widths, "datapath"], predicted, [adc, *(each[n] for each in measured)], strict=True
        )
        nodes = {
            node: {"bits": widths.get(node)}
            | {
                f"{name}_loss_db": _side_by_side(loss[m], got[name])
                for m, name in enumerate(MEASURES)
            }
            for node, loss, got in rows
        }
        budgets.append(operating_point(cfg) | {"nodes": nodes})
    return budgets


def _side_by_side(predicted: float, measured: dict[str, float]) -> dict[str, Any]:
    allowed = measured["high"] - measured["low"] + MODEL_TOLERANCE * abs(predicted) + NEGLIGIBLE_DB
    agree = abs(predicted - measured["mean"]) <= allowed
    return {"predicted": float(predicted), "measured": measured, "agree": bool(agree)}
