"""Handy units for the reports and their plots."""


def frequency_unit(rate_hz: float | None) -> tuple[float, str]:
    """What turns cycles a sample into a handy unit, and its name."""
    if rate_hz is None:
        return 1.0, "cycles a sample"
    return (rate_hz / 1e6, "MHz") if rate_hz >= 2e6 else (rate_hz / 1e3, "kHz")
