"""Small configurations that hold all of the RTL between them, the quickest to simulate first."""

from fxmodel.config import Config

_SMALL = Config().replace(
    frame={"training_length": 4, "data_length": 12}, estimator={"memory": 3}, link={"frames": 4}
)
_NARROW = {"input": 8, "moments": 12, "root": 14, "reciprocal": 13, "coefficients": 8}
_IF = {"rate_hz": 1e6, "if_hz": 0.23e6, "passband": 0.4, "stopband_db": 40}
_WHOLE = _IF | {"dc_block": True, "stages": "auto"}

MODES = {
    "subspace": _SMALL,
    # Here the output widens where it would round, and the normaliser sets the period.
    "least-squares": _SMALL.replace(
        estimator={"method": "least-squares", "memory": 1},
        frame={"training_length": 5},
        widths=_NARROW,
        hardware={"clocks_per_sample": 2, "lanes": 2},
    ),
    "blind": _SMALL.replace(estimator={"method": "blind"}, downconverter=_IF | {"decimate": 3}),
    "combined": _SMALL.replace(
        estimator={"method": "combined", "block": 16},
        frame={"data_length": 28},
        downconverter=_WHOLE | {"decimate": 4},
        equaliser={"taps": [0.03, -0.11, 0.98, 0.12, -0.05]},
        widths={"adc": 12},
    ),
    "weighted": _SMALL.replace(
        estimator={"method": "weighted", "block": 8, "memory": 2},
        downconverter=_WHOLE | {"decimate": 6},
        equaliser={"taps": [-0.07, 1.02, 0.09]},
        widths={"adc": 10, "input": 12},
        hardware={"clocks_per_sample": 3},
    ),
}
