"""`fxmodel verify --as`, on modules that were written apart from ours."""

import re
import shutil
from pathlib import Path

import pytest

from fxmodel.cli.options.verification import PARTS
from fxmodel.verification import parts, user_module
from fxmodel.verification.user_sources import listed_files
from tests.helpers import config, saved
from tests.verification.own_modules import CORE, FOLDER, MODULES, RECEIVER, command

slow, signoff = pytest.mark.slow, pytest.mark.signoff
TRUNCATES = "rest > 0 || (rest == 0 && below[0]) ? below + 1 : below", "below"
HALF_UP = "(rest == 0 && below[0])", "rest == 0"
_LATE = "logic v; always @(posedge clk) v <= in_valid && !rst; assign out_valid = v, s_i = v"
# The part, an edit, and words of the failure.
FAULTS = {
    "a negative radicand": (
        "square_root",
        ("radicand < 0 ? 0 : ", ""),
        "inputs radicand (s13/11) = -",
    ),
    "one operand": ("reciprocal", ("if to_integer(X) >=", "if X /= 3001 and X >="), "= 3001"),
    "a pipeline that forgets to delay its inputs": (
        "compensator",
        ("assign out_valid = in_valid;\n  assign #1 s_i = in_valid", _LATE),
        "case back_to_back",
    ),
    "rows that wrap": (
        "projection",
        ("limited(projected(samples, row, 2), PROJECTED)", "projected(samples, row, 2)"),
        "wv_i",
    ),
    "forgets late": ("moments", ("earlier < 2", "earlier <= 2"), "value 4"),
    "keeps a wild estimate": ("estimator", ("a >= 5", "a >= 500"), "gain"),
    "a frame's first sample": ("core", ("if (held) end_training;", ""), "cut_short"),
    "markers round down": ("receiver", ("count+DECIMATE/2", "count"), "adc_corners"),
    "freeze ignored": ("core_axil", ("if (!controls[1])", "if (1)"), "controls"),
    "cannot retune": ("receiver_axil", ("angle += word[17]", "angle += PHASE_STEP"), "controls"),
}
OTHER_FAULTS = {
    "no rounding": ("square_root", ("(twice + 1)", "twice"), "root (u12/11) is"),
    "answers twice": (
        "square_root",
        ("<= trial_bit[0]", "<= |trial_bit[1:0]"),
        "high for one clock",
    ),
    "works on after a reset": (
        "square_root",
        ("if (!reset_n) {", "if (!reset_n && trial_bit !== 2) {"),
        "after a reset",
    ),
    "a valid that is never reset": (
        "reciprocal",
        ("valid and Reset_N;\n    end", "valid;\n    end"),
        "reset",
    ),
    "ties go up": ("compensator", HALF_UP, "case ties"),
    "ties go up in the sums": ("moments", HALF_UP, "uu"),
    "a counter survives a reset": (
        "core",
        ("saturated_rows, saturated_samples, saturated_sums} = 0", "saturated_rows} = 0"),
        "output_saturations",
    ),
}


@pytest.fixture
def tools(icarus):
    if not shutil.which("ghdl"):
        pytest.skip("GHDL is not installed")


def test_the_options_know_every_part():
    assert set(PARTS) == {*parts.UNITS, *parts.TOP_LEVELS} == set(MODULES)


@slow
@pytest.mark.parametrize("part", PARTS)
def test_a_correct_module_passes(part, cli, tools):
    report = cli.json(*command(part))
    assert report["tests"] >= 3 and report["error"]["largest"] == 0 < report["error"]["values"]


@slow
@pytest.mark.parametrize("name", [*FAULTS, *(pytest.param(n, marks=signoff) for n in OTHER_FAULTS)])
def test_a_faulty_module_fails(name, cli, tools):
    part, edit, words = (FAULTS | OTHER_FAULTS)[name]
    finished = cli(*command(part, edit))
    assert finished.status == 1 and words in finished.out, finished.out + finished.err
    assert not re.search(r"\[-?\d+, ", finished.out)


@slow
def test_another_rounding_is_measured_and_passes_within_a_tolerance(cli, icarus):
    arguments = command("compensator", TRUNCATES)
    report = cli.json(*arguments, status=1)
    wrong, error, sir = report["first_mismatch"], report["error"], report["sir_db"]
    assert list(wrong["inputs"]) == ["d_i", "d_q", "g_i", "g_q", "gain", "phase"]
    assert wrong["fields"] == ["s_i", "s_q"] and wrong["formats"]["s_i"] == "s12/11"
    assert set(error["histogram"]) == {"-1", "0"} and -0.5 < error["mean"] < -0.3
    assert sir["hdl"] < sir["model"] < sir["float"] and sir["loss"] == sir["float"] - sir["hdl"]
    finished = cli(*arguments, "--tolerance", "1")
    assert finished.status == 0
    assert all(word in finished.out for word in ("within 1 step", "mean -0.", "Histogram", "loses"))


@slow
def test_a_top_level_may_round_its_output_otherwise(cli, icarus):
    floor = "rounded((d <<< COEFFICIENT) + gain * v + phase * u, IN + COEFFICIENT - OUT)"
    edit = floor, floor.replace("rounded", "").replace(",", ") >>> (")
    report = cli.json(*command("core", edit), "--tolerance", "1")
    assert report["error"]["largest"] == 1 and report["sir_db"]["hdl"] < report["sir_db"]["model"]


