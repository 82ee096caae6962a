"""Usual differences, what a review does to the verdicts, and the sentences about both."""

import warnings
from dataclasses import replace

import pandas as pd
import pytest

from hdcdash import DataWarning, match
from hdcdash.cli import main
from hdcdash.matching import remarks, report
from hdcdash.matching.links import Review
from hdcdash.matching.measuring import measured
from hdcdash.matching.shares import portion
from hdcdash.matching.truth import truth_by_key
from hdcdash.reading.samples import MATCH_SAMPLE
from hdcdash.thresholds.marks import MarkBook
from hdcdash.thresholds.threshold import Threshold
from tests.matching.lists import crowd, households, names
from tests.support import sample


def marked(links, marks):
    return replace(links, review=Review(marks=MarkBook(tuple(marks.items()), (tuple(marks),))))


def test_the_library_and_the_command_warn_of_relatives(tmp_path, capsys):
    said = "13% have a different “first”, 15% have a different “town”"
    with pytest.warns(DataWarning, match=f"{said}.* left row 1 with right row 1"):
        assert match(*households()).count("match") == 200
    paths = [str(tmp_path / name) for name in ("left.csv", "right.csv")]
    for path, table in zip(paths, households(), strict=True):
        table.to_csv(path, index=False)
    assert main(["match", *paths, "--out", str(tmp_path / "joined.csv")]) == 0
    assert said in capsys.readouterr().err


@pytest.mark.parametrize(("days", "said"), [(2, ""), (400, "all have dates over a week apart")])
def test_a_short_lag_and_an_added_word_are_not_worth_a_warning(days, said):
    day = pd.Series(pd.date_range("1961-01-01", periods=300, freq="41D"))
    left = pd.DataFrame({"who": names(), "day": day.astype(str)})
    right = left.assign(who=left.who + " Esquire", day=(day + pd.Timedelta(days=days)).astype(str))
    with warnings.catch_warnings(record=True, action="always") as caught:
        match(left, right, ["who", "day"])
    assert [said in str(each.message) for each in caught] == ([True] if said else [])


def test_marks_make_sure_matches_possible_and_only_a_typed_line_drops_them():
    links = match(*households())
    leads = links.candidates.pairs.lead
    wrong = {links.row_pairs[i]: False for i in leads.argsort()[40:45]}
    reviewed = marked(links, wrong)
    n_under = sum(leads[i] <= reviewed.cut for i, x in enumerate(links.row_pairs) if x not in wrong)
    assert (reviewed.line.source, reviewed.count("no match")) == ("marks", 5)
    assert reviewed.count("possible") == n_under > 1
    assert f"moved {n_under} matches to possible" in remarks.review_changes(reviewed)[0]
    typed = Threshold(reviewed.cut, "typed", links.scores)
    dropped = replace(reviewed, review=replace(reviewed.review, typed=typed))
    assert f"moved {n_under} matches to no match" in remarks.review_changes(dropped)[0]
    stale = replace(links, review=Review(replace(typed, scores="of other columns")))
    assert stale.line == Threshold(links.cut, "fitted", links.scores)


def test_a_marked_pair_ties_no_more_and_is_measured_as_marked():
    left = pd.DataFrame({"who": ["Ann Lee", "Bo Lind"], "id": ["a", "b"]})
    right = pd.DataFrame({"who": ["Ann Lee", "Bo Lind", "Bo Lind"], "id": ["a", "b", "b"]})
    links = match(left, right, ["who"])
    truth = truth_by_key(links.left, links.right, "id", "id")
    [(tied, _)] = links.ties
    reviewed = marked(links, {(1, 1): False, tied: True})
    assert (reviewed.ties, "ties with" in report.joined(reviewed)) == ([], False)
    assert not [each for each in report.warnings(reviewed) if "because of a tie" in each]
    assert "0 match, 0 possibly match, 1 has no match, and 1 is checked" in report.verdict(reviewed)
    assert measured(reviewed, truth) == (
        "Measured: precision **1.000**, recall **0.333** and F1 **0.500**. "
        "The one checked pair is **right**."
    )
    nothing = marked(links, {(1, 1): False, tied: False})
    assert measured(nothing, truth) == "Measured: no pair is kept, and the ground truth has 3."
    assert remarks.joined_contents(nothing).endswith("and none has a partner.")


def test_a_share_is_never_rounded_to_none_or_all():
    said = [portion(n, 5000) for n in (0, 1, 2, 20, 650, 4999, 5000)]
    assert said == ["none", "one", "under 0.1%", "0.4%", "13%", "over 99%", "all"]


def test_a_difference_in_one_pair_is_counted_and_one_row_is_no_plural():
    left = crowd().assign(street=names(seed=3))
    links = match(left, left.assign(first=["Zelda", *left["first"][1:]]))
    assert "Only 1 of the 300 likely pairs differs so much" in report.reasons(links, 0)[0][0]
    assert report.verdict(match(left[:1], left[:2], ["first", "last"])) == (
        "The left table's one row matches."
    )


def test_possible_pairs_that_marks_drop_are_counted_and_explained():
    links = match(sample("airports"), sample("us_airports"), list(MATCH_SAMPLE.columns))
    middling = links.candidates.pairs.lead.argsort()[300:305]
    reviewed = marked(links, {links.row_pairs[i]: False for i in middling})
    is_dropped = (links.verdicts == "possible") & ~reviewed.is_kept & ~reviewed.is_marked
    said = f"Your marks moved {is_dropped.sum()} possible pairs to no match."
    assert said in remarks.review_changes(reviewed)
    assert report.cause(reviewed, is_dropped.argmax()) == "Its lead is under the line."
