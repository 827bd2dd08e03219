"""What a calibration found, as figures and as a plot."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fxmodel.analysis.calibration import ADVICE, FEW, Calibration
from fxmodel.analysis.calibration.readings import RESOLUTION
from fxmodel.analysis.calibration.taps import ENOUGH, NO_TAPS, images
from fxmodel.analysis.units import frequency_unit
from fxmodel.support.plotting import panels
from fxmodel.words.arithmetic import Reals

_DB_A_NEPER = 20 / math.log(10)
_ROWS = 9
_SLIGHT = 1e-7  # an image that is not worth a warning


def report(found: Calibration, rate_hz: float | None) -> dict[str, Any]:
    response, check = found.fit.response, found.check
    cycles = np.linspace(*_span(found), _ROWS)
    gains, phases = _curves(found, cycles)
    skew, spread = _skew(found)
    return {
        "flat": check is None,
        "taps": found.taps.tolist() if found.has_taps else [],
        "skew_samples": skew,
        "skew_ns": rate_hz and skew / rate_hz * 1e9,
        "gain_db": float(response.at(found.band.cycles).real.mean() * _DB_A_NEPER),
        "phase_deg": math.degrees(response.phase),
        "uncertainty": {"skew_samples": spread},
        "band": {
            "cycles": cycles.tolist(),
            "hz": rate_hz and (cycles * rate_hz).tolist(),
            "gain_db": gains[0].tolist(),
            "gain_sigma_db": gains[1].tolist(),
            "phase_deg": phases[0].tolist(),
            "phase_sigma_deg": phases[1].tolist(),
        },
        "rejection_db": {
            "gain_and_phase": _rejection(_expected(NO_TAPS, found)),
            "equalised": _rejection(_expected(found.taps, found)),
        },
        "check": _check(found),
        "frequencies": {
            "used": int(found.fit.trusted.sum()),
            "left_out": int((~found.fit.trusted).sum()),
        },
        "warnings": _warnings(found),
    }


def _expected(taps: Reals, found: Calibration) -> float:
    """The image's mean power over the passband, the fit's own error included."""
    return float(np.add(*images(taps, found.fit, found.band)).mean())


def _span(found: Calibration) -> tuple[float, float]:
    """The passband's distances from 0 Hz. The filters do the same on both sides."""
    distances = np.abs(found.band.cycles)
    return float(distances.min()), float(distances.max())


def _curves(found: Calibration, cycles: Reals) -> tuple[Reals, Reals]:
    """Q against I in dB and in degrees, without the mixer's phase; each with its sigma."""
    response = found.fit.response
    sides = np.concatenate([cycles, -cycles])
    values, errors = response.at(sides), response.errors_at(sides)
    count = len(cycles)
    odd, odd_errors = ((each[:count] - each[count:]).imag / 2 for each in (values, errors))
    gains = values[:count].real, np.linalg.norm(errors[:count].real, axis=1)
    return _DB_A_NEPER * np.stack(gains), np.degrees([odd, np.linalg.norm(odd_errors, axis=1)])


def _skew(found: Calibration) -> tuple[float, float]:
    """The delay of Q that best fits the phase across the passband, and its sigma."""
    response = found.fit.response
    cycles = np.concatenate([found.band.cycles, -found.band.cycles])
    weights = np.tile(1 / (response.variance_at(found.band.cycles) + ENOUGH), 2)
    slope = -weights * cycles / (2 * np.pi * np.sum(weights * cycles**2))
    spread = np.linalg.norm(slope @ response.errors_at(cycles).imag)
    return float(slope @ response.at(cycles).imag), float(spread)


def _check(found: Calibration) -> dict[str, Any] | None:
    check = found.check
    if check is None:
        return None
    powers = {"gain_and_phase": check.flat, "equalised": check.equalised, "floor": check.floor}
    levels = {name: _rejection(power) for name, power in powers.items() if len(check.readings)}
    return {"passed": check.confirmed, "rejection_db": levels}


def _warnings(found: Calibration) -> list[str]:
    fit, band, warnings = found.fit, found.band, []
    read = np.abs(fit.readings.cycles[fit.trusted])
    low, high = _span(found)
    covered = (min(read.max(), high) - max(read.min(), low) + RESOLUTION) / (high - low)
    if found.check and not found.check.confirmed:
        warnings.append(
            "The mismatch seems not to be flat, but the part that was kept back did not confirm "
            "the taps, so none are given. Record for longer."
        )
    if (wild := np.sum(~fit.trusted & band.holds(fit.readings.cycles))) > len(read) / 4:
        warnings.append(
            f"{wild} frequencies disagree with the rest, and were left out. They are probably "
            "spurs or distortion: record with less gain, or at another tuning."
        )
    if fit.excess / 4 > max(_expected(found.taps, found), _SLIGHT):
        warnings.append(
            "The signals do not lie on one smooth response, so the image rejection may stop near "
            f"{_rejection(fit.excess / 4):.0f} dB. The likely cause is distortion: record with "
            "less gain."
        )
    if covered < 0.6:
        warnings.append(
            f"The signals span {max(covered, 0):.0%} of the passband, and the rest is "
            f"extrapolated. {ADVICE}."
        )
    elif len(read) < FEW:
        warnings.append(f"{len(read)} frequencies are too few to expose a wrong one. {ADVICE}.")
    return warnings


def _rejection(power: float) -> float:
    return -10 * math.log10(power)


def figure(found: Calibration, rate_hz: float | None) -> Figure:
    page, (gain, phase, image) = panels(rows=3, size=(8, 2.7))
    scale, unit = frequency_unit(rate_hz)
    low, high = _span(found)
    readings = found.fit.readings.where(found.fit.trusted)
    distances = np.abs(readings.cycles)
    cycles = np.linspace(min(low, distances.min()), max(high, distances.max()), 200)
    odd = np.sign(readings.cycles) * (readings.values.imag - found.fit.response.phase)
    dots = readings.values.real * _DB_A_NEPER, np.degrees(odd)
    for axes, (curve, sigma), measured in zip(
        (gain, phase), _curves(found, cycles), dots, strict=True
    ):
        axes.axvspan(low * scale, high * scale, color="0.94")
        axes.fill_between(cycles * scale, curve - sigma, curve + sigma, alpha=0.25, linewidth=0)
        axes.plot(cycles * scale, curve, label="fit, one sigma")
        axes.set_ylim(axes.get_ylim())  # the weakest signals would set the scale
        axes.plot(distances * scale, measured, ".", color="black", markersize=4, label="measured")
    gain.set_ylabel("Q over I (dB)")
    gain.legend(title="the passband is grey", frameon=False)
    phase.set(ylabel="Q against I (degrees)", xlabel=f"Distance from the centre ({unit})")

    wanted = -found.band.cycles * scale
    flat, doubt = images(NO_TAPS, found.fit, found.band)
    image.plot(wanted, 10 * np.log10(flat + doubt), color="tab:red", label="gain and phase alone")
    if found.has_taps:
        left = images(found.taps, found.fit, found.band)[0] + doubt
        image.plot(wanted, 10 * np.log10(left), label=f"with {len(found.taps)} taps")
    image.plot(wanted, 10 * np.log10(doubt), ":", color="black", label="the fit's uncertainty")
    image.set(ylabel="Expected image (dB)", xlabel=f"Frequency in the passband ({unit})")
    page.legend(
        *image.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return page
