"""Small configurations that hold all of the RTL between them."""

from fxmodel.config import Config

_SMALL = Config().replace(
    frame={"training_length": 4, "data_length": 12}, estimator={"memory": 3}, link={"frames": 4}
)
_NARROW = {"input": 8, "moments": 12, "root": 14, "reciprocal": 13, "coefficients": 8}
_IF = {"rate_hz": 1e6, "if_hz": 0.23e6, "passband": 0.4, "stopband_db": 40}
_CASCADE = _IF | {"stages": "auto"}
_TRACKING = _SMALL.replace(
    estimator={"method": "weighted", "track": True, "block": 16, "memory": 6},
    downconverter=_CASCADE | {"decimate": 2, "dc_block": True, "dc_memory": 5},
    widths={"adc": 12, "input": 14, "weight": 20, "moments": 14, "root": 14, "reciprocal": 14},
    hardware={"clocks_per_sample": 2},
)

# Mutation tries them in this order, so the slowest to simulate come last.
MODES = {
    "subspace": _SMALL,
    "weighted": _SMALL.replace(
        estimator={"method": "weighted", "block": 8, "memory": 2},
        downconverter=_CASCADE | {"decimate": 6, "passband": 0.7},
        equaliser={"taps": [-0.07, 1.02, 0.09]},
        widths={"adc": 10, "input": 12},
        hardware={"clocks_per_sample": 2},
    ),
    "blind": _SMALL.replace(estimator={"method": "blind"}, downconverter=_IF | {"decimate": 3}),
    # Here the output widens where it would round, and the normaliser sets the period.
    "least-squares": _SMALL.replace(
        estimator={"method": "least-squares", "memory": 1},
        frame={"training_length": 5},
        downconverter=_IF | {"decimate": 2, "passband": 0.8, "dc_block": True},
        widths=_NARROW,
        hardware={"clocks_per_sample": 8},
    ),
    # The oscillator's tag waits one clock, and a carrier that repeats leaves its RAM to the filter.
    "shared": _SMALL.replace(
        downconverter=_IF | {"decimate": 2, "if_hz": 0.25e6, "passband": 0.8},
        hardware={"clocks_per_sample": 13},
    ),
    "combined": _SMALL.replace(
        estimator={"method": "combined", "memory": 2},
        frame={"data_length": 48},
        downconverter=_CASCADE | {"decimate": 4, "passband": 0.6, "dc_block": True, "dc_memory": 9},
        equaliser={"taps": [0.03, -0.11, 0.98, 0.12, -0.05]},
        widths={"adc": 12},
        hardware={"lanes": 2},
    ),
    "tracking": _TRACKING,
    "tracking with trainings": _SMALL.replace(
        estimator={"method": "combined", "track": True, "memory": 4},
        frame={"data_length": 48},
        hardware={"clocks_per_sample": 2},
    ),
    "whole band": _SMALL.replace(
        estimator={"method": "blind"},
        frame={"data_length": 252},
        downconverter={"if_hz": 0, "dc_block": True, "dc_memory": 7},
        widths={"adc": 8},
    ),
    # The output is narrower than the input, and the half-band's centre waits one clock.
    "one band, filtered": _SMALL.replace(
        estimator={"method": "blind"},
        downconverter=_CASCADE | {"if_hz": 0, "decimate": 2},
        widths={"adc": 12, "oscillator": 12, "input": 9, "output": 8},
        hardware={"clocks_per_sample": 4},
    ),
    # Blocks queue behind a slow Q, and reach the moments while the normaliser is still at work.
    "queued": _SMALL.replace(
        estimator={"method": "combined", "memory": 12},
        frame={"training_length": 10, "data_length": 70},
    ),
    # The slow work shares one datapath, and a packet's edge changes nothing.
    "live": _TRACKING.replace(
        frame={"tlast": "pass"},
        estimator={"block": 32, "memory": 7, "start_gain_db": 1, "start_phase_deg": -2},
        downconverter={"if_hz": 0.125e6},  # a carrier that repeats
        widths={"input": 16},  # sums so wide that they are scanned
        hardware={"clocks_per_sample": 8},
    ),
}
