"""Faults planted at the ports of our own top levels, found through --hdl and through --as."""

import shutil
from pathlib import Path

import pytest

from fxmodel.rtl.ports import ports_of
from fxmodel.rtl.sources import HDL, rtl_sources
from fxmodel.support.files import write_files
from fxmodel.vectors.store import make_vectors
from fxmodel.verification.verify import Options, verify
from tests.helpers import config, saved
from tests.verification.own_modules import CORE, RECEIVER

pytestmark = pytest.mark.slow

_FAST = {"widths": vars(CORE.widths), "frame": {"training_length": 4, "data_length": 26}}
FRAMES = config(memory=1, link={"frames": 4}, **_FAST)
BLOCKS = config(
    "weighted", memory=2, block=16, link={"frames": 4}, hardware={"clocks_per_sample": 2},
    downconverter=vars(RECEIVER.downconverter), **_FAST,
)  # fmt: skip
_RARELY = "logic [9:0] n = 0; always @(posedge clk) n <= rst ? 0 : n + 1; wire go = n != 500;"
_THIRD = "logic [1:0] n; wire go = n == 2; always @(posedge clk) n <= rst || go ? 0 : n + 1;"
_GATED = {"s_axis_tvalid": "s_axis_tvalid && go", "s_axis_tready": "x_s_axis_tready && go"}
_HELD_ADDRESS = """
logic full = 0; logic [7:0] address;
always @(posedge clk) begin
  if (x_s_axil_awready) full <= 0;
  if (s_axil_awvalid && s_axil_awready) {full, address} <= {1'b1, 8'(s_axil_awaddr)};
end"""
_LAST_SEEN = (
    "logic seen; always @(posedge clk) seen <= !rst && (s_axis_tvalid ? "
    "seen && !s_axis_tready : seen || s_axis_tlast);"
)
# The top level, words of the failure, what each port is given in place of the right signal
# (x_ names the inner module's outputs), and any other lines.
FAULTS = {
    "slower than its rate": ("receiver", "does not keep the rate", _GATED, _THIRD),
    "wstrb tied high": ("core_axil", "reads", {"s_axil_wstrb": "4'hf"}),
    "tlast obeyed while idle": ("core", "", {"s_axis_tlast": "s_axis_tlast || seen"}, _LAST_SEEN),
    "valid waits for ready": (
        "core", "must not wait for tready", {"m_axis_tvalid": "x_m_axis_tvalid && m_axis_tready"},
    ),
    "a write outlives a reset": (
        "core_axil", "after a reset",
        {"s_axil_awvalid": "full", "s_axil_awaddr": "address", "s_axil_awready": "!full && !rst"},
        _HELD_ADDRESS,
    ),
    "clipping unwired": ("receiver_axil", "", {}),
}  # fmt: skip
OTHER_FAULTS = {
    "tdata obeyed while idle": (
        "core",
        "is",
        {"s_axis_tdata": "s_axis_tdata ^ odd"},
        "logic odd; always @(posedge clk) if (rst || s_axis_tready) "
        "odd <= !rst && !s_axis_tvalid && s_axis_tdata[0];",
    ),
    "padding obeyed": ("core", "is", {"s_axis_tdata": "s_axis_tdata ^ s_axis_tdata[15]"}),
    "no sign extension": ("core", "re (s16/11) is", {"m_axis_tdata": "x_m_axis_tdata & ~32'h8000"}),
    "tuser lost": ("receiver_axil", "marker is 0", {"m_axis_tuser": "0"}),
    "tlast lost": ("core_axil", "last is 0", {"m_axis_tlast": "0"}),
    "unstable in a stall": (
        "receiver",
        "changed during a stall",
        {"m_axis_tuser": "x_m_axis_tuser && m_axis_tready"},
    ),
    "a rare stall": ("core", "does not keep the rate", _GATED, _RARELY),
    "a reset that waits for the sink": ("core", "", {"rst": "rst && m_axis_tready"}),
    "flags swapped": ("receiver", "is", {"low_energy": "x_out_of_range"}),
    "cut_short unwired": ("core", "cut_short is 0", {"cut_short": "0"}),
    "a flag that does not hold": (
        "core",
        "held status",
        {"low_energy": "x_low_energy && x_estimate_valid"},
    ),
    **{
        f"{counter} unwired": (top, counter, {counter: "0"})
        for top, counter in (
            ("core", "projection_saturations"),
            ("receiver", "output_saturations"),
            ("receiver", "filter_saturations"),
        )
    },
    "W taken only after AW": (
        "core_axil",
        "",
        {"s_axil_wvalid": "s_axil_wvalid && (s_axil_awvalid || !x_s_axil_awready)"},
    ),
    "an address bit ignored": (
        "receiver_axil",
        "reads",
        {"s_axil_awaddr": "s_axil_awaddr & 8'h7f"},
    ),
    "bready ignored": ("core_axil", "fell before", {"s_axil_bready": "1"}),
    "rvalid waits for rready": (
        "core_axil",
        "no s_axil_rvalid",
        {"s_axil_rvalid": "x_s_axil_rvalid && s_axil_rready"},
    ),
    "an error response": ("core_axil", "not OKAY", {"s_axil_bresp": "2"}),
    "prot obeyed": (
        "core_axil",
        "reads",
        {"s_axil_wstrb": "s_axil_awprot == 5 ? 0 : s_axil_wstrb"},
    ),
}
_SLICES = """
wire [100:0] in[0:3], out[0:3]; wire [3:0] in_ready, out_ready;
assign in[0] = {s_axis_tdata, s_axis_tlast, s_axis_tuser, s_axis_tvalid};
assign out[0] = {x_m_axis_tdata, x_m_axis_tlast, x_m_axis_tuser, x_m_axis_tvalid};
assign {in_ready[3], out_ready[3]} = {x_s_axis_tready, m_axis_tready};
for (genvar n = 0; n < 3; n++) begin
  logic [100:0] a, b;
  assign {in[n+1], out[n+1]} = {a, b};
  assign {in_ready[n], out_ready[n]} = {!a[0] || in_ready[n+1], !b[0] || out_ready[n+1]};
  always @(posedge clk) begin
    if (in_ready[n]) a <= in[n];
    if (out_ready[n]) b <= out[n];
    if (rst) {a, b} <= 0;
  end
end"""
_THROUGH_SLICES = {"s_axis_tready": "in_ready[0]", "m_axis_tready": "out_ready[0]"} | {
    f"{bus}_t{signal}": f"{chain}[3][{bits}]"
    for bus, chain in (("s_axis", "in"), ("m_axis", "out"))
    for signal, bits in (("valid", 0), ("user", 1), ("last", 2), ("data", "100:3"))
}


