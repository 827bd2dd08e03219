import re
import shlex

import numpy as np
import pytest

import fxmodel
from fxmodel.cli.arguments import parser
from fxmodel.reference.estimators import gain_and_phase
from scripts import draw_diagrams, generate_formats, generate_registers, refresh_tutorial
from tests.helpers import ROOT

README, CONTRIBUTING = ROOT / "README.md", ROOT / "CONTRIBUTING.md"
PAGES = [README, CONTRIBUTING, *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def fences(language, pages=PAGES):
    text = "".join(page.read_text() for page in pages)
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def links(page):
    """Each as (file, anchor)."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text())
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


@pytest.mark.parametrize(
    "script", [generate_formats, pytest.param(generate_registers, marks=pytest.mark.slow)]
)
def test_generated_files_are_current(script):
    stale = [path for path, text in script.generated_files().items() if path.read_text() != text]
    assert not stale, "run `make generated`"


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@each_page
def test_the_source_files_that_a_page_names_exist(page):
    folders = "fxmodel|hdl|cocotb_tests|tests|signoff|scripts|examples|docs"
    named = re.findall(rf"`((?:{folders})/[\w./]*)`", page.read_text())
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES) - {target for target, _ in links(README)} == {README}
    shown = {target for page in PAGES for target, _ in links(page)}
    drawn = map(draw_diagrams.picture_of, draw_diagrams.SOURCES.iterdir())
    assert {*ROOT.glob("docs/images/*"), *drawn} <= shown


@pytest.mark.slow
def test_every_diagram_can_be_drawn(tmp_path):
    for source in draw_diagrams.SOURCES.iterdir():
        picture = tmp_path / f"{source.stem}.png"
        draw_diagrams.draw(source, picture)
        assert picture.read_bytes().startswith(b"\x89PNG")


def test_every_command_in_the_docs_parses():
    lines = "".join(fences("sh")).replace("\\\n", "").replace("|\n", "| ").splitlines()
    lines += refresh_tutorial.commands("".join(fences("console")))
    piped = [part.strip() for line in lines for part in re.split(r" [|<>] ", line)]
    commands = [shlex.split(each, comments=True) for each in piped if each.startswith("fxmodel ")]
    assert len({parser().parse_args(command[1:]).command for command in commands}) >= 9


@pytest.mark.slow
@pytest.mark.usefixtures("verilator")
def test_the_tutorial_runs_and_reports_what_it_shows(cli, tmp_path, monkeypatch):
    # One module keeps `verify` short. Other tests, and refreshing the page, run all of them.
    monkeypatch.setattr("fxmodel.verification.verify.blocks_of", lambda _: ["compensator"])

    def run(command):
        if not command.startswith("fxmodel "):
            return refresh_tutorial.in_shell(command, tmp_path)
        finished = cli(*shlex.split(command)[1:])
        assert finished.status == 0, finished.err
        return finished.out

    def wording(page):
        """Without the figures, whose last digits may differ between machines."""
        return re.sub(r" *\d[\d.,e+-]* *", "#", page).splitlines()

    shown, printed = refresh_tutorial.PAGE.read_text(), refresh_tutorial.followed(tmp_path, run)
    assert wording(printed) == wording(shown), "run `python -m scripts.refresh_tutorial`"
    assert all((tmp_path / plot).exists() for plot in refresh_tutorial.PLOTS)


def test_the_python_examples_run():
    names = {}
    exec("\n".join(fences("python", [ROOT / "docs/python.md"])), names)
    assert names["result"].s_hat.shape == names["d"].shape


def test_the_toml_examples_load(tmp_path):
    for text in fences("toml"):
        (tmp_path / "example.toml").write_text(text)
        assert fxmodel.load_config(tmp_path / "example.toml") != fxmodel.Config()


def test_gain_and_phase_have_the_signs_that_the_glossary_states():
    cfg = fxmodel.Config().replace(
        estimator={"method": "blind"}, downconverter={"rate_hz": 1, "if_hz": 0}
    )
    wt = 2 * np.pi * np.arange(560) / 7
    adc = 0.5 * (np.cos(wt) + 1j * 10 ** (1 / 20) * np.sin(wt + np.deg2rad(3)))
    nu = fxmodel.Receiver(cfg).push(adc, last=True).nu[-1]
    assert gain_and_phase(nu) == pytest.approx((1, 3), abs=0.01)


def test_every_setting_is_documented():
    page = (ROOT / "docs/configuration.md").read_text()
    for name, section in vars(fxmodel.Config()).items():
        part = page.partition(f"## [{name}]")[2].partition("\n## ")[0]
        keys = "".join(re.findall(r"^\| (.*?) \|", part, re.M))
        assert [key for key in vars(section) if f"`{key}`" not in keys] == []


def test_contributing_lists_every_folder_of_the_package():
    rows = "".join(re.findall(r"^\| (.*?) \|", CONTRIBUTING.read_text(), re.M))
    folders = [path.parent.name for path in ROOT.glob("fxmodel/*/__init__.py")]
    assert [folder for folder in folders if f"`{folder}`" not in rows] == []


def test_each_unit_of_the_core_has_a_model_of_its_name():
    only_wiring = {"engine", "estimator", "block_estimator", "training_sums", "row_sums"}
    only_timing = {"scheduler", "pace", "catch_up", "stage", "look_ahead"}
    inside_a_unit = {"justify", "scan", "digits", "moment", "contrast"}
    files = [*ROOT.glob("hdl/core/*.sv"), *ROOT.glob("hdl/estimator/*.sv")]
    units = {path.stem.removeprefix("fxmodel_") for path in files}
    models = {path.stem for each in ("fixed", "stream") for path in ROOT.glob(f"fxmodel/{each}/*")}
    assert units - models <= only_wiring | only_timing | inside_a_unit
