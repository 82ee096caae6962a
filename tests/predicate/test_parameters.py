import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hdcdash import Hybrid, Predicate, PredicateError
from hdcdash.text import clean
from hdcdash.text_models.registry import text_encoder
from tests.support import seeded, table_of


@seeded
@given(st.one_of(st.text(), st.sampled_from(["row 17", "?", "x' or a = 'y"])).filter(clean))
def test_a_text_stays_text_whatever_it_holds(text):
    where = Predicate.parse("a~? and b = ?", params=[text, text])
    assert (where.similar.to, where.filters[0].value) == (clean(text), clean(text))


def test_a_question_mark_stands_wherever_a_value_does():
    values = [7, "x,y", 1.5, datetime.date(2024, 3, 1), "%a", None]
    where = Predicate.parse("a in (?,?) and b > ? and c <= ? and d like ? and e = ?", values)
    text = "a in (7, 'x,y') and b > 1.5 and c <= 2024-03-01 and d like '%a' and e is null"
    assert where == Predicate.parse(text)
    assert Predicate.parse("a = ?") == Predicate.parse("a = '?'", params=[])


def test_only_an_array_is_a_vector():
    model, vector = Hybrid.fit(table_of(a=["pears", "apples"]), "a"), np.eye(384)[:1]
    assert model.encode(Predicate.parse("a ~ ?", [vector])) == approx(vector[0])
    text = str(vector[0].tolist())
    assert model.encode(Predicate.parse("a ~ ?", [text])) == approx(text_encoder().embed([text])[0])
    with pytest.raises(PredicateError, match="a vector of 2 numbers"):
        model.encode(Predicate.parse("a ~ ?", [[0.1, 0.2]]))


@pytest.mark.parametrize(
    ("text", "params", "says"),
    [
        ("a = ? and b = ?", ["x"], "params has only 1 value"),
        ("a = '?'", ["x"], "has 0 question marks"),
        ("a = ?", [[1, 2]], "only ~ can take"),
        ("a ~ ?", [" "], "no text to look for"),
        ("a ~ ?", [["x", "y"]], "isn't one vector"),
        ("a ~ ?", "text", "must be a list"),
    ],
)
def test_parameters_that_do_not_fit_are_refused(text, params, says):
    with pytest.raises((PredicateError, TypeError), match=says):
        Predicate.parse(text, params)
