"""Nothing that the sentence model can't read is given to it without a word."""

import base64
import warnings

import numpy as np
import pandas as pd
import pytest

from hdcdash import DataWarning, Hybrid, MiniLM, PredicateError, open_store
from hdcdash.stores import adding
from hdcdash.text_models.legibility import is_coded
from tests.support import sample

NOISE = np.random.default_rng(0).bytes(301)
PROSE = ["red apples", "green pears", "a bicycle", "1984", ""]
LONG = "the tenant pays the rent " * 80


def said_by(call):
    with warnings.catch_warnings(record=True, action="always") as said:
        call()
    return " ".join(str(each.message) for each in said if each.category is DataWarning)


@pytest.mark.parametrize(
    "text",
    [
        "0.12|-0.5|1e-3",
        '{"0": 0.12, "1": -0.53}',
        "SparseVector(5, {0: 0.125, 3: 0.6875, 4: 0.25})",
        "2024-03-01",
        base64.b64encode(NOISE).decode(),
        base64.encodebytes(NOISE).decode(),
        base64.urlsafe_b64encode(NOISE).decode(),
        NOISE.hex(),
        str(NOISE),
        NOISE.decode("latin-1"),
        NOISE.decode("utf-8", "backslashreplace"),
    ],
    ids=range(11),
)
def test_numbers_base64_and_bytes_are_told_from_words(text):
    assert is_coded(text)


def test_words_are_not_taken_for_those():
    texts = [
        "error 404 on login",
        "AbstractSingletonProxyFactoryBean",
        "https://example.org/docs/getting-started/first_steps",
        "Donaudampfschifffahrtsgesellschaft",
        "咖啡",
        *sample("foods").column("food").values,
    ]
    assert not [*filter(is_coded, texts)]


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        (["1|2|3", "4|5", "4|5", "six"], "numbers, base64 or bytes: 3 of the 4 texts in “text”"),
        ([*PROSE, NOISE.hex()[:150]], "numbers, base64 or bytes: 1 of the 5 texts"),
        ([*PROSE, LONG, LONG], "cut 2 of the 6 texts in “text” at its 256 tokens"),
        (
            ["咖啡", "啤酒", "สวัสดีครับ ok", "great 👍"],
            "model: 3 of the 4 texts in “text”. MiniLM is for",
        ),
        (PROSE, "“text” is empty in 1 row"),
    ],
    ids=["numbers", "one long code", "cut", "unknown", "empty"],
)
@pytest.mark.real_model
def test_a_fit_an_encoding_and_a_store_count_what_was_not_read(cells, says, tmp_path, monkeypatch):
    monkeypatch.setattr(adding, "_MOST_ROWS", 2)
    frame = pd.DataFrame({"text": cells, "id": [*map(str, range(len(cells)))]})
    recipe = Hybrid.fit(frame, "text", []).recipe
    with open_store(tmp_path, recipe, "id") as store:
        for call in (lambda x: Hybrid.fit(x, "text"), recipe.encode_rows, store.add):
            assert said_by(lambda call=call: call(frame)).count(says) == 1


@pytest.mark.real_model
def test_a_query_is_doubted_in_the_same_ways_and_plain_english_is_not(tmp_path):
    frame = pd.DataFrame({"text": PROSE[:4]})
    assert not said_by(lambda: (Hybrid.fit(frame), MiniLM.fit(frame)))
    hybrid, minilm = Hybrid.fit(frame), MiniLM.fit(frame)
    with open_store(tmp_path, hybrid.recipe, "text") as store:
        store.add(frame)
        calls = (hybrid.scores, hybrid.encode, hybrid.recipe.encode, minilm.scores)
        for call in (*calls, lambda where: store.search(where, k=1)):
            for query, says in (("1 2 3", "mostly numbers"), (LONG, "cut"), ("咖啡", "English")):
                assert says in said_by(lambda call=call, query=query: call(f"text ~ '{query}'"))
            assert not said_by(lambda call=call: call("text ~ 'fresh fruit'"))


def test_a_pasted_vector_is_the_models_own_or_is_refused():
    model = Hybrid.fit(pd.DataFrame({"text": PROSE[:3]}))
    own = f"text ~ {model.vectors[1].tolist()}"
    assert not said_by(lambda: model.scores(own))
    assert model.scores(own)[1] == pytest.approx(1, abs=1e-5)
    with pytest.raises(PredicateError, match=r"vector of 768 numbers.* 384"):
        model.scores(f"text ~ {[0.01] * 768}")
    with pytest.raises(PredicateError, match="all zeros"):
        model.scores(f"text ~ {[0] * 384}")


@pytest.mark.real_model
def test_minilm_names_the_columns_that_it_cannot_read():
    frame = pd.DataFrame({"n": ["1", "2"], "name": ["咖啡", LONG]})
    said = said_by(lambda: MiniLM.fit(frame))
    assert "base64 or bytes: “n”" in said
    assert "cut 1 cell" in said
    assert "1 cell of “name”" in said
