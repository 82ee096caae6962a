import json
import warnings
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from hdcdash import (
    HRR,
    DataWarning,
    Hybrid,
    Predicate,
    Recipe,
    best_answers,
    calibrate,
    open_store,
    theory,
)
from hdcdash.calibration import report
from hdcdash.calibration.columns import Columns, guessed_columns
from hdcdash.calibration.comparing import compare
from hdcdash.calibration.pasting import pasted_file
from hdcdash.reading import read_table
from tests.calibration.shop import cosines, shop
from tests.support import ROOT, cells, table_of

TABLE, QUERIES = shop()
FAQ = pd.DataFrame({"text": ["reset my password", "track a parcel"], "answer": ["login", "post"]})


@pytest.fixture(scope="module")
def model():
    return Hybrid.fit(TABLE, "v", ["lang"])


def asked(*lines, n_more=50):
    more = [(f"something else {i}", "") for i in range(n_more)]
    return pd.DataFrame([*lines, *more], columns=["text", "answer"])


def doubts_of(queries):
    with warnings.catch_warnings(record=True, action="always") as caught:
        calibrate(Hybrid.fit(FAQ, "text"), queries, "text", "answer")
    return " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("filters", [(), ("lang",)])
def test_tau_is_the_bound_rounded_up_and_the_frame_is_numpys(model, filters):
    found = calibrate(model, QUERIES, "v", "topic", filters)
    scores, frame = cosines(TABLE, QUERIES, filters), found.to_frame()
    is_right = TABLE.topic[scores.argmax(axis=1)].to_numpy() == QUERIES.topic.to_numpy()
    assert 0 < found.tau - theory.promised_threshold(scores.max(axis=1), is_right) < 0.008
    assert frame.row.tolist() == (scores.argmax(axis=1) + 1).tolist()
    assert frame.score.tolist() == approx(scores.max(axis=1), abs=1e-5)
    assert frame["query"].tolist() == QUERIES.words.tolist()
    is_answered = scores.max(axis=1) > found.tau
    assert (frame.outcome == "right answer").tolist() == (is_answered & is_right).tolist()
    assert (frame.outcome == "wrong answer").tolist() == (is_answered & ~is_right).tolist()
    assert (frame.judgement == "no answer exists").tolist() == (QUERIES.topic == "").tolist()
    assert found.right[0] < (is_answered & is_right).mean() < found.right[1]
    many = best_answers(model, QUERIES, "v", filters, tau=found.tau)
    assert many.row.fillna(0).tolist() == (frame.row * is_answered).tolist()


@pytest.mark.parametrize("seed", range(5))
def test_marks_give_the_tau_of_judging_every_query_and_stopping_early_never_a_lower(model, seed):
    _, queries = shop(seed=seed)
    judged, seen = calibrate(model, queries, "v", "topic", sample=200, seed=seed), []

    def ask(i, row, most=200):
        seen.append(i)
        return TABLE.topic[row] == queries.topic[i] if len(seen) <= most else None

    assert calibrate(model, queries, "v", ask=ask, sample=200, seed=seed).tau == judged.tau
    assert len(seen) == len(set(seen)) < 200
    seen.clear()
    early = calibrate(
        model, queries, "v", ask=lambda i, row: ask(i, row, 20), sample=200, seed=seed
    )
    assert (len(seen), early.tau > judged.tau) == (21, True)


@pytest.mark.parametrize("storage", ["float32", "float16"])
@pytest.mark.parametrize("back_end", ["folder", "postgres"])
def test_a_store_answers_the_queries_that_were_counted(model, storage, back_end, tmp_path, request):
    place = tmp_path / "store" if back_end == "folder" else request.getfixturevalue("schema_url")
    found = calibrate(model, QUERIES[:150], "v", "topic", ["lang"])
    with open_store(place, found.recipe, key="id", storage=storage) as store:
        store.add(TABLE)
    with open_store(place) as store:
        given = zip(QUERIES.v[:150], QUERIES.lang[:150], strict=True)
        wheres = [Predicate.parse("v ~ ? and lang = ?", params=each) for each in given]
        keys = [store.search(where, k=1)["key"].tolist() for where in wheres]
        assert (store.search(wheres[0])["score"] > found.tau).all()
        assert all(len(store.search(where, k=1, tau=-1)) for where in wheres[:10])
    counted = found.to_frame().itertuples()
    assert keys == [[] if x.outcome == "nothing found" else [f"r{x.row - 1}"] for x in counted]
    assert [] in keys


def test_lines_with_other_answers_are_one_query_and_a_repeated_line_counts_again():
    lines = [("password help", "post"), ("password help", "login"), *[("my parcel", "post")] * 3]
    with pytest.warns(DataWarning, match="1 line was left out"):
        found = calibrate(Hybrid.fit(FAQ, "text"), asked(*lines, ("", "post")), "text", "answer")
    frame = found.to_frame()[:4]
    assert frame[["line", "judgement"]].to_numpy().tolist() == [[1, "right"], *[[3, "right"]] * 3]
    assert (found.n_queries, frame.expected[0]) == (54, "login | post")


def test_a_doubtful_sample_is_warned_of_and_a_sound_one_is_not():
    assert doubts_of(asked(("password help", "login"))) == ""
    copied = doubts_of(asked(("Reset my password!", "login")))
    assert "1 of the 51 queries is a copy of a row" in copied
    slips = doubts_of(asked(("a", "Login"), ("b", "logiin"), ("c", "tax")))
    assert "“Login” (is it “login”?), “logiin” (is it “login”?) and “tax”." in slips
    every = asked(*[(f"parcel {i}", "post") for i in range(50)], n_more=0)
    assert "Every query here has an answer" in doubts_of(every)


