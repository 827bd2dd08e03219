"""The combined estimator: every block of training or data, weighted by its inverse variance.

A block of N samples estimates mu nu with variance Ps Pi / (N (Ps + Pi)^2). Its moments grow as
N (Ps + Pi), so dividing them by Ps Pi / (Ps + Pi), about the weaker power, gives that weight.
"""

import numpy as np

from fxmodel.design import Design
from fxmodel.reference.forgetting import forget
from fxmodel.stream.framer import Frames
from fxmodel.stream.history import RunningSum
from fxmodel.words.arithmetic import Array, Codes, Flags, Reals, Signal

# A frame is held back for at most this many samples past its training; the rest is not used.
MAX_DATA_USED = 1 << 16
_BLOCK = 64
_SHORTEST_BLOCK = 8
# A few rows measure their own noise badly, so the running noise counts as this many more.
_PRIOR_ROWS = 32


class CombinedWeights:
    def __init__(self, design: Design) -> None:
        self._design = design
        self._training_history = RunningSum(design.cfg.estimator.memory)

    def weigh(self, training: Signal, frames: Frames, counted: Flags, restart: Flags) -> Signal:
        """Each counted frame's weighted moments, given those of its projected training."""
        if not counted.any():
            return training
        return self._weigh_training(training, restart) + self._weigh_data(training, frames, counted)

    def _weigh_training(self, training: Signal, restart: Flags) -> Signal:
        rows = self._design.rows
        count = np.full_like(training[:1], rows)
        history = self._training_history.push(np.concatenate([training, count]), restart, forget)
        running, running_rows = history[:3], history[3].real
        usual = np.where(
            running_rows > 2,
            _weaker_energy(running) / np.maximum(running_rows - 1, 1),
            (running[0].real + running[1].real) / running_rows,  # too early to know: distrust it
        )
        noise = (_weaker_energy(training) + _PRIOR_ROWS * usual) / (rows - 1 + _PRIOR_ROWS)
        return _divided(training, noise)

    def _weigh_data(self, training: Signal, frames: Frames, counted: Flags) -> Signal:
        """The first block takes in the part of the training that Q removed."""
        window, starts, reach = self._design.window, frames.starts[counted], frames.reach[counted]
        blocks = np.maximum(-(-(reach - window) // _BLOCK), 1)
        firsts = np.cumsum(blocks) - blocks
        frame = np.repeat(np.arange(len(starts)), blocks)
        number = np.arange(len(frame)) - firsts[frame]
        begins = starts[frame] + np.where(number, window + number * _BLOCK, 0)
        ends = starts[frame] + np.minimum(window + (number + 1) * _BLOCK, reach[frame])

        moments, sizes = _block_moments(frames.samples, begins, ends), ends - begins
        moments[..., firsts] -= training
        sizes[firsts] -= self._design.rows
        weighted = _divided(moments, _weaker_energy(moments) / np.maximum(sizes - 1, 1))
        return np.add.reduceat(weighted * (sizes >= _SHORTEST_BLOCK), firsts, axis=-1)


def _block_moments(samples: Signal, begins: Codes, ends: Codes) -> Array:
    d, g = np.pad(samples, ((0, 0), (0, 0), (0, 1)))  # so that every end is an index
    products = np.stack([d * d.conj(), g * g.conj(), d * g])
    return np.add.reduceat(products, np.stack([begins, ends], axis=1).ravel(), axis=-1)[..., ::2]


def _weaker_energy(moments: Signal) -> Reals:
    """N Ps Pi / (Ps + Pi), with the powers that the block's own correction would leave."""
    power1, power2, cross = moments[0].real, moments[1].real, moments[2]
    total = np.sqrt(np.maximum((power1 + power2) ** 2 - 4 * np.abs(cross) ** 2, 0))
    product = np.maximum(power1 * power2 - np.abs(cross) ** 2, 0)
    return _divided(product, total) + 1e-15 * total  # noise-free blocks get a large, finite weight


def _divided(values: Array, by: Reals) -> Array:
    return np.divide(values, by, out=np.zeros_like(values), where=by > 0)
