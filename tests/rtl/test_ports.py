"""Reading ports, from modules in other styles than ours."""

import pytest

from fxmodel.errors import FxmodelError
from fxmodel.rtl.ports import ports_of


@pytest.mark.parametrize(
    "text",
    [
        "module m #(parameter W = 6) (input a, b, output reg signed [2*W-1:0] y); endmodule",
        "module m (a, b, y); /* input c; */ output [0:11] y; input a, b; absent u (); endmodule",
        "package p; typedef struct packed {logic [5:0] i, q;} t; endpackage\n"
        "module m (input logic a, b, output p::t y); endmodule module outer; m u (); endmodule",
    ],
)
def test_any_style_of_declaration_is_read(text):
    expected = [("input", "a", 1), ("input", "b", 1), ("output", "y", 12)]
    assert ports_of("m", {"m.sv": text}) == expected


def test_files_share_macros_and_includes(tmp_path):
    (tmp_path / "widths.vh").write_text("`define W 9\n")
    (tmp_path / "first.v").write_bytes(b'// \xb5s\n`include "widths.vh"\n')
    (tmp_path / "m.v").write_text("`timescale 1ns/1ps\nmodule m (inout [`W:1] pad); endmodule")
    assert ports_of("m", [tmp_path / "first.v", (tmp_path / "m.v")]) == [("inout", "pad", 9)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("module other; endmodule", "no module 'm': they define other"),
        ("modul m; endmodule", "m.sv:1"),
        ("module m (input [W:0] a); endmodule", "undeclared identifier 'W'"),
        ("module m #(parameter W) (input [W:0] a); endmodule", "a default"),
        ("module m (input [3:0] a [2]); endmodule", "plain vector"),
        ("interface bus; endinterface module m (bus a); endmodule", "plain vector"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(FxmodelError, match=message):
        ports_of("m", {"m.sv": text})
