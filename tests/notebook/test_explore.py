"""`hdcdash.explore`, against counts that the tests work out for themselves."""

import subprocess
import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import hdcdash
from hdcdash import HRR, DataWarning, EmbDI, Hybrid, Predicate, explore
from tests.support import ROOT
from tests.ui.driver import line_labels

WHERE = "species = Adelie and sex = male"


@pytest.fixture(scope="module")
def frame(penguins):
    return penguins.to_frame()


@pytest.fixture(scope="module")
def is_right(frame):
    return ((frame["species"] == "Adelie") & (frame["sex"] == "male")).to_numpy()


@pytest.fixture(scope="module")
def hrr(penguins):
    return HRR.fit(penguins, 1024)


def bars(figure):
    return {x.name: sum(x.y) for x in figure.data if x.type == "bar"}


def labels(figure):
    return line_labels(figure.to_dict())


class Counting:
    """Ten points for each condition that a row meets: no cosine, no theory, no projection."""

    def __init__(self, table):
        self.table, self.asked = table, []

    def scores(self, where):
        self.asked.append(where)
        parts = str(where).split(" and ")
        return sum(10 * Predicate.parse(part).matches(self.table) for part in parts).tolist()


@pytest.mark.parametrize("tau", [None, 0.25, 0.52, -3, 7])
def test_the_figures_and_the_frame_hold_the_counts_at_tau(penguins, hrr, is_right, tau):
    view, scores = explore(penguins, WHERE, tau=tau), hrr.scores(WHERE)
    assert view.tau == (hrr.advised_threshold(WHERE) if tau is None else tau)
    above = scores > view.tau
    groups = {
        "Found": above & is_right,
        "Wrong": above & ~is_right,
        "Missed": ~above & is_right,
        "Rejected": ~above & ~is_right,
    }
    counts = {name: int(rows.sum()) for name, rows in groups.items()}
    assert bars(view.histogram()) == {f"{name} ({n})": n for name, n in counts.items()}
    for trace in view.histogram().data:
        is_retrieved = trace.name.startswith(("Found", "Wrong"))
        assert all((x > view.tau) == is_retrieved for x in trace.x if x is not None)
    point = view.f1_curve().data[-1]
    f1 = 2 * counts["Found"] / (above.sum() + is_right.sum())
    assert (point.x[0], point.y[0]) == approx((view.tau, f1))
    for figure in (view.histogram(), view.f1_curve()):
        assert [label.split()[0] for label in labels(figure)] == ["τ", "expected", "advised"]
        assert figure.layout.xaxis.range[0] < view.tau < figure.layout.xaxis.range[1]
        assert figure.layout.title.text == "species = 'Adelie' and sex = 'male'  ·  HRR, d = 1024"
    rows = view.to_frame()
    assert list(rows) == ["score", "is_right", "is_retrieved"]
    assert rows["score"].to_numpy() == approx(scores, abs=1e-6)
    assert (rows["is_right"].tolist(), rows["is_retrieved"].tolist()) == ([*is_right], [*above])


def test_the_projection_has_a_line_for_each_column(penguins, frame):
    model = HRR.fit(small := frame[:150], 64)
    found = explore(small, WHERE, model).projection().set_index("Column")["Accuracy"]
    by_hand = {x: (model.project(range(150), x) == small[x]).mean() for x in penguins.columns}
    assert found.to_dict() == approx(by_hand)
    assert found.min() < 1


def test_a_data_frames_rows_keep_their_index(frame):
    some = frame[frame["year"] == "2008"]
    joined = some.join(explore(some, "sex = male").to_frame())
    assert joined["is_right"].equals(some["sex"] == "male")


def test_the_truth_may_be_another_predicate_or_one_bool_a_row(penguins, frame):
    is_male = frame["sex"] == "male"
    for truth in ("SEX = male", Predicate.parse("sex = male"), is_male, [*map(int, is_male)]):
        assert explore(penguins, WHERE, truth=truth).to_frame()["is_right"].equals(is_male)
    for truth in ([0, 5, 7], is_male[1:], frame["sex"], is_male * 2, is_male.where(is_male)):
        with pytest.raises(ValueError, match="True or False for each of the 344 rows"):
            explore(penguins, WHERE, truth=truth)