def wrapped(part, changes, lines=""):
    """A configuration, and a copy of hdl/ whose top level is ours inside a wrapper."""
    cfg, top = BLOCKS if part.startswith("receiver") else FRAMES, f"fxmodel_{part}"
    ports = ports_of(top, rtl_sources(cfg))
    outputs = [port for port in ports if port.direction == "output"]
    given = {port.name: changes.get(port.name, port.name) for port in ports}
    given |= {port.name: f"x_{port.name}" for port in outputs}
    wrapper = [
        f"module {top} (",
        ", ".join(f"{port.direction} wire [{port.bits - 1}:0] {port.name}" for port in ports),
        ");",
        *(f"wire [{port.bits - 1}:0] x_{port.name};" for port in outputs),
        lines,
        *(f"assign {port.name} = {changes.get(port.name, given[port.name])};" for port in outputs),
        f"inner u ({', '.join(f'.{name}({signal})' for name, signal in given.items())});",
        "endmodule\n",
    ]
    path = shutil.copytree(HDL, Path("hdl")) / f"{top}.sv"
    text = path.read_text().replace(f"module {top}", "module inner")
    if not changes:
        assert text.count(".s_axis_clipped(clipped)") == 1
        text = text.replace(".s_axis_clipped(clipped)", ".s_axis_clipped(1'b0)")
    path.write_text(text + "\n".join(wrapper))
    return cfg, path.parent


def as_a_users(cli, part, cfg, hdl, status):
    """The files are in the order of the alphabet, as a shell gives them."""
    files = sorted(Path("rtl", name) for name in write_files(rtl_sources(cfg, hdl), Path("rtl")))
    module = "--as", part, "--top", f"fxmodel_{part}", "--sources", *files
    return cli.json("verify", "--config", saved(cfg), "--sim", "icarus", *module, status=status)


def in_our_place(part, cfg, hdl):
    options = Options(hdl, blocks=(part,), stop_at_first_failure=True)
    return verify(make_vectors(cfg, 1), "icarus", options)


def long_runs(names):
    return [pytest.param(name, marks=pytest.mark.signoff) for name in names]


@pytest.mark.parametrize("name", [*FAULTS, *long_runs(OTHER_FAULTS)])
def test_a_fault_in_an_edited_copy_is_found(name, cli, icarus):
    part, words, *fault = (FAULTS | OTHER_FAULTS)[name]
    verdict = in_our_place(part, *wrapped(part, *fault))
    assert verdict.built and verdict.failures and words in str(verdict.failures), verdict.failures


@pytest.mark.parametrize(
    "name", ["a write outlives a reset", *long_runs([*FAULTS][:4] + [*FAULTS][5:])]
)
def test_a_fault_in_a_users_module_is_found(name, cli, icarus):
    part, words, *fault = FAULTS[name]
    failures = as_a_users(cli, part, *wrapped(part, *fault), status=1)["failures"]
    assert words in str(failures), failures


@pytest.mark.parametrize("part", ["core_axil", *long_runs(["core", "receiver", "receiver_axil"])])
def test_another_latency_passes(part, cli, icarus):
    assert as_a_users(cli, part, *wrapped(part, _THROUGH_SLICES, _SLICES), status=0)["tests"] >= 5


@pytest.mark.signoff
def test_ready_during_a_reset_fails_our_registers_and_is_noted_of_a_users(cli, icarus):
    cfg, hdl = wrapped("core_axil", {"s_axil_wready": "x_s_axil_wready || rst"})
    assert "high during a reset" in str(in_our_place("core_axil", cfg, hdl).failures)
    assert "high during a reset" in str(as_a_users(cli, "core_axil", cfg, hdl, status=0)["notes"])
