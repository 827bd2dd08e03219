"""Measures the image that a correction leaves, across the band."""

from dataclasses import dataclass, replace

import numpy as np

from fxmodel.analysis.image.band import Band
from fxmodel.analysis.image.cells import cells, power
from fxmodel.analysis.image.curves import fit_shape
from fxmodel.analysis.image.excerpts import Stretches
from fxmodel.analysis.image.mirror import Correlation, Readings, correlate
from fxmodel.link.metrics import decibels, image_rejection_db
from fxmodel.words.arithmetic import Array, Reals, Signal

_OCCUPIED = 10 ** (-15 / 10)  # of a band's strongest frequency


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
    self_mirrored: float


def measure(received: Stretches, nu: complex, band: Band) -> tuple[Spectra, Image | None]:
    """What the estimate `nu` leaves. There is no image if the recording is too short to show it."""
    corrected = received.corrected(nu)
    (d, _), (wanted, image) = received.signals, corrected.signals
    spectra = _spectra([image.conj(), d, wanted], min(band.long_transform, received.length))
    if received.length < 2 * band.short_transform:
        return spectra, None
    found = _correlate(corrected.cleaned(band), band)
    return spectra, _image(found, spectra, nu, band) if len(found.readings.leak) > 2 else None


def _spectra(signals: list[Array], size: int) -> Spectra:
    levels = [
        np.fft.fftshift(power(cells(signal, size)).mean(axis=(0, 1), dtype=float))
        for signal in signals
    ]
    tone = power(cells(np.ones(size), size))[0, 0]
    mirror, before, after = (level / tone for level in levels)
    both = float(np.mean(levels[0] + levels[1]))
    return Spectra(np.fft.fftshift(np.fft.fftfreq(size)), mirror, before, after, both)


def _correlate(stretches: Stretches, band: Band) -> Correlation:
    """With the transform that tells more about a sample of the stretches."""
    sample = stretches.sample(16)

    def precision(size: int) -> float:
        return float(np.sum(1 / correlate(sample, size, band.edge).readings.variance))

    short, long = band.short_transform, band.long_transform
    is_long = 2 * long <= stretches.length and precision(long) > precision(short)
    return correlate(stretches, long if is_long else short, band.edge)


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