def test_a_rule_names_a_threshold_from_theory(penguins):
    view = explore(penguins, WHERE, HRR.fit(penguins, 4096), tau="separating")
    assert view.tau == approx(hdcdash.theory.separating_threshold(2, 0, 8, 4096))
    with pytest.raises(ValueError, match="no advised threshold"):
        explore(penguins, WHERE, Counting(penguins), tau="advised")
    for junk in ("0.3", float("nan"), float("inf"), True):
        with pytest.raises(ValueError, match="tau must be a"):
            explore(penguins, WHERE, tau=junk)


def test_the_title_names_what_is_beyond_the_paper(penguins, frame):
    orthogonal = explore(penguins, WHERE, HRR.fit(penguins, 64, roles="orthogonal"))
    assert orthogonal.histogram().layout.title.text.endswith("HRR orthogonal, d = 64")
    learnt = explore(frame[:40], WHERE, EmbDI.fit(frame[:40], dim=32)).histogram()
    assert learnt.layout.title.text.endswith("EmbDI quick, d = 32")
    assert labels(learnt)[1].startswith("fitted τ")


def test_any_object_with_scores_gets_a_fitted_tau_on_its_own_scale(penguins, is_right):
    view = explore(penguins, WHERE, Counting(penguins))
    assert 10 <= view.tau < 20
    assert view.to_frame()["is_retrieved"].tolist() == [*is_right]
    assert sum(bars(view.histogram()).values()) == 344
    assert [label.split()[0] for label in labels(view.histogram())] == ["τ", "fitted"]
    assert view.projection().empty
    assert repr(view).startswith("<View of Counting, at τ = 1")


def test_with_a_tau_an_outside_model_is_asked_only_that_predicate(penguins):
    view = explore(penguins, WHERE, model := Counting(penguins), tau=5)
    assert (model.asked, labels(view.histogram())) == ([Predicate.parse(WHERE)], ["τ 5.000"])


def test_an_outside_model_may_bring_a_threshold_a_theory_and_a_projection(penguins):
    model = Counting(penguins)
    model.advised_threshold = lambda where: 10 * len(where) - 5
    assert labels(explore(penguins, WHERE, model).histogram()) == ["τ 15.000", "advised τ 15.000"]
    model.expected_similarity = lambda where: 10 * len(where)
    model.project = lambda rows, column: ["male"] * len(rows)
    view = explore(penguins, WHERE, model, tau="advised")
    assert labels(view.f1_curve()) == ["τ 15.000", "expected 20.000", "advised 15.000"]
    accuracy = view.projection().set_index("Column")["Accuracy"]
    assert (accuracy["sex"], accuracy["species"]) == approx((0.49, 0), abs=0.1)


def test_a_subclass_of_hrr_is_asked_through_its_own_scores(penguins, hrr):
    class Halved(HRR):
        def scores(self, where):
            return super().scores(where) / 2

    view = explore(penguins, WHERE, Halved.fit(penguins, 1024))
    assert view.to_frame()["score"].to_numpy() == approx(hrr.scores(WHERE) / 2)
    assert view.histogram().layout.title.text.endswith("Halved, d = 1024")


@pytest.mark.parametrize(
    ("scores", "says"),
    [
        (np.zeros(3), r"must be \(344,\), but is \(3,\)"),
        (np.zeros((344, 1)), r"but is \(344, 1\)"),
        (None, "returned NoneType"),
        (["0.5"] * 344, "returned list of <U3"),
        ([0, np.nan] * 172, "row 1, counted from 0, got nan"),
        ([-np.inf] * 344, "got -inf"),
    ],
)
def test_scores_that_are_no_scores_are_named(penguins, scores, says):
    model = Counting(penguins)
    model.scores = lambda where: scores
    with pytest.raises((TypeError, ValueError), match=f"Counting.scores must return.*{says}"):
        explore(penguins, WHERE, model)


def test_what_is_no_model_of_this_table_is_refused(penguins, frame, hrr):
    for junk in ("hrr", HRR, np.zeros(344)):
        with pytest.raises(TypeError, match=r"a method scores\(where\)"):
            explore(penguins, WHERE, junk)
    with pytest.raises(ValueError, match="fitted on 344 rows, but the table has 10"):
        explore(frame[:10], WHERE, hrr)