@slow
def test_old_verilog_with_a_rom_and_lint_warnings(cli, simulator):
    """Its name is a port's, its files are out of order, and it has words of later languages."""
    FOLDER.mkdir()
    roots = (round((max(code - 8192 * (code > 4095), 0) * 2048) ** 0.5) for code in range(8192))
    (FOLDER / "roots.hex").write_text("\n".join(f"{root:x}" for root in roots))
    (FOLDER / "widths.v").write_text("`define BITS 13\r\n", encoding="utf-8-sig")
    (FOLDER / "a root.v").write_text(
        """`timescale 1ns / 10ps
        module root (clock, rst, go, radicand, done_n, root, \\a+b , delete);
          input clock, rst, go, \\a+b , delete;
          input [`BITS-1:0] radicand;
          output reg done_n;
          output reg [11:0] root;
          reg [31:0] bit [0:8191];
          initial $readmemh("roots.hex", bit);
          always @(negedge clock) if (\\a+b && !delete)
            {done_n, root} <= #1 {!go || rst, bit[radicand][11:0]};
        endmodule\n"""
    )
    ports = ("clk=!clock", "in_valid=go", "out_valid=!done_n", "1=a+b")
    report = cli.json(
        "verify",
        "--config",
        saved(CORE),
        "--as",
        "square_root",
        "--top",
        "root",
        "--sim",
        simulator,
        "--sources",
        *sorted(FOLDER.glob("*.v")),
        *(f"--port={each}" for each in ports),
        "--waves",
    )
    assert "delete" in report["notes"][0] and Path(report["waves"][0]).is_file()


@pytest.mark.parametrize(
    ("part", "edit", "words"),
    [
        ("square_root", ("in_valid", "start"), "no port in_valid, expected an input of 1 bit"),
        (
            "square_root",
            ("FRACTION = 11", "FRACTION = 12"),
            "radicand has a width of 14, expected an input of 13",
        ),
        ("square_root", ("my_root", "other"), "no module 'my_root'"),
        ("square_root", ("trial_bit >> 1;", "trial_bit >> 1"), "root.v:2"),
        ("square_root", ("<= trial_bit[0]", "<= missing"), "missing"),
        ("reciprocal", ("BITS : natural := 12", "BITS : natural := 9"), "has a width of 9"),
        ("reciprocal", ("Busy <= valid", "Busy <= missing"), "reciprocal.vhd:21"),
        ("reciprocal", ("Inverse", "Other"), "INVERSE"),
        ("core", ("s_axis_tuser", "first"), "no port s_axis_tuser"),
    ],
)
def test_a_module_that_does_not_fit_or_compile_is_refused(part, edit, words, cli, tools):
    assert words in cli.refusal(*command(part, edit))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--port", "reset=rst"], "has no port reset. Ours comes first"),
        (["--port", "rst"], "must be OURS=THEIRS"),
        (["--port", "rst=clk"], "names rst twice"),
        (["--port", "in_valid=reset_n"], "reset_n is given twice"),
        (["--port", "root=radicand"], "width of 13"),
        (["--port", "1=x); $finish; //"], "no input x)"),
        (["--top", "a b; $finish"], "no module"),
        (["--sim", "ghdl"], "ghdl cannot simulate Verilog"),
        (["--sources", FOLDER / "reciprocal.vhd"], "mixes VHDL with Verilog"),
        (["--sources", "absent.v"], "absent.v does not exist"),
        (["--tolerance", "-1"], "whole number"),
        (["--hdl", "hdl"], "--hdl is for a copy"),
        (["--as", "receiver"], "needs a down-converter"),
    ],
)
def test_bad_options_are_refused(options, words, cli, icarus):
    assert words in cli.refusal(*command("square_root"), *options)


def test_options_that_need_each_other(cli):
    assert "add --as" in cli.refusal("verify", "--top", "root")
    assert "needs --top" in cli.refusal("verify", "--as", "core")
    assert "cannot name a module" in cli.refusal("stub", "--as", "core", "--top", "a; b")
    assert "no projection" in cli.refusal(
        "stub", "--as", "projection", "--config", saved(config("blind"))
    )


def test_a_list_of_files_may_have_comments_but_no_options(cli):
    Path("rtl").mkdir()
    files = [Path("rtl", name).resolve() for name in ("a.v", "b c.v")]
    for path in files:
        path.write_text("module m; endmodule")
    Path("ALL.F").write_text('// mine\n# too\nrtl\\a.v  // the top\n\n"rtl/b c.v"\n')
    assert listed_files([Path("ALL.F")]) == files
    Path("all.f").write_text("+incdir+rtl\nrtl/a.v\n")
    refusal = cli.refusal("verify", "--as", "reciprocal", "--top", "m", "--sources", "all.f")
    assert "simulator option '+incdir+rtl'" in refusal


@slow
def test_a_simulation_that_hangs_is_stopped(cli, icarus, monkeypatch):
    monkeypatch.setattr(user_module, "_LONGEST_SILENCE", 3)
    finished = cli(*command("square_root", ("if (in_valid) begin", "while (in_valid) begin")))
    assert finished.status == 1 and "the clock stood still" in finished.out


@pytest.mark.parametrize("language", ["verilog", "vhdl"])
@pytest.mark.parametrize(
    "part",
    [
        pytest.param(part, marks=slow if part in ("compensator", "core") else signoff)
        for part in PARTS
    ],
)
def test_a_stub_fits_its_part_and_times_out(part, language, cli, tools):
    cfg = "--config", saved(RECEIVER), "--as", part
    stub = cli.json("stub", *cfg, "--language", language, "--out", "mine")
    assert cli("stub", *cfg, "--language", language).out == Path(stub["file"]).read_text()
    module = "--top", stub["top"], "--sources", stub["file"]
    report = cli.json(
        "verify", *cfg, *module, *["--sim", "icarus"] * (language != "vhdl"), status=1
    )
    assert all("timed out" in cause for cause in report["failures"].values())
