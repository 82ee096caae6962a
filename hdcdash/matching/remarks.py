"""What is said beside a matching's totals: its usual differences, and what a review changed."""

from dataclasses import replace

import numpy as np

from hdcdash.matching.links import CHECKED, MATCH, NO_MATCH, POSSIBLE, Links, Review
from hdcdash.matching.shares import portion
from hdcdash.matching.verdicts.usual import Usual
from hdcdash.table import Mask
from hdcdash.text import counted, listed

N_IN_HEADLINE = 2  # how many usual differences the headline names


def usual_differences(links: Links, most: int = N_IN_HEADLINE) -> str:
    """A sentence on the most telling differences that the matches have, or "" if they have none."""
    is_match, n_matches = links.verdicts == MATCH, links.count(MATCH)
    found = [(each, n) for each in links.usual if (n := _count(each.pairs & is_match))]
    if not found:
        return ""
    if n_matches == 1:
        text = f"The one match has {listed([each.words for each, _ in found[:most]], most)}"
    else:
        clauses = [_clause(each, n, n_matches) for each, n in found[:most]]
        text = f"Of the matches, {listed(clauses, most)}"
    return f"{text}. That passes as usual here, but such rows could be different things."


def usual_warning(links: Links) -> str:
    """A warning of the usual differences, or "" if the matches have none.

    It names a pair to check, since its caller has no page on which to see the pairs.
    """
    if not (text := usual_differences(links, most=5)):
        return ""
    left, right = links.row_pairs[np.argmax(links.usual[0].pairs & (links.verdicts == MATCH))]
    return (
        f"{text} Check some, such as left row {left} with right row {right}. The dashboard's "
        "Match page can make such a difference a doubt."
    )


def review_changes(links: Links) -> list[str]:
    """Sentences that say how many pairs the user's own marks and settings have moved."""
    is_possible, said = links.verdicts == POSSIBLE, []
    if n := _count(links.is_sure & links.is_doubted & is_possible):
        said.append(f"Your doubt moved {_matches(n)} to possible.")
    is_under = links.is_sure & ~links.is_doubted & (links.verdicts != MATCH) & ~links.is_marked
    if n := _count(is_under & is_possible):
        said.append(f"Your marks raised the line, which moved {_matches(n)} to possible.")
    if links.line.source == "marks":
        was_possible = replace(links, review=Review()).verdicts == POSSIBLE
        if n := _count(was_possible & ~links.is_kept & ~links.is_marked):
            said.append(f"Your marks moved {counted(n, 'possible pair')} to no match.")
    if n := _count(links.is_sure & ~links.is_kept & ~links.is_marked):
        said.append(f"The line that you set moved {_matches(n)} to no match.")
    if n := _count(links.is_marked & ~links.is_kept):
        pairs, verb = ("pair", "counts") if n == 1 else (f"{n:,} pairs", "count")
        said.append(f"The {pairs} that you marked wrong {verb} as no match.")
    return said


def marks_finding(links: Links) -> str:
    """What the completed rounds of marks say of the kept pairs, or "" if no round is complete."""
    if links.review.marks.marks and links.marking and links.marking.counted:
        return links.marking.finding(links.is_kept, "pair")
    return ""


def joined_contents(links: Links) -> str:
    """What the joined table holds, in a sentence."""
    text = "The joined table has every left row with its verdict"
    counts = {name: links.count(name) for name in (MATCH, CHECKED, POSSIBLE)}
    if links.count(NO_MATCH) == links.left.n_rows:
        return f"{text}, and none has a partner."
    kinds = listed([f"{n:,} “{name}”" for name, n in counts.items() if n])
    return f"{text}, and a partner beside {sum(counts.values()):,} of them ({kinds})."


def _clause(difference: Usual, n: int, n_matches: int) -> str:
    return f"{portion(n, n_matches)} {'has' if n == 1 else 'have'} {difference.words}"


def _matches(n: int) -> str:
    return "1 match" if n == 1 else f"{n:,} matches"


def _count(mask: Mask) -> int:
    return int(np.count_nonzero(mask))
