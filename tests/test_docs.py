"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
import sys
from types import ModuleType

import pytest

from docs import example_method
from hdcdash import HRR, cli, open_store
from hdcdash.embeddings.registry import METHODS
from tests.support import ROOT
from tests.ui.driver import click, frame_with, metrics, open_page, widget, words

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_examples(path, monkeypatch, corrected=("", "")):
    module = ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", module)  # where dataclasses look for it
    blocks = re.findall(r"```python\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)
    for block in blocks:
        exec(block.replace(*corrected), vars(module))
    return module


@pytest.fixture
def in_a_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("in_a_checkout")
@pytest.mark.parametrize("name", ["README.md", "docs/api.md"])
@pytest.mark.real_model
def test_the_python_examples_run(name, monkeypatch):
    assert run_examples(ROOT / name, monkeypatch).table.n_rows == 5000


@pytest.mark.usefixtures("in_a_checkout")
@pytest.mark.parametrize("release", ["b238c5f", "3db8b82", "5e65368", "7cc8683"])
@pytest.mark.real_model
def test_the_examples_of_every_release_run_as_they_were_written(release, monkeypatch):
    corrected = ("answer.dim == 736", "answer.dim > 736")  # that plan fell short of its target
    example = run_examples(ROOT / f"tests/stored/api/{release}.md", monkeypatch, corrected)
    assert example.is_match.any()


@pytest.mark.usefixtures("in_a_checkout")
@pytest.mark.real_model
def test_the_manuals_commands_run():
    HRR.fit("sample_data/planes.csv", dim=128, roles="orthogonal").recipe.save("recipe.json")
    manual = "".join((ROOT / f"docs/{name}.md").read_text("utf-8") for name in ("guide", "stores"))
    commands = [*map(shlex.split, re.findall(r"^hdcdash (\w.*)", manual, re.MULTILINE))]
    assert {command[0] for command in commands} == set(cli.COMMANDS)
    assert set(map(cli.main, commands)) == {0}


def test_a_third_method_takes_one_file_and_one_line(monkeypatch):
    monkeypatch.setitem(METHODS, "indexing", example_method.METHOD)

    explore = open_page(sample="penguins", method="indexing")
    assert "Indexing has no theory" in words(explore)
    assert metrics(explore)["F1"] > 0.9
    compare = open_page("Compare", sample="penguins", model=["HRR 300", "Indexing 300"])
    assert frame_with(compare, "species").loc["Indexing 300"].min() > 0.9
    study = open_page("Experiments", sample="penguins")
    widget(study, "models").set_value(["Indexing 128"]).run()
    assert (
        min(
            float(text[:4])
            for text in frame_with(click(study, "run"), "Indexing 128")["Indexing 128"]
        )
        > 0.8
    )


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_links_lead_to_files_and_headings(path):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", path.read_text(encoding="utf-8")):
        file, _, anchor = link.partition("#")
        target = path.parent / file if file else path
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], link


@pytest.mark.usefixtures("in_a_checkout")
def test_the_dask_example_ends_in_a_postgres_store(monkeypatch, schema_url):
    monkeypatch.setenv("DATABASE_URL", schema_url)
    frame = run_examples(ROOT / "docs/stores.md", monkeypatch).table.to_frame()
    with open_store(schema_url) as store:
        found = store.search("engines = 4", tau="separating")
        assert len(store) == len(frame)
    assert set(found["key"]) == set(frame["tailnum"][frame["engines"] == "4"])
