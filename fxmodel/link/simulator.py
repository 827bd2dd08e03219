"""The paper's signal model: d = mu s + nu i*, g = mu i + nu s*."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from fxmodel.config import Config
from fxmodel.config.link import Link
from fxmodel.errors import FxmodelError
from fxmodel.link import waveforms
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.training.nulling import positions, sequence
from fxmodel.words.arithmetic import Signal

MAX_TRIAL_SAMPLES = 1 << 23


@dataclass(frozen=True)
class Reception:
    """Each is (trials, samples), scaled for the ADC but not yet quantised or clipped."""

    d: Signal
    g: Signal
    wanted: Signal  # faded, but free of noise


def require_size(cfg: Config, oversampling: int = 1) -> int:
    """The samples of one trial, which is simulated whole."""
    samples = cfg.link.frames * cfg.frame.length * oversampling
    if samples > MAX_TRIAL_SAMPLES:
        raise FxmodelError(
            f"a trial of {cfg.link.frames} frames has {samples:,} samples, over the limit of "
            f"{MAX_TRIAL_SAMPLES:,}: use fewer frames, or lower frame.data_length"
        )
    return samples


def simulate(cfg: Config, trials: int, rng: Generator, frames: int | None = None) -> Reception:
    """Whole frames back to back. With pilot positions, a frame is the bins of one OFDM symbol."""
    on_air = simulate_in_time(cfg, (trials, frames or cfg.link.frames), rng)
    if cfg.training.positions is None:
        return on_air
    # Bin k of d pairs with bin -k of g, which is the conjugate of bin k of g*.
    g_bins = _demodulate(on_air.g.conj(), cfg).conj()
    return Reception(_demodulate(on_air.d, cfg), g_bins, _demodulate(on_air.wanted, cfg))


def simulate_in_time(cfg: Config, frames: waveforms.Shape, rng: Generator) -> Reception:
    link = cfg.link
    wanted = _channel(_transmit(cfg, *frames, rng), link, rng)
    shape = (len(wanted), wanted.shape[1])
    blocker_power, noise_power = 10 ** (-link.sir_in_db / 10), 10 ** (-link.snr_db / 10)
    s = wanted + np.sqrt(noise_power) * waveforms.gaussian(rng, shape)
    i = np.sqrt(blocker_power) * waveforms.BLOCKERS[link.blocker](rng, shape)
    i += np.sqrt(noise_power) * waveforms.gaussian(rng, shape)

    nu = mismatch_nu(link.gain_db, link.phase_deg)
    mu = 1 - nu.conjugate()
    dc = 0 if link.dc_db is None else 10 ** (link.dc_db / 20)
    scale = np.sqrt(10 ** (link.level_dbfs / 10) / (1 + blocker_power + 2 * noise_power))
    return Reception(
        d=scale * (mu * s + nu * i.conj() + dc),
        g=scale * (mu * i + nu * s.conj() + dc),
        wanted=scale * wanted,
    )


def _transmit(cfg: Config, trials: int, frames: int, rng: Generator) -> Signal:
    length = cfg.frame.length
    symbols = waveforms.qam64(rng, (trials * frames, length))
    symbols[:, positions(cfg.frame, cfg.training)] = sequence(cfg.frame, cfg.training)
    if cfg.training.positions is not None:
        symbols = np.fft.ifft(np.fft.ifftshift(symbols, axes=-1), norm="ortho")
        symbols = symbols[:, np.arange(-cfg.link.cyclic_prefix, length) % length]
    return symbols.reshape(trials, -1)


def _channel(sent: Signal, link: Link, rng: Generator) -> Signal:
    paths = ((0, 1.0), *link.echoes)
    shape = (sent.shape[0], sent.shape[1])
    received = np.zeros_like(sent)
    for delay, amplitude in paths:
        fade = waveforms.jakes(rng, shape, link.doppler_hz / link.rate_hz) if link.fading else 1
        received += amplitude * fade * np.roll(sent, delay, axis=-1)
    rotation = np.exp(2j * np.pi * link.offset_hz / link.rate_hz * np.arange(shape[1]))
    return received * (rotation / np.linalg.norm([amplitude for _, amplitude in paths]))


def _demodulate(signal: Signal, cfg: Config) -> Signal:
    """Drop each cyclic prefix and transform; bins run from the lowest frequency to the highest."""
    prefix = cfg.link.cyclic_prefix
    symbols = signal.reshape(len(signal), -1, prefix + cfg.frame.length)[..., prefix:]
    return np.fft.fftshift(np.fft.fft(symbols, norm="ortho"), axes=-1).reshape(len(signal), -1)
