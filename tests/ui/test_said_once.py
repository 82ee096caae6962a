"""A screen labels what goes beyond the paper once, and gives no notice twice."""

import re
from collections import Counter

import pytest

from hdcdash.text_models import minilm_files
from tests.ui.driver import open_page, plain, words

MANY = ["HRR orthogonal per-condition 128", "EmbDI quick 128", "MiniLM cells 384", "MiniLM row 384"]
SCREENS = [
    ("Explore", {"sample": "flights"}, 0),
    ("Explore", {"sample": "flights", "dim": "128"}, 1),  # only its remedies go beyond it
    ("Explore", {"sample": "flights", "dim": "4096", "where": "origin != JFK"}, 1),
    ("Explore", {"roles": "orthogonal", "scoring": "nearest", "rule": "separating"}, 1),
    ("Explore", {"where": "year > 2007 and species = Gentto", "dim": "64"}, 1),
    ("Explore", {"method": "minilm"}, 1),
    ("Explore", {"method": "hybrid", "where": "species ~ bird"}, 1),
    ("Explore", {"where": "species ~ bird"}, 1),
    ("Compare", {"model": MANY, "where": "year > 2007 and species = Gentto", "rows": "60"}, 1),
    ("Plan", {"lengths": "1-2"}, 1),
    ("Plan", {"sample": "help_desk", "method": "hybrid"}, 1),
    ("Index", {"lengths": "1"}, 1),
    ("Index", {"method": "hybrid", "where": "species ~ bird"}, 1),
    ("Match", {}, 1),
    *(("Learn", {"step": step}, 1) for step in ("7", "8", "10")),
]


def repeated_notices(app):
    notices = (*app.success, *app.info, *app.warning, *app.error, *app.main.caption)
    sentences = (x for each in notices for x in re.split(r"(?<=\.)\s+", plain(each.value)))
    return [text for text, n in Counter(sentences).items() if n > 1 and len(text) > 25]


@pytest.mark.parametrize(("page", "params", "n_labels"), SCREENS)
def test_beyond_the_paper_is_said_once_where_it_applies(page, params, n_labels):
    app = open_page(page, **{"sample": "penguins"} | params)
    labels = [each.label for each in app.button]
    captions = [text for each in app.radio for text in each.proto.captions]
    assert " ".join([words(app), *labels, *captions]).lower().count("beyond the paper") == n_labels
    assert repeated_notices(app) == []


@pytest.mark.real_model
def test_models_that_need_one_download_share_its_notice(monkeypatch):
    monkeypatch.setattr(minilm_files, "_cached", lambda name: None)
    app = open_page("Compare", sample="penguins", model=["HRR 300", *MANY[2:]])
    assert [each.label for each in app.button].count("Download") == 1
    assert repeated_notices(app) == []
