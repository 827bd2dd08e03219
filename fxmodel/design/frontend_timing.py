"""Clock cycles of the down-converter and its blocks. The cocotb tests hold the RTL to every one."""

from fxmodel.design.frontend import Frontend

OSCILLATOR = 6
MIXER = 4
FIR = 5
_QUEUE = 3


def downconverter_latency(frontend: Frontend) -> int:
    """From an ADC sample to the output that is centred on it, at the full input rate."""
    return len(frontend.taps) // 2 + OSCILLATOR + MIXER + FIR + _QUEUE
