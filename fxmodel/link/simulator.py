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
from fxmodel.words.arithmetic import Array, Codes, Signal

MAX_TRIAL_SAMPLES = 1 << 23
_GOLDEN_RATIO = (1 + 5**0.5) / 2


@dataclass(frozen=True)
class Reception:
    """The signals are (trials, samples), scaled for the ADC but not yet quantised or clipped."""

    d: Signal
    g: Signal
    wanted: Signal  # faded, but free of noise
    starts: Codes  # of the frames, in every trial; the last frame ends the trial


def require_size(cfg: Config, oversampling: int = 1) -> int:
    """About how many samples one trial has. It is simulated whole."""
    link = cfg.link
    samples = round(link.frames * cfg.frame.length * oversampling / link.duty)
    if samples > MAX_TRIAL_SAMPLES:
        raise FxmodelError(
            f"a trial of {link.frames} frames has {samples:,} samples, over the limit of "
            f"{MAX_TRIAL_SAMPLES:,}: use fewer frames, "
            + ("or lower frame.data_length" if link.duty == 1 else "or raise link.duty")
        )
    return samples


def simulate(cfg: Config, trials: int, rng: Generator, frames: int | None = None) -> Reception:
    """Whole frames. With pilot positions, a frame is the bins of one OFDM symbol."""
    on_air = simulate_in_time(cfg, (trials, frames or cfg.link.frames), rng)
    if cfg.training.positions is None:
        return on_air
    return Reception(
        d=_demodulate(on_air.d, cfg),
        # Bin k of d pairs with bin -k of g, which is the conjugate of bin k of g*.
        g=_demodulate(on_air.g.conj(), cfg).conj(),
        wanted=_demodulate(on_air.wanted, cfg),
        starts=on_air.starts // (cfg.link.cyclic_prefix + cfg.frame.length) * cfg.frame.length,
    )


def simulate_in_time(cfg: Config, frames: waveforms.Shape, rng: Generator) -> Reception:
    link, trials, starts = cfg.link, frames[0], _schedule(cfg, frames[1])
    wanted = _channel(_transmit(cfg, trials, starts, rng), link, rng)
    shape = (trials, wanted.shape[1])
    blocker_power, noise_power = 10 ** (-link.sir_in_db / 10), 10 ** (-link.snr_db / 10)
    s = wanted + np.sqrt(noise_power) * waveforms.gaussian(rng, shape)
    i = np.sqrt(blocker_power) * _blocker(cfg, shape, starts, rng)
    i += np.sqrt(noise_power) * waveforms.gaussian(rng, shape)

    dc = 0 if link.dc_db is None else 10 ** (link.dc_db / 20)
    d, g = (x + dc for x in mismatched(s, i, mismatch_nu(link.gain_db, link.phase_deg)))
    if late_noise := post_mixer_noise(link):
        d, g = (x + np.sqrt(late_noise) * waveforms.gaussian(rng, shape) for x in (d, g))
    scale = np.sqrt(signal_power(link))
    return Reception(scale * d, scale * g, scale * wanted, starts)


def mismatched(s: Array, i: Array, nu: Array | complex) -> tuple[Signal, Signal]:
    """d and g, from what the wanted band and the image band hold."""
    mu = 1 - nu.conjugate()
    return mu * s + nu * i.conj(), mu * i + nu * s.conj()


def signal_power(link: Link) -> float:
    """The wanted signal's mean power while it is on, against a full-scale tone."""
    noise = 10 ** (-link.snr_db / 10) + post_mixer_noise(link)
    return 10 ** (link.level_dbfs / 10) / (1 + 10 ** (-link.sir_in_db / 10) + 2 * noise)


def post_mixer_noise(link: Link) -> float:
    """Its power in each band, against the signal's."""
    return 0.0 if link.post_mixer_snr_db is None else 10 ** (-link.post_mixer_snr_db / 10)


def _schedule(cfg: Config, frames: int) -> Codes:
    """Where each frame starts on the air. A gap of 0.5 to 1.5 times the mean leads each burst.

    The trials of a batch share their markers. Gaps drawn at random would therefore tie those
    trials together, so they follow a fixed sequence that never repeats.
    """
    link, ofdm = cfg.link, cfg.training.positions is not None
    span, frame = cfg.frame.length + link.cyclic_prefix * ofdm, np.arange(frames)
    burst = frame // link.burst_frames
    mean_gaps = np.bincount(burst) * span * (1 / link.duty - 1)
    idle = np.cumsum(mean_gaps * ((np.arange(len(mean_gaps)) * _GOLDEN_RATIO + 0.5) % 1 + 0.5))
    grid = span if ofdm else 1  # the receiver's FFT keeps its timing
    return np.asarray(frame * span + grid * np.rint(idle / grid).astype(np.int64)[burst])


def _transmit(cfg: Config, trials: int, starts: Codes, rng: Generator) -> Signal:
    length = cfg.frame.length
    symbols = waveforms.qam64(rng, (trials * len(starts), length))
    symbols[:, positions(cfg.frame, cfg.training)] = sequence(cfg.frame, cfg.training)
    if cfg.training.positions is not None:
        symbols = np.fft.ifft(np.fft.ifftshift(symbols, axes=-1), norm="ortho")
        symbols = symbols[:, np.arange(-cfg.link.cyclic_prefix, length) % length]
    if cfg.link.duty == 1:
        return symbols.reshape(trials, -1)
    span = symbols.shape[1]
    sent = np.zeros((trials, starts[-1] + span), dtype=complex)
    sent[:, starts[:, None] + np.arange(span)] = symbols.reshape(trials, -1, span)
    return sent


def _blocker(cfg: Config, shape: waveforms.Shape, starts: Codes, rng: Generator) -> Signal:
    link = cfg.link
    if link.blocker != "synchronous":
        return waveforms.BLOCKERS[link.blocker](rng, shape, link.blocker_band)
    phase = np.exp(2j * np.pi * rng.random((shape[0], 1)))
    return waveforms.confined(phase * _transmit(cfg, shape[0], starts, rng), link.blocker_band)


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
