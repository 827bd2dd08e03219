"""The baseline: a SciPy script that only mixes and decimates both bands of a cs16 file."""

import sys

import numpy as np
from scipy.signal import resample_poly

DECIMATE, RATE_HZ, IF_HZ = 4, 80e6, 17e6
_CHUNK = 1 << 18  # quicker than one piece. Its seams are left wrong, which favours it.


def carrier(first: int, count: int) -> np.ndarray:
    return np.exp(2j * np.pi * IF_HZ / RATE_HZ * np.arange(first, first + count))


def main() -> None:
    first = 0
    while raw := sys.stdin.buffer.read(4 * _CHUNK):
        adc = np.frombuffer(raw, "<i2").astype(float).view(complex)
        turn, first = carrier(first, len(adc)), first + len(adc)
        for mixed in (turn.conj(), turn):
            resample_poly(adc * mixed, 1, DECIMATE)


if __name__ == "__main__":
    main()