def test_a_search_by_meaning_leaves_out_filtered_rows_and_needs_a_truth_for_f1(rng):
    shops = ["a", "b"] * 20
    frame = pd.DataFrame({"v": list(rng.standard_normal((40, 16))), "shop": shops})
    model = Hybrid.fit(frame, "v")
    view = explore(frame, "v ~ row 1 and shop = a", model, tau=0.9)
    rows = view.to_frame()
    assert rows["score"].isna().tolist() == [shop == "b" for shop in shops]
    assert rows["is_right"].isna().all()
    assert bars(view.histogram()) == {"Below τ (19)": 19, "Above τ (1)": 1}
    with pytest.raises(ValueError, match="no F1 until you say which rows are right"):
        view.f1_curve()
    judged = explore(frame, "v ~ row 1 and shop = a", model, truth=np.arange(40) < 2)
    assert judged.to_frame()["is_right"].sum() == 1  # the second row fails the filter
    assert explore(frame, "shop = a").projection()["Column"].tolist() == ["shop"]


def test_it_warns_as_the_page_does_and_users_text_stays_text():
    frame = pd.DataFrame({"age": ["22", "30"], "note": ["<b>$1 and $2</b>", "x"]})
    with pytest.warns(DataWarning, match="spells “22.0” as “22”"):
        explore(frame, "age = 22.0")
    title = explore(frame, "note = '<b>$1 and $2</b>'").histogram().layout.title.text
    assert title.startswith("note = '&lt;b&gt;&#36;1 and &#36;2&lt;/b&gt;'")


def test_it_needs_neither_streamlit_nor_ipython():
    code = (
        "import sys, hdcdash; view = hdcdash.explore('sample_data/penguins.csv', 'sex = male'); "
        "view.histogram(), view.f1_curve(), view.projection(), repr(view); "
        "sys.exit('streamlit' in sys.modules)"
    )
    without_ipython = f"import sys; sys.modules['IPython'] = None; {code}"
    assert subprocess.run([sys.executable, "-c", without_ipython], cwd=ROOT).returncode == 0


def test_rows_in_another_order_than_the_models_get_a_warning(frame, hrr):
    with pytest.warns(DataWarning, match="fitted on other rows, or on these in another order"):
        explore(frame.sample(frac=1, random_state=0), WHERE, hrr)
    with warnings.catch_warnings(action="error"):
        explore(frame.assign(more="x"), WHERE, hrr)


def test_a_series_as_the_truth_goes_by_its_labels(frame):
    is_male = frame["sex"] == "male"
    assert explore(frame, WHERE, truth=is_male.sort_values()).to_frame()["is_right"].equals(is_male)


def test_distances_in_place_of_scores_get_a_warning(penguins, hrr):
    with pytest.warns(DataWarning, match="give a distance with a minus sign"):
        explore(penguins, WHERE, SimpleNamespace(scores=lambda where: 1 - hrr.scores(where)))
    with warnings.catch_warnings(action="error"):
        explore(penguins, WHERE, SimpleNamespace(scores=lambda where: hrr.scores(where) - 1))


def test_a_long_value_leaves_room_in_the_title_for_the_other_conditions():
    frame = pd.DataFrame({"text": ["word " * 99 + "end"], "a": ["1"], "b": ["2"]})
    view = explore(frame, f"text = '{frame.text[0]}' and a = 1 and b = 2")
    title = view.histogram().layout.title.text.replace("<br>", " ")
    assert "… and a = '1' and b = '2'" in title
    assert len(title) < 230


def test_a_row_of_totals_gets_a_warning_until_it_is_left_out():
    data = b"item,n\n" + b"".join(b"item %d,%d\n" % (i, i) for i in range(1, 11)) + b"Total,55\n"
    with pytest.warns(DataWarning, match="11"):
        explore(hdcdash.read_table(data), "n > 5")
    with warnings.catch_warnings(action="error"):
        explore(hdcdash.read_table(data, drop_rows=[11]), "n > 5")
