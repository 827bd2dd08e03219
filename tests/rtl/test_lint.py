"""Each kind of lint catches what it is for. test_rtl.py holds the RTL to all of them."""

import pytest

from fxmodel.rtl.sources import HDL, TESTBENCH
from signoff.lint import lint, unexplained, unportable
from tests.helpers import config, edited_hdl

LOOP = "genvar n; generate for (n = 0; n < 2; n = n + 1) begin : g end endgenerate"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("; logic [1:0] rom; initial rom = 1;", "ignores `initial`"),
        ("; logic started = 0;", "initial value"),
        ("#(localparam int BITS = 1);", "parameter list"),
        ("; if (1) begin : g end", "`endgenerate`"),
        ("; generate if (1) begin : g end else assign a = 0; endgenerate", "a name"),
        ("; " + LOOP.replace("genvar n; ", "").replace("(n", "(genvar n"), "before its loop"),
        ("; " + LOOP.replace("n = n + 1", "n++"), "`n = n + 1`"),
    ],
)
def test_what_a_vendors_tool_would_misread_is_named(text, advice):
    (complaint,) = unportable("m.sv", f"module m\n{text}\nendmodule")
    assert complaint.startswith("m.sv:2: ") and advice in complaint


def test_the_older_forms_pass():
    text = f"module m #(parameter int N = 1); localparam int M = N; wire w = 0; {LOOP} endmodule"
    assert unportable("m.sv", text) == []


def test_a_port_a_parameter_or_a_connection_that_is_not_explained_is_named():
    text = "module m #(N = 1) (\ninput a, // said\ninput b);\nn u (.*);\nn v (a);\nendmodule"
    assert [each.split(":")[1] for each in unexplained("m.sv", text)] == ["1", "3", "4", "5"]


def test_the_hand_written_rtl_explains_itself():
    written = set(HDL.rglob("*.sv")) - {TESTBENCH, HDL / "registers/fxmodel_registers.sv"}
    assert [each for path in written for each in unexplained(path.name, path.read_text())] == []


@pytest.mark.slow
def test_a_port_that_only_the_simulators_accept_is_refused(tmp_path, verilator):
    hdl = edited_hdl(tmp_path, "fxmodel_core_axil.sv", "wire [5:0] a", "wire signed [5:0] a")
    complaints = lint(config(), hdl)
    assert any("core_axil" in each and "inequivalent type" in each for each in complaints)
