"""The mismatch that the core corrects from reset."""

import numpy as np
import pytest

import fxmodel
from fxmodel.design import design_for
from fxmodel.design.start import start_codes
from fxmodel.design.summary import identifier
from fxmodel.rtl.export import export
from fxmodel.rtl.tools import run_tool, tool_environment
from tests.helpers import config


def starting(cfg, gain_db=1.5, phase_deg=-7):
    return cfg.replace(estimator={"start_gain_db": gain_db, "start_phase_deg": phase_deg})


@pytest.mark.parametrize("run", [fxmodel.run_fixed, fxmodel.run_float])
@pytest.mark.parametrize("method", ["subspace", "weighted"])
def test_samples_before_the_first_estimate_are_corrected(run, method):
    wanted, blocker = np.random.default_rng(1).uniform(-0.2, 0.2, (2, 24, 2)) @ [1, 1j]
    nu = (1 - 10 ** (1.5 / 20) * np.exp(-1j * np.deg2rad(-7))) / 2
    d = (1 - nu.conjugate()) * wanted + nu * blocker.conj()
    g = (1 - nu.conjugate()) * blocker + nu * wanted.conj()
    corrected = run(d, g, starting(config(method)), markers=[]).s_hat
    assert np.abs(corrected - wanted).max() < 1e-4 < 1e-2 < np.abs(d - wanted).max()


def test_every_allowed_start_fits_the_narrowest_coefficients():
    cfg = config(widths={"coefficients": 8})
    for corner in ((gain, phase) for gain in (-4.5, 5.5) for phase in (-27, 27)):
        assert max(map(abs, start_codes(design_for(starting(cfg, *corner))))) < 128
    assert identifier(starting(cfg)) != identifier(cfg)


@pytest.mark.slow
def test_the_exported_core_starts_there_too(tmp_path, icarus):
    export(starting(config("blind", memory=1, link={"frames": 2})), "rx", 1, tmp_path)
    passed, log = run_tool([tmp_path / "run.sh"], tmp_path, tool_environment())
    assert passed and "PASS" in log, log
