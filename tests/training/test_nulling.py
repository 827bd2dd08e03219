import numpy as np
import pytest

from fxmodel import load_config
from fxmodel.design import design_for
from fxmodel.design.summary import summarise
from fxmodel.errors import FxmodelError
from fxmodel.rtl.generated import generated_sources, projection
from fxmodel.training import nulling
from fxmodel.training.nulling import sequence
from tests.helpers import EXAMPLES, config


def q_of(length=8, **training):
    cfg = config(frame={"training_length": length}, training=training)
    return design_for(cfg).table.exact.q, sequence(cfg.frame, cfg.training)


def test_the_papers_q_is_upper_triangular():
    q, training = q_of()
    assert np.allclose(training, np.exp(-1j * np.pi * np.arange(8) ** 2 / 8))
    assert q.shape == (7, 8) and np.allclose(np.tril(q, -1), 0)
    assert np.allclose(q @ training, 0)


@pytest.mark.parametrize(("length", "root"), [(2, 1), (7, 3), (16, 5), (63, 25)])
def test_zadoff_chu_has_no_cyclic_sidelobes(length, root):
    assert np.allclose(np.abs(np.fft.fft(q_of(length, root=root)[1])), np.sqrt(length))


@pytest.mark.parametrize(
    ("training", "rows"),
    [
        ({"segments": 4}, 28),
        ({"slopes": 2}, 29),
        ({"dc": True}, 30),
        ({"taps": 4}, 25),
        ({"taps": 3, "slopes": 1, "dc": True, "segments": 2}, 16),
        ({"slopes": 1, "max_rows": 5}, 5),
    ],
)
def test_q_is_orthonormal_and_nulls_what_such_a_channel_gives(training, rows):
    q, sent = q_of(32, **training)
    rng, taps = np.random.default_rng(0), training.get("taps", 1)
    n, segments = np.arange(32), training.get("segments", 1)
    received = training.get("dc", False) * (0.3 + 0.1j)
    for delay in range(-(taps // 3), taps - taps // 3):
        for power in range(training.get("slopes", 0) + 1):
            gains = np.repeat(rng.normal(size=segments), 32 // segments)
            received = received + gains * (n / 32) ** power * np.roll(sent, delay)
    assert q.shape[0] == rows
    assert np.allclose(q @ q.conj().T, np.eye(rows))
    assert np.abs(q @ received).max() < 1e-9


def test_a_periodic_training_costs_only_its_rank():
    periodic = [(1, 0), (0, 1), (-1, 2), (0.5, 0)] * 8
    assert len(q_of(32, samples=periodic, taps=9)[0]) == (32 - 8) - 4


def test_the_rom_does_not_follow_the_last_bits_of_its_input():
    cfg = load_config(EXAMPLES / "wifi.toml")
    nudged = np.array(cfg.training.samples) * (1 + 2e-16 * np.arange(160)[:, None] % 5e-16)
    tables = (design_for(each).table for each in (cfg, cfg.replace(training={"samples": nudged})))
    first, second = (table.entries for table in tables)
    assert np.array_equal(first, second)


def test_each_rom_bit_deepens_the_null_by_about_6_db():
    narrow, wide = (
        min(
            summarise(config(frame={"training_length": 32}, widths={"rom": bits}))[
                "null_depth_db"
            ].values()
        )
        for bits in (10, 18)
    )
    assert wide - narrow == pytest.approx(48, abs=5)


def test_fewer_rows_cost_fewer_rom_bits_and_cycles():
    full, capped = (
        summarise(config(frame={"training_length": 64}, training={"max_rows": rows}))
        for rows in (None, 16)
    )
    assert (full["rows"], capped["rows"]) == (63, 16)
    assert capped["rom_bits"] < full["rom_bits"] / 4
    assert capped["cycles_a_frame"] < full["cycles_a_frame"] / 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("length", "training"), [(640, {"taps": 16, "slopes": 4, "dc": True}), (2048, {"slopes": 1})]
)
def test_a_long_training_gets_every_row_and_nulls_its_basis(length, training):
    cfg = config(frame={"training_length": length}, training=training)
    exact = nulling.nulling(cfg.frame, cfg.training)
    used = np.count_nonzero(exact.basis.any(axis=0))
    assert used - len(exact.basis) <= len(exact.q) < used
    assert np.abs(exact.basis @ exact.q.T).max() < 1e-5
    assert np.allclose(exact.q[::40] @ exact.q.conj().T, np.eye(len(exact.q))[::40])


def test_the_quick_rows_of_a_long_segment_are_those_of_the_direct_way(monkeypatch):
    cfg = config(frame={"training_length": 40}, training={"taps": 2, "dc": True})
    direct = nulling.nulling(cfg.frame, cfg.training).q
    monkeypatch.setattr(nulling, "_LONGEST_DIRECT", 0)
    assert np.allclose(nulling.nulling.__wrapped__(cfg.frame, cfg.training).q, direct)


def test_a_rom_too_large_for_an_fpga_is_refused_with_its_cure(monkeypatch):
    monkeypatch.setattr(projection, "MAX_ROM_BITS", 1000)
    with pytest.raises(FxmodelError, match=r"7 rows need a ROM .* training\.max_rows"):
        generated_sources(config())
