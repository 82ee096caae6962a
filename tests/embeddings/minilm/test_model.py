import json
import re
import socket

import numpy as np
import pytest
from huggingface_hub import constants
from pytest import approx

from hdcdash import MiniLM
from hdcdash.evaluation.workloads import sampled
from hdcdash.queries.answer import ask
from hdcdash.text_models import minilm_files
from tests.support import ROOT, sample, table_of
from tests.ui.driver import click, edit, frame_with, metrics, open_page, words


@pytest.fixture(scope="module")
def planes():
    table = sample("planes")
    return table, MiniLM.fit(table)


@pytest.fixture
def no_model(tmp_path, monkeypatch):
    """An empty cache, and a hub on loopback that refuses to connect."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = (
            f"http://127.0.0.1:{closed.getsockname()[1]}/{{repo_id}}/{{revision}}/{{filename}}"
        )
        monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", address)
        monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path))
        monkeypatch.delenv(minilm_files.SETTING, raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.mark.real_model
def test_rows_agree_with_sentence_transformers():
    """`python -m benchmarks.sentences --reference` wrote these vectors."""
    reference = json.loads((ROOT / "tests/embeddings/minilm/reference.json").read_text("utf-8"))
    model = MiniLM.fit(table_of(name=reference["names"], n=["1"] * 4), text="row")
    assert (model.vectors * reference["vectors"]).sum(axis=1) == approx(1, abs=1e-3)
    assert any("cut 1 row at its 256 tokens" in doubt for doubt in model.table_doubts)
    assert model.scores("name = 北京大学 and n = 1")[2] == approx(1, abs=1e-5)


@pytest.mark.real_model
def test_cells_rank_matches_well_and_find_a_value_in_other_words(planes, rng):
    table, model = planes
    predicates = [where for n in range(1, 5) for where in sampled(table, n, 0, 25, rng)]
    assert np.mean([ask(model, table, where, fitted=0).best_f1 for where in predicates]) >= 0.78
    first = np.argsort(-model.scores("type = helicopter"))[:5]
    assert table.column("type").texts(first) == ["Rotorcraft"] * 5


@pytest.mark.parametrize("text", ["cells", "row"])
@pytest.mark.parametrize(
    "where", ["a = k", "a != z", "b in (1, 9)", "b not in (1)", "b > 7", "b < 2"]
)
def test_every_kind_of_condition_has_a_unit_query(text, where):
    model = MiniLM.fit(table_of(a=["k", "K", "k"], b=["1", "2", "3"], c=[""] * 3), text=text)
    assert np.linalg.norm(model.encode(where)) == approx(1, abs=1e-5)


@pytest.mark.real_model
def test_a_local_folder_serves_and_its_faults_are_named(tmp_path, monkeypatch):
    model, tokenizer = minilm_files.paths()
    monkeypatch.setenv(minilm_files.SETTING, str(tmp_path))
    with pytest.raises(ValueError, match=r"has no model.onnx"):
        MiniLM.fit(table_of(a=["x"]))
    (tmp_path / "tokenizer.json").write_bytes(tokenizer.read_bytes())
    (tmp_path / "model.onnx").write_bytes(model.read_bytes()[:1000])
    with pytest.raises(ValueError, match=r"model.onnx is damaged or incomplete. Fetch"):
        MiniLM.fit(table_of(a=["x"]))
    (tmp_path / "model.onnx").write_bytes(model.read_bytes())
    assert MiniLM.fit(table_of(a=["x"])).dim == 384


@pytest.mark.usefixtures("no_model")
@pytest.mark.real_model
def test_without_the_model_the_size_is_told_first_and_a_failure_says_what_to_do():
    app = open_page(sample="penguins", method="minilm")
    assert "a download of 91 MB" in words(app)
    assert "couldn't be downloaded. Check the network" in words(
        click(app, "start_download MiniLM cells 384")
    )
    assert metrics(edit(app, "method", "hrr"))["Found"] > 50
    assert "nothing later needs it" in words(open_page("Learn", step="9"))


def test_explore_says_what_the_method_lacks():
    said = words(open_page(sample="penguins", method="minilm", dim="300", seed="4"))
    for text in (
        "always **384**",
        "has no theory",
        "Mostly numbers, base64 or bytes",
        "Beyond the paper",
    ):
        assert text in said


@pytest.mark.real_model
def test_compare_shows_each_side_in_one_click():
    app = click(open_page("Compare", sample="penguins", model="HRR 300"), "sentence_model_1")
    hrr, cells = (text for text in app.markdown.values if text.startswith("It has"))
    assert hrr == "It has **0 of the 5** in its top 5. Its advised τ returns 0 rows."
    assert "**all 5** in its top 5" in cells
    assert (
        frame_with(edit(app, "meant", "Fixed wing single engine"), "Found").iloc[0]["Missed"] == 25
    )
    said = words(click(app, "sentence_model_0"))
    hrr, _, row = map(int, re.findall(r"one with none \*\*(\d+)%", said))
    assert hrr > 95 > 70 > row
    assert "Better under HRR 1024 than under MiniLM row 384." in said
