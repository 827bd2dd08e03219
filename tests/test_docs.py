import re
import shlex

import pytest

import fxmodel
from fxmodel.cli.arguments import parser
from scripts import generate_formats, generate_registers
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(language):
    text = "".join(page.read_text() for page in PAGES)
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


@pytest.mark.parametrize("script", [generate_formats, generate_registers])
def test_generated_files_are_current(script):
    stale = [path for path, text in script.generated_files().items() if path.read_text() != text]
    assert not stale, "run `make generated`"


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_command_in_the_docs_parses():
    lines = "".join(blocks("sh")).replace("\\\n", "").splitlines()
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("fxmodel ")]
    assert len({parser().parse_args(command[1:]).command for command in commands}) >= 9


def test_the_python_examples_run():
    names = {}
    exec("\n".join(blocks("python")), names)
    assert names["result"].s_hat.shape == names["d"].shape


def test_the_toml_examples_load(tmp_path):
    (tmp_path / "pilots.csv").write_text("".join(f"{n % 7 - 3},{n * n % 11}\n" for n in range(32)))
    for text in blocks("toml"):
        (tmp_path / "example.toml").write_text(text)
        assert fxmodel.load_config(tmp_path / "example.toml") != fxmodel.Config()


def test_every_setting_is_documented():
    page = (ROOT / "docs/configuration.md").read_text()
    for name, section in vars(fxmodel.Config()).items():
        part = page.partition(f"## [{name}]")[2].partition("\n## ")[0]
        assert [key for key in vars(section) if f"| `{key}` |" not in part] == []


def test_each_block_of_the_core_has_a_model_of_its_name():
    only_wiring = {"engine", "estimator", "block_estimator", "training_sums", "row_sums"}
    only_timing = {"scheduler", "pace"}
    blocks = {path.stem.removeprefix("fxmodel_") for path in ROOT.glob("hdl/core/*.sv")}
    models = {path.stem for each in ("blocks", "stream") for path in ROOT.glob(f"fxmodel/{each}/*")}
    assert blocks - models <= only_wiring | only_timing