def test_a_query_whose_filter_no_row_passes_is_never_answered(model):
    queries = QUERIES.assign(lang=["fr", *QUERIES.lang[1:]])
    with pytest.warns(DataWarning, match="For 1 of the 300 queries, no row has the same “lang”"):
        first = calibrate(model, queries, "v", "topic", "lang", wrong=0.9).to_frame().iloc[0]
    assert (first.outcome, first.row is pd.NA) == ("nothing found", True)


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"queries": QUERIES[:44]}, "at least 45 queries, and there are 44"),
        ({"answer": None}, "Give either answer"),
        ({"answer": "words"}, "In the table: There is no column “words”"),
        ({"query": "words"}, "holds text, but the table's “v” is searched with vectors of 24"),
        ({"filters": ["id"]}, "In the queries: There is no column “id”"),
        ({"sample": 0}, "sample must be a whole number"),
    ],
)
def test_bad_arguments_are_refused(model, given, says):
    with pytest.raises(ValueError, match=says):
        calibrate(model, **{"queries": QUERIES, "query": "v", "answer": "topic"} | given)
    with pytest.raises(TypeError, match=r"Hybrid\.fit, not HRR"):
        calibrate(HRR.fit(FAQ), QUERIES, "v", "topic")


def test_a_pair_of_answer_columns_is_taken_in_either_order(model):
    queries, tau = (
        QUERIES.rename(columns={"topic": "gold"}),
        calibrate(model, QUERIES, "v", "topic").tau,
    )
    for pair in (("topic", "gold"), ("gold", "topic")):
        assert calibrate(model, queries, "v", pair).tau == tau


def test_a_dragged_tau_promises_no_more_than_the_rule_would(model):
    found = calibrate(model, QUERIES, "v", "topic")
    assert replace(found, typed=found.tau).wrong <= 0.05
    lower = replace(found, typed=found.tau - 0.1)
    assert replace(found, limit=lower.wrong).n_allowed >= lower.n_wrong > found.n_allowed
    assert lower.recipe.promise.wrong == lower.wrong
    assert f"at most {100 * lower.wrong:.3g} queries in 100" in report.verdict(lower)


def test_a_search_that_mostly_finds_the_wrong_row_is_said_to(model):
    for noise, is_poor in ((0.9, False), (4, True)):
        found = calibrate(model, shop(noise=noise)[1], "v", "topic")
        assert ("no τ can mend" in report.basis(found)) == is_poor


def test_other_stores_units_cut_where_the_cosine_does(model):
    found = replace(calibrate(model, QUERIES, "v", "topic"), typed=0.5)
    assert report.units(found) == {"cosine distance": 0.5, "L2": 1, "squared L2": 1}
    assert report.units(replace(found, typed=0.711))["L2"] == 0.7602  # of 0.76026


@pytest.mark.parametrize(("noise", "says"), [(2.5, "a beats b"), (0.9, "may be chance")])
def test_a_difference_between_two_models_is_named_only_beyond_chance(model, noise, says):
    found = {
        name: replace(calibrate(model, shop(noise=x)[1], "v", "topic"), n_compared=2)
        for name, x in (("b", noise), ("a", 0.88))
    }
    assert says in compare(found.items()).sentences[0]
    assert found["a"].n_allowed == theory.most_wrong_answers(300, 0.05, 0.95) == 8


def test_a_recipe_of_version_3_still_gives_its_tau_and_its_model(tmp_path):
    folder = ROOT / "tests/stored/recipe-3"
    own, e5 = Recipe.load(folder / "own.json"), Recipe.load(folder / "e5.json")
    assert json.loads(own.to_json()) == json.loads((folder / "own.json").read_text())
    assert own.threshold(f"v ~ '{[1] * 24}'") == approx(own.tau * 0.5**0.5)
    assert (own.promise.wrong, own.promise.answer) == (0.05, ("topic", "topic"))
    assert (e5.model, e5.revision[:7]) == ("intfloat/e5-small-v2", "ffb93f3")
    assert (e5.prefixes, e5.promise) == (("query: ", "passage: "), None)


@pytest.mark.parametrize(
    "damage", [{"wrong": 5}, {"outcomes": "x"}, {"digest": 7}, {"answer": ["a"]}, {"query": 1}]
)
def test_a_damaged_promise_is_refused(damage, tmp_path):
    content = json.loads((ROOT / "tests/stored/recipe-3/own.json").read_text())
    content["promise"] |= damage
    (path := tmp_path / "recipe.json").write_text(json.dumps(content))
    with pytest.raises(ValueError, match="Can't load"):
        Recipe.load(path)


def test_columns_are_guessed_by_their_values_and_neither_a_language_nor_a_count_is_an_answer():
    table = table_of(id=[*"1234"], faq=[*"wxyz"], code=[*"abcd"], lang=["en", "de"] * 2)
    log = {"id": [*"1234"], "lang": ["en", "de"] * 2, "said": ["hi there", "b", "c", "d e"]}
    assert guessed_columns(table, "faq", table_of(**log)) == Columns("said")
    judged = table_of(**log, gold=["a", "B", "c", ""])
    assert guessed_columns(table, "faq", judged) == Columns("said", ("code", "gold"))


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ('hi, there\n\n"a" b\n', [["query"], ["hi, there"], ['"a" b']]),
        ("hi\tpost\nyo", [["query", "answer"], ["hi", "post"], ["yo", ""]]),
        ("text,answer\nhi,post\n", [["text", "answer"], ["hi", "post"]]),
    ],
)
def test_pasted_lines_stay_whole(text, read):
    assert cells(read_table(pasted_file(text, ["text", "answer"]))) == read
