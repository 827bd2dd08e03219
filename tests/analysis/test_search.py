"""Finding trainings: at any offset, and nothing that only looks like one."""

import numpy as np
import pytest

from fxmodel.analysis.search import locate
from fxmodel.errors import FxmodelError
from tests.radios import RADIOS, RATE, Radio, chirp, received, source_of, spread
from tests.signals import mismatched, noise

ADDRESS = RADIOS["access address"]


@pytest.fixture
def search(tmp_path):
    def run(radio, q=None, max_offset_hz=None, **scene):
        signal, starts = received(radio, **scene)
        source = source_of(signal, radio.config(**q or {}), tmp_path)
        return locate(source, None, max_offset_hz), starts

    return run


def assert_in_place(located, starts, spoilt=0):
    """A blocker that starts or stops inside a training clicks, and may spoil it."""
    apart = np.abs(np.subtract.outer(located.starts, starts))
    assert apart.min(axis=1).max() <= 1
    assert len(starts) - spoilt <= len(located.starts) <= len(starts)


def warns(located, words):
    return any(words in warning for warning in located.warnings)


@pytest.mark.parametrize("name", [name for name in RADIOS if name not in ("0101 alone", "long")])
def test_every_radio_is_found_at_every_offset(search, name):
    offsets = np.linspace(-0.115, 0.115, 10)
    located, starts = search(RADIOS[name], bursts=10, offset=offsets)
    assert_in_place(located, starts)
    assert located.offsets_hz == pytest.approx(offsets * RATE, abs=1500)


@pytest.mark.slow
def test_a_training_of_2048_is_found_under_the_noise(search):
    q = {"segments": 64, "max_rows": 64}
    located, starts = search(RADIOS["long"], q, bursts=3, gap=0.2, offset=0.1, snr_db=-10)
    assert_in_place(located, starts)


def test_a_payload_that_holds_most_of_the_training_is_no_frame(tmp_path):
    decoys = [5, 3, 0, 0, 7, 2, 9, 4, 1, 0, 7, 10, 6, 3]
    sent = Radio(spread, 16, [0, 0, 7, 10, *decoys * 3], 2, lead=[0] * 6)
    signal, starts = received(sent, bursts=4, offset=0.02, gap=0.2)
    assert_in_place(locate(source_of(signal, RADIOS["spread"].config(), tmp_path)), starts)


@pytest.mark.slow
def test_nor_is_half_of_it_in_noise(search):
    assert_in_place(*search(RADIOS["spread"], bursts=10, snr_db=3, gap=0.2))


def test_a_long_preamble_is_one_frame_and_a_warning(search):
    located, starts = search(RADIOS["0101 alone"], bursts=8, offset=0.03)
    assert len(located.starts) == 8
    assert np.all((located.starts <= starts + 1) & (located.starts >= starts - 65 * 4))
    assert warns(located, "repeats itself")


def test_a_delay_in_a_chirp_is_not_taken_for_an_offset(search):
    assert_in_place(*search(chirp(63), snr_db=7, offset=0.002))


def test_the_blockers_own_training_is_no_frame(tmp_path):
    # A real training is its own mirror image, and skew leaves a leak that no coefficient removes.
    radio = RADIOS["BPSK header"]
    signal, starts = received(radio, bursts=8, blocker_db=30, snr_db=50, late=0.05, gap=3)
    assert_in_place(locate(source_of(signal, radio.config(), tmp_path)), starts, spoilt=1)


def test_levels_may_differ_by_40_db(search):
    assert_in_place(*search(ADDRESS, spread_db=20, snr_db=40, blocker_db=-10, offset=0.05))


def test_a_railed_start_and_a_mute_hide_no_training(tmp_path):
    signal, starts = received(ADDRESS, blocker_db=25)
    signal = np.concatenate([np.full(400, 1 + 1j), np.zeros(3604), signal, np.zeros(4000)])
    assert_in_place(locate(source_of(signal, ADDRESS.config(), tmp_path)), starts + 1001, spoilt=1)


def test_max_offset_widens_and_narrows_the_search(search):
    assert_in_place(*search(ADDRESS, max_offset_hz=300e3, offset=0.2, bursts=6))
    for offset, max_offset_hz in ((0.2, None), (0.05, 10e3)):
        with pytest.raises(FxmodelError, match=r"no training found.*--max-offset"):
            search(ADDRESS, max_offset_hz=max_offset_hz, offset=offset, bursts=6)
    with pytest.raises(FxmodelError, match="half the rate"):
        search(ADDRESS, max_offset_hz=600e3, bursts=2)


def test_with_no_rate_only_the_default_reach_works(tmp_path):
    rng = np.random.default_rng(0)
    air = 0.05 * noise(rng, 3000)
    air[1000:1080] += ADDRESS.training * np.exp(0.2j * np.pi * np.arange(80))
    cfg = ADDRESS.config().replace(downconverter={"rate_hz": None, "if_hz": 0, "decimate": 1})
    source = source_of(mismatched(air), cfg, tmp_path)
    located = locate(source)
    assert list(located.starts) == [1000] and located.offsets_hz is None
    assert warns(located, "of the training's rate")
    with pytest.raises(FxmodelError, match="give --rate"):
        locate(source, None, 1e3)


@pytest.mark.slow
def test_only_a_doubtful_result_has_a_warning(search):
    wide = {"slopes": 3, "taps": 3}
    assert search(ADDRESS, wide, offset=0.005)[0].warnings == ()
    assert warns(search(ADDRESS, offset=0.005)[0], "Q cannot null the carrier offset of 5,")
    at_the_edge, _ = search(ADDRESS, wide, max_offset_hz=4e3, offset=0.005)
    assert warns(at_the_edge, "edge of the search")


def test_half_of_a_training_is_doubted(tmp_path):
    other = Radio(spread, 16, [0, 0, 3, 12], 4)
    source = source_of(received(other, bursts=6)[0], RADIOS["spread"].config(), tmp_path)
    assert warns(locate(source), "fits only parts")


def test_combined_goes_on_without_a_training(tmp_path):
    cfg = ADDRESS.config().replace(estimator={"method": "combined"})
    located = locate(source_of(received(RADIOS["BPSK header"])[0], cfg, tmp_path))
    assert not len(located.starts) and warns(located, "No training was found")
