"""The protocol, the registry, and the caches that keep two encoders' results apart."""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from hdcdash import Hybrid, MiniLM, Predicate, Recipe
from hdcdash.embeddings.registry import Spec
from hdcdash.text_models.encoder import Unread
from hdcdash.text_models.registry import DEFAULT_ENCODER, ENCODERS, text_encoder
from hdcdash.ui.session.server import SCHEDULER
from hdcdash.work.cache import CACHE
from tests.support import ROOT, table_of
from tests.text_models.fake import FakeEncoder
from tests.text_models.switching import FAKE, REAL, use_encoder
from tests.ui.driver import open_page

TEXTS = ["red apples", "green pears", "a bicycle"]


@pytest.mark.parametrize("encoder", [REAL, FAKE], ids=["real", "fake"])
def test_an_encoder_gives_each_text_a_unit_vector_of_its_own(encoder):
    texts = [*TEXTS, "", "word " * 300]
    vectors = encoder.embed(texts)
    assert (vectors.shape, vectors.dtype) == ((5, encoder.dim), np.float32)
    assert np.linalg.norm(vectors, axis=1) == approx(1, abs=1e-5)
    assert encoder.embed(texts[1:2])[0] == approx(vectors[1], abs=1e-5)
    assert (vectors @ encoder.embed(["an apple"])[0]).argmax() == 0
    assert encoder.unread(texts).is_cut.tolist() == [False] * 4 + [True]
    assert encoder.embed([]).shape == (0, encoder.dim)


def test_an_unknown_name_is_refused():
    with pytest.raises(ValueError, match=r"no sentence model called “x”.*all-MiniLM-L6-v2"):
        text_encoder("x")


def test_a_dimension_and_a_cost_need_no_model():
    code = (
        "import sys, hdcdash; from hdcdash.embeddings.registry import Spec\n"
        "table = hdcdash.read_table(b'food\\nred apples\\ngreen pears')\n"
        "for spec in (Spec.of(key, 32, 0) for key in ('minilm', 'hybrid')):\n"
        "    assert spec.dim == 384 and spec.cost(spec.size(table)).seconds > 0\n"
        "assert not {'onnxruntime', 'tokenizers', 'huggingface_hub'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_no_cache_gives_one_revision_the_results_of_another(monkeypatch):
    table, where = table_of(text=TEXTS), Predicate.parse("text ~ 'pears'")
    first, spec = Hybrid.fit(table, "text"), Spec.of("hybrid", 32, 0)
    assert (first.scores(where).argmax(), first.doubts(where)) == (1, [])
    assert spec.size(table).n_values == 0

    other = FakeEncoder("another")
    other.unread = lambda texts: Unread(*np.ones((2, len(texts)), bool))
    monkeypatch.setitem(ENCODERS, DEFAULT_ENCODER, other)
    assert spec.size(table).n_values == 3
    second = Hybrid.fit(table, "text")
    assert second.vectors == approx(other.embed(TEXTS), abs=1e-6)
    assert second.encode(where) == approx(other.embed(["pears"])[0], abs=1e-6)
    assert "cut 3 of the 3 texts" in second.doubts(where)[0]


def test_the_methods_take_their_figures_from_the_encoder(monkeypatch, tmp_path):
    small = FakeEncoder("small")
    small.name, small.dim, small.most_tokens = "small", 48, 1
    monkeypatch.setitem(ENCODERS, DEFAULT_ENCODER, small)
    monkeypatch.setitem(ENCODERS, "small", small)
    table = table_of(text=TEXTS)
    hybrid = Hybrid.fit(table, "text")
    assert hybrid.dim == MiniLM.fit(table).dim == MiniLM.fit(table, "row").dim == 48
    assert "at its 1 tokens" in hybrid.recipe.doubts(table)[0]
    hybrid.recipe.save(path := tmp_path / "recipe.json")
    assert Recipe.load(path) == hybrid.recipe
    monkeypatch.delitem(ENCODERS, "small")
    with pytest.raises(ValueError, match="no sentence model called “small”, so upgrade"):
        Recipe.load(path)


def test_a_change_of_encoder_between_tests_drops_what_the_pages_kept():
    open_page(sample="penguins", method="minilm")
    assert SCHEDULER.nbytes
    assert CACHE.nbytes
    use_encoder(REAL)
    assert (SCHEDULER.nbytes, CACHE.nbytes) == (0, 0)
