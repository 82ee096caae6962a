"""The public calls, as a newcomer would make them."""

import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import hdcdash
from hdcdash import HRR, EmbDI, Predicate, Table, cli
from hdcdash.reading.samples import SAMPLES

PATH = SAMPLES["penguins"].path
TEXT = "species = Adelie"


@pytest.fixture(scope="module")
def model():
    return HRR.fit(PATH, dim=256)


@pytest.mark.parametrize("given", [PATH, str(PATH), pd.read_csv(PATH, dtype=str)], ids=type)
def test_a_path_or_a_frame_stands_for_a_table(model, penguins, given):
    assert np.array_equal(HRR.fit(given, dim=256).vectors, model.vectors)
    assert np.array_equal(model.recipe.encode_rows(given), model.vectors)
    assert Predicate.parse(TEXT).matches(given).sum() == 152


def test_text_stands_for_a_predicate(model):
    for call in (
        model.encode,
        model.scores,
        model.select,
        model.expected_similarity,
        model.advised_threshold,
    ):
        assert np.array_equal(call(TEXT), call(Predicate.parse(TEXT)))


def test_select_takes_a_threshold(model):
    baseline = EmbDI.fit(pd.DataFrame({"species": ["Adelie", "Gentoo"]}), dim=32)
    for each in (model, baseline):
        assert np.array_equal(each.select(TEXT, tau=0.0), each.scores(TEXT) > 0)
    assert model.select(TEXT, tau=0).sum() > model.select(TEXT).sum()
    with pytest.raises(ValueError, match=r"no advised threshold.*Give tau as a number"):
        baseline.select(TEXT)
    with pytest.raises(ValueError, match="tau must be a number"):
        model.select(TEXT, tau="0.2")


@pytest.mark.parametrize("junk", [None, 3, ["a"], {"a": [1]}], ids=repr)
def test_anything_else_is_named(model, junk):
    tables = (
        HRR.fit,
        EmbDI.fit,
        hdcdash.plan,
        Table.from_frame,
        model.recipe.encode_rows,
        Predicate.parse(TEXT).matches,
    )
    predicates = (Predicate.parse, model.select, model.scores, model.encode, model.recipe.encode)
    for call in (*tables, *predicates):
        with pytest.raises(TypeError, match=f"Expected a.*, not {type(junk).__name__}"):
            call(junk)


def test_a_frame_that_may_have_respelt_its_numbers_says_so():
    recipe = HRR.fit(hdcdash.read_table(b"title,score\nUp,8.0\n")).recipe
    typed = Table.from_frame(pd.DataFrame({"title": ["Up"], "score": [8.0]}))
    assert (typed.row(0), "held “score” as numbers" in typed.notes[0]) == (["Up", "8"], True)
    with pytest.warns(UserWarning, match="8.0 becomes 8.*read_table"):
        recipe.encode_rows(typed)
    with warnings.catch_warnings(action="error"):
        recipe.encode_rows(pd.DataFrame({"title": ["Up"], "score": ["8.0"], "unused": [1.0]}))


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"hdcdash {hdcdash.__version__}\n"


def test_each_public_name_is_there_on_first_use_and_a_path_needs_no_other_import():
    code = f"""
from hdcdash.embeddings.hrr.model import HRR  # as unpickling a model does
assert len(HRR.fit({str(PATH)!r}, 32).vectors) == 344
import hdcdash
assert hdcdash.theory.separating_threshold and not hasattr(hdcdash, "nonsense")
from hdcdash import *
assert explore and Recipe and set(hdcdash.__all__) <= set(dir(hdcdash))
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
