"""`hdcdash store`, and the scripts that version 1 stored."""

import io
import zipfile

import pandas as pd
import pytest

from hdcdash import cli
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from tests.support import ROOT


def test_it_adds_searches_and_removes(place, tmp_path, capsys):
    def run(action, *args):
        status = cli.main(["store", action, place, *map(str, args)])
        out, err = capsys.readouterr()
        return err if status else out

    HRRRecipe(("colour", "size"), 256, 0, "orthogonal").save(recipe := tmp_path / "recipe.json")
    (file := tmp_path / "t.csv").write_text("id,colour,size\n007,red,1\n=a,red,5\nc,blue,7\n")
    assert "To make one, give a recipe" in run("add", file)
    assert "no column “di”" in run("add", file, "--recipe", recipe, "--key", "di")
    assert run("add", file, "--recipe", recipe, "--key", "id") == "Wrote 3 rows. The store has 3.\n"
    found = pd.read_csv(io.StringIO(run("search", "colour = red")), dtype={"key": str})
    assert sorted(found["key"]) == ["007", "=a"]
    assert found["score"].tolist() == pytest.approx([0.5**0.5] * 2)
    assert run("search", "size > 2", "-k", 1) == "key,score\n=a,1.0\n"
    assert run("remove", "007", "x") == "Removed 1 row, for 2 keys. The store has 2.\n"


@pytest.mark.parametrize("script", ["with_faiss.py", "with_pgvector.py"])
def test_a_zip_stored_in_version_1_still_runs(schema_url, tmp_path, monkeypatch, script):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATABASE_URL", schema_url)
    zipfile.ZipFile(ROOT / "tests/stored/store-1/store.zip").extractall()
    exec((tmp_path / script).read_text("utf-8"), found := {})
    assert found["rows"] == [8, 40, 82, 102, 110]
