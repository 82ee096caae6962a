"""Sentence models other than MiniLM: one real one, and what a folder may and may not hold."""

import json
import shutil

import numpy as np
import pytest
from pytest import approx

from hdcdash import Hybrid, Recipe, open_store
from hdcdash.text_models import model_files, other_models, registry
from hdcdash.text_models.encoder import ModelError
from hdcdash.text_models.registry import offers, text_encoder
from tests.support import table_of

E5 = "intfloat/e5-small-v2"
TEXTS = ["how do I reset my password", "where is my parcel", "word " * 600]
TABLE = table_of(id=[*"abc"], text=TEXTS)


@pytest.fixture(scope="module")
def e5_folder():
    encoder = text_encoder(E5)
    if download := encoder.pending_download():
        download.fetch(lambda fraction: None)
    return model_files.cached_snapshot(E5, encoder.revision)


@pytest.fixture
def small_folder(tmp_path):
    """It passes the checks, though it holds no weights."""
    (tmp_path / "model.safetensors").write_bytes(b"")
    (tmp_path / "config.json").write_text("{}")
    return tmp_path


def test_e5_gives_the_vectors_of_its_model_cards_own_recipe(e5_folder, tmp_path):
    import torch
    from transformers import AutoModel, AutoTokenizer

    texts = [*(f"passage: {text}" for text in TEXTS), "query: a lost package"]
    tokenizer = AutoTokenizer.from_pretrained(e5_folder)
    given = tokenizer(texts, padding=True, truncation=True, max_length=512, return_tensors="pt")
    with torch.no_grad():
        states = AutoModel.from_pretrained(e5_folder)(**given).last_hidden_state
    sums = (states * given["attention_mask"][..., None]).sum(axis=1).numpy()
    reference = sums / np.linalg.norm(sums, axis=1, keepdims=True)

    Hybrid.fit(TABLE, "text", []).encode("text ~ 'a lost package'")  # which fills MiniLM's caches
    with pytest.warns(UserWarning, match="cut 1 of the 3 texts in “text” at its 512 tokens"):
        model = Hybrid.fit(TABLE, "text", [], model=E5)
    assert model.vectors == approx(reference[:3], abs=1e-4)
    model.recipe.save(path := tmp_path / "recipe.json")
    assert Recipe.load(path).encode("text ~ 'a lost package'") == approx(reference[3], abs=1e-4)


def test_a_folder_is_known_by_its_files(e5_folder, tmp_path):
    folder = shutil.copytree(e5_folder, tmp_path / "mine")
    table = TABLE.take(np.arange(2))
    model = Hybrid.fit(table, "text", [], model=folder, prefixes=("query: ", "passage: "))
    assert model.vectors == approx(Hybrid.fit(table, "text", [], model=E5).vectors, abs=1e-5)
    (folder / "sentence_bert_config.json").write_text('{"max_seq_length": 64}')
    with pytest.raises(ModelError, match="have changed"):
        model.recipe.encode("text ~ 'a new query'")


def test_other_prefixes_give_other_vectors_and_another_store(tmp_path):
    plain = Hybrid.fit(TABLE, "text", [])
    prefixed = Hybrid.fit(TABLE, "text", [], prefixes=("q: ", "r: "))
    plain.encode("text ~ 'parcel'")
    assert prefixed.vectors[1] == approx(text_encoder().embed([f"r: {TEXTS[1]}"])[0])
    assert prefixed.encode("text ~ 'parcel'") == approx(text_encoder().embed(["q: parcel"])[0])
    open_store(tmp_path, plain.recipe, key="id").close()
    with pytest.raises(ValueError, match="prefixes"):
        open_store(tmp_path, prefixed.recipe, key="id")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("modules.json", [{"type": "mine.Model", "path": ""}]),
        ("modules.json", [{"type": "sentence_transformers.models.Dense", "path": "2_Dense"}]),
        ("modules.json", [{"type": "sentence_transformers.models.Pooling", "path": "../other"}]),
        ("config.json", {"auto_map": {"AutoModel": "mine.Model"}}),
        ("config.json", {"_attn_implementation_internal": "someone/kernel"}),
        ("config.json", {"activation_function": "os.getcwd"}),
        ("sentence_bert_config.json", {"model_args": {"trust_remote_code": True}}),
    ],
)
def test_a_model_that_names_code_or_lacks_safetensors_is_refused(small_folder, name, content):
    model_files.check_is_safe(small_folder, "mine")
    (small_folder / name).write_text(json.dumps(content))
    with pytest.raises(ModelError, match=r"runs none|no weights as safetensors|outside its own"):
        Hybrid.fit(TABLE, "text", model=small_folder)


def test_pickled_weights_are_refused(small_folder):
    (small_folder / "model.safetensors").rename(small_folder / "pytorch_model.bin")
    with pytest.raises(ModelError, match="no weights as safetensors"):
        Hybrid.fit(TABLE, "text", model=small_folder)


def test_without_the_extra_the_error_has_the_command(monkeypatch):
    monkeypatch.setattr(other_models, "is_installed", lambda: False)
    with pytest.raises(ModelError, match=r'pip install "\.\[models\]"'):
        Hybrid.fit(table_of(text=["never seen before"]), "text", model=E5)


def test_a_model_that_the_server_was_given_is_offered_without_its_path(small_folder, monkeypatch):
    monkeypatch.setattr(registry, "ENCODERS", dict(registry.ENCODERS))
    monkeypatch.setenv(registry.SETTING, f"{small_folder}, {E5}")
    assert [*offers()][4:] == [small_folder.name]
