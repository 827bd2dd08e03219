"""Plain testbenches on Icarus, for runs too long for cocotb."""

from pathlib import Path

from fxmodel.rtl.sources import rtl_sources
from fxmodel.rtl.tools import run_tool, tool_environment
from fxmodel.support.files import write_files

SHORT_FILTER = {"rate_hz": 8, "if_hz": 1.9, "decimate": 2, "passband": 0.2, "stopband_db": 40}


class Bench:
    """NAME.sv, beside this file, built once."""

    def __init__(self, name, cfg, folder, **macros):
        self.folder = folder
        files = [*write_files(rtl_sources(cfg), folder), Path(__file__).with_name(f"{name}.sv")]
        defined = (f"-D{macro}={value}" for macro, value in macros.items())
        self._tool("iverilog", "-g2012", "-s", name, *defined, *files)

    def run(self, **settings):
        """The words of each line that it prints."""
        log = self._tool("vvp", "-n", "a.out", *(f"+{key}={n}" for key, n in settings.items()))
        return [line.split() for line in log.splitlines() if "$finish" not in line]

    def _tool(self, *command):
        passed, log = run_tool(command, self.folder, tool_environment(), 300)
        assert passed, log
        return log
