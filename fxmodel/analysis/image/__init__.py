"""Measures the image that a correction leaves, across the band."""

from dataclasses import dataclass, replace

import numpy as np

from fxmodel.analysis.image.cells import cells, power
from fxmodel.analysis.image.curves import fit_shape
from fxmodel.analysis.image.excerpts import Excerpts
from fxmodel.analysis.image.mirror import Correlation, Readings, correlate
from fxmodel.design.downconverter import PHASE_BITS, DownconverterDesign
from fxmodel.link.metrics import decibels, image_rejection_db
from fxmodel.reference.estimators import compensate
from fxmodel.words.arithmetic import Array, Reals, Signal

_BINS_IN_THE_PASSBAND = 32
_FINER = 8  # short transforms fit the gaps between bursts, and long ones part narrow signals
_STRETCH = 4 * _FINER
_OCCUPIED = 10 ** (-15 / 10)  # of a band's strongest frequency
_LAST_SHARE = 8


@dataclass(frozen=True)
class Band:
    """The passband, in cycles a decimated sample."""

    centre: float  # the IF
    edge: float

    @classmethod
    def of(cls, downconverter: DownconverterDesign) -> "Band":
        cycles = (downconverter.phase_step / 2**PHASE_BITS + 0.5) % 1 - 0.5
        return cls(
            cycles * downconverter.decimate, downconverter.passband_edge * downconverter.decimate
        )

    @property
    def short_transform(self) -> int:
        return min(1 << int(_BINS_IN_THE_PASSBAND / 2 / self.edge).bit_length(), 1024)

    @property
    def stretch(self) -> int:
        return _STRETCH * self.short_transform

    def scaled(self, cycles: Reals) -> Reals:
        """Offsets from the IF as frequencies at the ADC, with the far edge at one."""
        return (self.centre + cycles) / (abs(self.centre) + self.edge)


@dataclass(frozen=True)
class Spectra:
    """Powers at which a full-scale tone reads one."""

    cycles: Reals
    mirror: Reals
    before: Reals
    after: Reals
    power: float  # of d and g together


@dataclass(frozen=True)
class Image:
    """A leak is the image's amplitude over its source's. Floats are powers of one."""

    cycles: Reals
    before_db: Reals
    after_db: Reals
    floor_db: Reals
    passband: float  # all that is left, over the whole passband
    passband_slope: float  # the part of it that no coefficient removes
    # The next three are over the part of the band that holds signals.
    offset: complex  # the mean leak, which a better coefficient would remove
    offset_variance: float
    unevenness: float  # what no coefficient removes
    sloped: bool
    ragged: bool
    drifts: bool
    self_mirrored: float


