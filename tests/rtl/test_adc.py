"""The top level for a real ADC, with unrelated clocks."""

import json
from collections import defaultdict
from fnmatch import fnmatch
from itertools import pairwise

import numpy as np
import pytest

import fxmodel
from fxmodel.design import design_for
from fxmodel.design.promise import promise_for
from fxmodel.rtl.crossings import CROSSINGS
from fxmodel.rtl.sources import rtl_sources
from fxmodel.rtl.synthesis import run_yowasp
from fxmodel.support.files import write_files
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import byte_field, pack, unpack
from tests.helpers import NU, config
from tests.rtl.benches import SHORT_FILTER, Bench

pytestmark = pytest.mark.slow

ENDS = config(downconverter=SHORT_FILTER)
PASSES = config("weighted", downconverter=SHORT_FILTER, frame={"tlast": "pass"})
SHARED = PASSES.replace(hardware={"clocks_per_sample": 3})
PACKET = 100


class Played:
    """A tone on the image, through the bench. Clocks are given by their half periods."""

    def __init__(self, cfg, folder, count, **settings):
        self.cfg, index = cfg, np.arange(count)
        noise = np.random.default_rng(1).normal(0, 1e-4, (count, 2)) @ [1, 1j]
        tone = 0.4 * np.exp(-2j * np.pi * (1.9 / 8 + 0.011) * index) + noise
        self.adc = np.round(((1 - NU.conjugate()) * tone + NU * tone.conj()) * 2**15) / 2**15
        self.markers = index % (2 * cfg.frame.length) == 0
        self.lasts = (index + 1) % (PACKET if cfg.frame.tlast == "pass" else count) == 0
        rows = zip(*(self.adc.view(float).reshape(-1, 2).T * 2**15), self.markers, self.lasts)  # noqa: B905
        words = (pack(row, [Format(16), Format(16), Format(1), Format(1)]) for row in rows)
        (folder / "adc.hex").write_text("".join(f"{word:x}\n" for word in words))
        self.log = defaultdict(list)
        for name, value in Bench("adc_bench", cfg, folder).run(**settings):
            self.log[name].append(int(value))
        self.kept = np.array(self.log["kept"])
        self.before_gaps = np.flatnonzero(np.diff(self.kept, append=count) > 1)

    def check_outputs(self):
        """They are the model's for the samples kept, with a tlast before each gap."""
        receiver, word = fxmodel.Receiver(self.cfg), design_for(self.cfg).formats.output
        adc, markers = self.adc[self.kept], self.markers[self.kept]
        lasts = np.union1d(np.flatnonzero(self.lasts[self.kept]), self.before_gaps)
        ends = self.cfg.frame.tlast == "end"
        results = [
            receiver.push(adc[first:stop], markers=markers[first:stop], last=ends)
            for first, stop in pairwise([0, *(lasts + 1)])
        ]
        fields = [byte_field(word), byte_field(word), Format(1), Format(1)]
        i, q, _, tlast = np.transpose([unpack(each, fields) for each in self.log["out"]])
        assert np.array_equal((i + 1j * q) * word.step, np.hstack([r.s_hat for r in results]))
        places = np.cumsum([len(r.s_hat) for r in results]) - 1 if ends else (lasts + 1) // 2
        assert np.flatnonzero(tlast).tolist() == sorted(set(places[places < len(tlast)]))
        return results


@pytest.mark.parametrize(
    ("cfg", "half", "adc_half", "every"),
    [(ENDS, 1000, 1001, 1), (PASSES, 1000, 337, 3), (SHARED, 1000, 3001, 1)],
    ids=["just under the rate", "a faster ADC clock", "a slower one"],
)
def test_nothing_is_lost_in_the_longest_stall(cfg, half, adc_half, every, tmp_path, icarus):
    stall, count = promise_for(cfg).adc_stall, 700
    start = count * cfg.hardware.clocks_per_sample * 3 // 5  # so the second stall is too late
    clocks = {"half": half, "adc_half": adc_half, "every": every}
    played = Played(cfg, tmp_path, count, **clocks, start=start, stall=stall)
    assert (played.log["flag"], played.log["lost"], len(played.kept)) == ([0, 0], [0, 0], count)
    played.check_outputs()


@pytest.mark.parametrize("cfg", [ENDS, PASSES], ids=["end", "pass"])
def test_each_long_stall_makes_one_gap_and_the_receiver_recovers(cfg, tmp_path, icarus):
    stall = 2 * promise_for(cfg).adc_stall
    count = (2 * stall + 1900) // PACKET * PACKET
    played = Played(cfg, tmp_path, count, half=1000, adc_half=1001, every=1, start=600, stall=stall)
    assert len(played.before_gaps) == 2
    assert (played.log["flag"], played.log["lost"]) == ([1, 0], [count - len(played.kept)] * 2)
    nu = np.hstack([each.nu for each in played.check_outputs()])
    assert abs(nu[-1] - NU) < abs(NU) / 30


def test_an_adc_over_the_rate_is_counted(tmp_path, icarus):
    played = Played(SHARED, tmp_path, 800, half=1000, adc_half=777, every=1, start=9, stall=0)
    assert played.log["lost"][0] == 800 - len(played.kept) > 400
    assert played.log["flag"] == [1, 0]


@pytest.mark.xdist_group("yosys")
def test_the_constraints_name_every_path_between_the_clocks(tmp_path):
    top = "fxmodel_adc_input"
    script = f"read_verilog -sv -defer {' '.join(write_files(rtl_sources(PASSES), tmp_path))}; "
    script += f"hierarchy -top {top}; proc; flatten; memory_map; opt_clean; write_json net.json"
    run_yowasp("yosys", ["-q", "-p", script], tmp_path)
    module = json.loads((tmp_path / "net.json").read_text())["modules"][top]
    clocks = {
        module["ports"][port]["bits"][0]: name
        for port, name in (("adc_clk", "adc_clock"), ("clk", "fabric_clock"))
    }

    def bits(cell, direction):
        ports = (port for port, way in cell["port_directions"].items() if way == direction)
        return {bit for port in ports if port != "CLK" for bit in cell["connections"][port]}

    def clock(cell):
        return clocks.get(cell["connections"].get("CLK", [None])[0])

    drivers = {bit: cell for cell in module["cells"].values() for bit in bits(cell, "output")}

    def launchers(cell):
        sources = {id(drivers[b]): drivers[b] for b in bits(cell, "input") if b in drivers}.values()
        return {c for each in sources for c in ([clock(each)] if clock(each) else launchers(each))}

    used = set()
    for cell in filter(clock, module["cells"].values()):
        for source in launchers(cell) - {clock(cell)}:
            held = bits(cell, "output")
            names = [name for name, net in module["netnames"].items() if held & set(net["bits"])]
            covering = {
                each
                for each in CROSSINGS
                if each.clock == source
                and any(fnmatch(f"u_adc_input.{name}", each.cells) for name in names)
            }
            assert covering, f"no constraint on the path from {source} to {names}"
            used |= covering
    assert used == set(CROSSINGS)
