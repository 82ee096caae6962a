from base64 import b64decode

import numpy as np
import plotly.graph_objects as go
import pytest
from pytest import approx

from hdcdash import HRR, Predicate
from hdcdash.charts.f1 import f1_curve
from hdcdash.charts.histogram import histogram
from hdcdash.charts.marks import Mark, marked, marks_of
from hdcdash.charts.shares import score_shares
from hdcdash.embeddings.base import Shares
from hdcdash.queries.answer import ask

WHERE = Predicate.parse("carrier = 'UA' and origin = 'EWR' and dest = 'SFO'")


def validated(figure):
    """Figures skip Plotly's validation for speed, so the tests do it."""
    return go.Figure(figure)


@pytest.fixture(scope="module")
def answer(flights):
    return ask(HRR.fit(flights), flights, WHERE)


@pytest.mark.parametrize("split", [False, True])
def test_the_histogram_counts_every_row_once(answer, split):
    figure = validated(histogram(answer, marks_of(answer), split=split))
    totals = [sum(trace.y) for trace in figure.data if trace.type == "bar"]
    groups = np.bincount(answer.n_satisfied if split else answer.truth)
    assert totals == groups.tolist()


def test_both_charts_share_their_range_and_lines(answer):
    marks = marks_of(answer)
    left, right = validated(histogram(answer, marks)), validated(f1_curve(answer, marks))
    assert left.layout.xaxis.range == right.layout.xaxis.range
    for figure in (left, right):
        lines = sorted({shape.x0 for shape in figure.layout.shapes})
        assert lines == approx([0.383623, 0.447214], abs=1e-6)


def test_the_f1_curve_reaches_the_best_f1(answer):
    f1 = next(t for t in f1_curve(answer, marks_of(answer))["data"] if t["name"] == "F1")
    assert np.frombuffer(b64decode(f1["y"]["bdata"]), "<f4").max() == approx(answer.best_f1)


@pytest.mark.parametrize("xs", [(0.5, 0.5, 0.5), (0, 0.01, 1), (0, 0.99, 1), (0.9, 1, 0.95)])
def test_labels_have_a_lane_each_and_point_away_from_the_edges(xs):
    labels = marked([Mark(x, "m", "red", "dot") for x in xs], (0, 1), "")["annotations"]
    assert len({label["yshift"] for label in labels}) == 3
    assert all(label["xanchor"] == "left" for label in labels if label["x"] < 0.1)
    assert all(label["xanchor"] == "right" for label in labels if label["x"] > 0.8)


def test_a_wide_rows_shares_still_add_up(rng):
    names, shares = [f"<b>{j}" for j in range(40)], rng.normal(size=40)
    figure = validated(score_shares(names, names, Shares(shares, shares > 1)))
    assert sum(sum(trace.x) for trace in figure.data) == approx(shares.sum())
    assert not any("<" in label for label in figure.layout.yaxis.ticktext)


def test_matches_just_above_the_threshold_are_drawn_to_its_right(flights):
    exact = ask(HRR.fit(flights, 128, roles="orthogonal"), flights, WHERE)
    bars = next(
        t for t in validated(histogram(exact, marks_of(exact))).data if t.name.startswith("True")
    )
    assert min(bars.x) > exact.default.value
