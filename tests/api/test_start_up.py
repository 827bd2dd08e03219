"""What a receiver loads before its first sample."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.signal

from fxmodel.support import remez


@pytest.mark.parametrize("moved", [False, True])
def test_remez_gives_scipys_own_taps(moved, monkeypatch):
    if moved:
        monkeypatch.setattr(remez, "_extension", object)
    for design in [(47, [0, 0.1, 0.16, 0.5], [1, 0]), (12, [0, 0.31], [0.5])]:
        taps = scipy.signal.remez(*design, fs=1, grid_density=40)
        np.testing.assert_array_equal(remez.remez(*design, 40), taps)


@pytest.mark.slow
def test_designing_a_cascade_loads_nothing_heavy_and_leaves_scipy_whole():
    program = """
import sys, fxmodel
receiver = dict(rate_hz=8, if_hz=1, decimate=4, stages="auto")
fxmodel.Receiver(fxmodel.Config().replace(downconverter=receiver)).push([0] * 1000)
assert not {"scipy.signal", "numba", "matplotlib"} & set(sys.modules)
import scipy.signal
assert len(scipy.signal.remez(11, [0, 0.1, 0.2, 0.5], [1, 0])) == 11
"""
    subprocess.run([sys.executable, "-c", program], check=True)
