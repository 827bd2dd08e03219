import socket
import tracemalloc

import pytest

from fxmodel.fixed import speed
from fxmodel.studies import workers
from tests.helpers import compared, config

SWEEP = ("compare", "--sir-in", 0, -30, "--trials", 1100)


@pytest.mark.slow
def test_any_number_of_workers_and_a_cluster_give_the_same_result(cli):
    from distributed import LocalCluster

    alone = cli.json(*SWEEP, "--jobs", 1)
    assert cli.json(*SWEEP, "--jobs", 3) == alone
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        assert cli.json(*SWEEP, "--scheduler", cluster.scheduler_address) == alone
        assert cluster.scheduler.n_tasks == 6


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_one_message(cli, monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 1)
    with socket.socket() as reserved:  # bound here but not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "no Dask scheduler" in cli.refusal(*SWEEP, "--scheduler", address)


@pytest.mark.slow
def test_ten_times_the_trials_take_no_more_memory(monkeypatch):
    # Or else the longest run alone would load Numba, and its peak would count the import.
    monkeypatch.setattr(speed, "LONG_INPUT", 1)
    peaks = []
    for trials in (2, 1000, 10_000):  # the first run imports and fills the caches
        tracemalloc.start()
        compared(config(), trials, fixed=True)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.05 * peaks[1]
