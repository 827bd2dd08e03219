import os
import sys

import pytest

from fxmodel.rtl.tools import run_tool

# Its child leaves the group, as SymbiYosys's solvers do, and is stopped only on request.
PARENT = """
import pathlib, signal, subprocess
child = subprocess.Popen(["sleep", "60"], start_new_session=True)
signal.signal(signal.SIGTERM, lambda *_: child.kill())
pathlib.Path("pid").write_text(str(child.pid))
child.wait()
"""
DEAF = """
import os, pathlib, signal, time
signal.signal(signal.SIGTERM, signal.SIG_IGN)
pathlib.Path("pid").write_text(str(os.getpid()))
time.sleep(3600)
"""


@pytest.mark.slow
@pytest.mark.parametrize("tool", [PARENT, DEAF], ids=["with a child of its own", "deaf"])
def test_a_stopped_tool_leaves_nothing_running(tmp_path, tool):
    pid = tmp_path / "pid"

    def once_started():
        return "enough" if pid.exists() and pid.read_text() else None

    ended = run_tool([sys.executable, "-c", tool], tmp_path, os.environ, watch=once_started)
    assert ended == (False, "error: enough\n")
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid.read_text()), 0)
