import json
import os
from typing import NamedTuple

import pytest
from hypothesis import settings

from fxmodel import FxmodelError
from fxmodel.cli.main import main
from fxmodel.rtl.tools import SIMULATORS, simulator_environment

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


class Command:
    """The fxmodel command, run in this process and in the test's own folder."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments):
        status = main([str(each) for each in arguments])
        return Finished(status, *self._capsys.readouterr())

    def json(self, *arguments, status=0):
        finished = self(*arguments, "--json")
        assert finished.status == status, finished.err + finished.out
        return json.loads(finished.out)

    def refusal(self, *arguments):
        """The one line of a run that must exit with 2."""
        finished = self(*arguments)
        assert (finished.status, finished.out) == (2, "")
        (line,) = [line for line in finished.err.splitlines() if line.startswith("fxmodel: error")]
        return line


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)


@pytest.fixture
def no_plots(monkeypatch):
    """For tests of `correct` that look at its numbers alone."""
    monkeypatch.setattr("fxmodel.analysis.correction._plot", lambda *_: None)


def _available(simulator):
    try:
        simulator_environment(simulator)
    except FxmodelError as error:
        (pytest.fail if os.environ.get("FXMODEL_REQUIRE_TOOLS") else pytest.skip)(str(error))
    return simulator


@pytest.fixture(params=SIMULATORS)
def simulator(request):
    return _available(request.param)


@pytest.fixture
def icarus():
    return _available("icarus")


@pytest.fixture
def verilator():
    return _available("verilator")