def measure(
    excerpts: Excerpts, nu: complex, band: Band, step: float = 1
) -> tuple[Spectra, Image | None]:
    """What the estimate `nu` leaves. There is no image if the recording is too short to show it."""
    raw: Array = excerpts.signals * np.float32(step)
    corrected = compensate(raw, raw[::-1], np.array(nu, np.complex64))
    size = min(_FINER * band.short_transform, excerpts.stretch)
    spectra = _spectra([corrected[1].conj(), raw[0], corrected[0]], size, excerpts.stretch)
    if excerpts.stretch < 2 * band.short_transform:
        return spectra, None

    signals = _without_dc(corrected, band, excerpts.stretch) * ~excerpts.unfit
    found = _correlate(signals, band, excerpts.stretch)
    stretches = signals.shape[1] // excerpts.stretch
    if found.drifts:  # the last estimate is to be judged by the end of the recording
        end = signals[:, -max(stretches // _LAST_SHARE, 1) * excerpts.stretch :]
        found = replace(found, readings=_correlate(end, band, excerpts.stretch).readings)
    return spectra, _image(found, spectra, nu, band) if len(found.readings.leak) > 2 else None


def _spectra(signals: list[Array], size: int, stretch: int) -> Spectra:
    levels = []
    for signal in signals:
        powers = power(cells(signal, size))
        if len(signal) > stretch:
            powers = np.delete(powers, np.s_[2 * stretch // size - 1 :: 2 * stretch // size], 0)
        levels.append(np.fft.fftshift(powers.mean(axis=0, dtype=float)))
    tone = power(cells(np.ones(size), size))[0, 0]
    mirror, before, after = (level / tone for level in levels)
    both = float(np.mean(levels[0] + levels[1]))
    return Spectra(np.fft.fftshift(np.fft.fftfreq(size)), mirror, before, after, both)


def _without_dc(signals: Array, band: Band, stretch: int) -> Array:
    """The ADC's DC is a tone at minus the IF in d and at plus the IF in g."""
    tones = np.exp(2j * np.pi * band.centre * np.outer([-1, 1], np.arange(stretch)))[:, None]
    tones, stretches = tones.astype(np.complex64), signals.reshape(2, -1, stretch)
    amplitudes = np.vecdot(tones, stretches)[..., None] / stretch
    return np.asarray(stretches - amplitudes * tones).reshape(2, -1)


def _correlate(signals: Array, band: Band, stretch: int) -> Correlation:
    """With the transform that tells more about a sample of the stretches."""
    stretches = signals.reshape(2, -1, stretch)
    sample = stretches[:, :: -(-stretches.shape[1] // 16)].reshape(2, -1)

    def precision(size: int) -> float:
        return float(np.sum(1 / correlate(sample, size, stretch, band.edge).readings.variance))

    short, long = band.short_transform, _FINER * band.short_transform
    size = long if 2 * long <= stretch and precision(long) > precision(short) else short
    return correlate(signals, size, stretch, band.edge)


def _image(found: Correlation, spectra: Spectra, nu: complex, band: Band) -> Image:
    readings, ratio = found.readings, 1 - 2 * nu
    cycles, leak, floor = _by_band(readings)
    # A change of gain alone turns the leak by the receiver's phase; turn it back for the fit.
    turn = ratio / abs(ratio)
    repeats = 1 if band.centre else 2  # at an IF of zero, the two halves of the band are one
    turned = replace(readings, leak=readings.leak / turn, variance=readings.variance * repeats)
    shape = fit_shape(turned, band.scaled(readings.cycles), nu / ratio.real / turn)

    inside = np.abs(spectra.cycles) <= band.edge
    shares = _occupied(spectra.mirror[inside], spectra.after[inside], band)
    curve, variance = shape.at(band.scaled(spectra.cycles[inside]), shares)
    offset = complex(shares @ curve)
    unevenness = float(shares @ power(curve - offset)) if shape.powers else 0.0
    if shape.ragged:
        excess = np.interp(spectra.cycles[inside], cycles, power(leak) - floor)
        left = float(np.average(excess, weights=spectra.mirror[inside] + 1e-300))
        unevenness = max(unevenness, left - abs(offset) ** 2)
    return Image(
        cycles=cycles,
        before_db=image_rejection_db(0j, nu + ratio.real * leak),  # type: ignore[arg-type]
        after_db=decibels(1, power(leak)),
        floor_db=decibels(1, floor),
        passband_slope=float(curve.var()),
        offset=offset,
        offset_variance=variance,
        unevenness=unevenness,
        passband=float(power(curve).mean()),
        sloped=shape.sloped,
        ragged=shape.ragged,
        drifts=found.drifts,
        self_mirrored=found.self_mirrored,
    )


def _by_band(readings: Readings) -> tuple[Reals, Signal, Reals]:
    """Each band's frequency, leak and variance, mostly from where the image band is stronger."""
    weights = (1 + readings.contrast + 1e-6) ** 2 / readings.variance
    weights = weights * (readings.band == np.unique(readings.band)[:, None])
    weights /= weights.sum(axis=1, keepdims=True)
    return weights @ readings.cycles, weights @ readings.leak, weights**2 @ readings.variance


def _occupied(mirror: Reals, wanted: Reals, band: Band) -> Reals:
    """How much each frequency counts: evenly across a channel, or by power at an IF of zero."""
    shares = mirror + 1e-300
    if band.centre:
        shares = (mirror >= _OCCUPIED * mirror.max()) | (wanted >= _OCCUPIED * wanted.max())
    return np.asarray(shares / shares.sum())
