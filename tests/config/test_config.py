import tomllib
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from fxmodel import Config, FxmodelError, load_config, run_float
from fxmodel.config.schema import from_tables
from fxmodel.design.config_file import config_text
from signoff.configurations import random_config

KEYS = [(name, key) for name, section in vars(Config()).items() for key in vars(section)]
SCALARS = st.integers(-3, 40) | st.floats() | st.booleans() | st.text(max_size=5)


def loaded(folder, content):
    path = Path(folder) / "core.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_config(path)


def test_a_key_left_out_keeps_its_default(tmp_path):
    assert loaded(tmp_path, "") == Config()
    assert loaded(tmp_path, "[widths]\ninput = 12") == Config().replace(widths={"input": 12})


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_configuration_loads_as_it_was(seed):
    cfg = random_config(seed)
    assert from_tables(tomllib.loads(config_text(cfg))) == cfg


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_saved_on_windows_loads(tmp_path, encoding):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/training.csv").write_text("1,0\n0,1\n-1,0\n")
    text = '# ±3 dB, 20°\r\n[training]\r\nfile = "data\\training.csv"\r\n'
    cfg = loaded(tmp_path, text.encode(encoding))
    assert cfg.training.samples == ((1, 0), (0, 1), (-1, 0))
    assert cfg.frame.training_length == 3


@pytest.mark.parametrize("written", ["80e6", "80_000_000", '"80M"', '"80 MHz"', '"0.08G"'])
def test_a_rate_may_have_a_prefix(tmp_path, written):
    assert loaded(tmp_path, f"downconverter.rate_hz = {written}").downconverter.rate_hz == 80e6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("widths.inptu = 12", "unknown key 'inptu' in .widths.: did you mean 'input'"),
        ("[width]", "did you mean 'widths'"),
        ("widths = 3", "must be a section"),
        ("widths.input = 40", "widths.input is 40: it must be a whole number from 8 to 18"),
        ("widths.input = true", "whole number"),
        ('estimator.method = "magic"', 'one of "subspace"'),
        ("link.snr_db = nan", "link.snr_db is nan"),
        ("link.snr_db = 3,5", "not valid TOML"),
        ("version = 2", "upgrade fxmodel"),
        ("training.root = 2", "shares no factor"),
        ("training.segments = 3", "does not divide"),
        ("training.taps = 8", "Q has no rows left"),
        ("training.segments = 4\ntraining.slopes = 1", "Q has no rows left"),
        ("training.samples = [[0, 0], [0, 0]]", "all zeros"),
        ("frame.training_length = 3\ntraining.samples = [[1, 0], [0, 1]]", "has 2 samples"),
        ("frame.training_length = 2049", "from 2 to 2048"),
        ('training.file = "absent.csv"', "absent.csv does not exist"),
        ("training.positions = [1, 2]", "2 bins for 8 pilots"),
        ("training.positions = [0, 1, 2, 3, 4, 5, 6, 99]", "reaches bin 99"),
        ("widths.projected = 24\nestimator.memory = 20", "exact up to 63"),
    ],
)
def test_a_mistake_is_named_with_its_fix(tmp_path, text, message):
    with pytest.raises(FxmodelError, match=f"core.toml.*{message}"):
        loaded(tmp_path, text)


@given(st.dictionaries(st.sampled_from(KEYS), SCALARS | st.lists(SCALARS), min_size=1, max_size=2))
@pytest.mark.slow
def test_any_values_give_a_working_configuration_or_a_clear_error(settings):
    tables = {}
    for (section, key), value in settings.items():
        tables.setdefault(section, {})[key] = value
    with TemporaryDirectory() as folder:
        try:
            cfg = loaded(folder, tomli_w.dumps(tables))
        except FxmodelError as error:
            assert "core.toml" in str(error)
        else:
            assert run_float(np.ones(9), np.ones(9), cfg).s_hat.shape == (9,)


@given(st.binary(max_size=40))
def test_any_bytes_give_a_configuration_or_a_clear_error(content):
    with TemporaryDirectory() as folder, suppress(FxmodelError):
        assert isinstance(loaded(folder, content), Config)
