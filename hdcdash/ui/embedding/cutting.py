"""The tab's threshold, and the rows that it retrieves. Every page and export gets them here."""

from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.marking import row_marking, tuner_for
from hdcdash.thresholds.marks import Marking
from hdcdash.ui.session.tab import Tab
from hdcdash.work.cache import cached


def marking_of(tab: Tab, answer: Answer) -> Marking | None:
    """The visitor's marks against these scores, if marks are what counts as right."""
    if tab.settings.truth != "marks":
        return None
    return row_marking(tab.table, answer, cached(tuner_for, answer), tab.marks)


def current_cut(tab: Tab, answer: Answer, marking: Marking | None) -> Cut:
    settings = tab.settings
    known = (settings.typed, marking.threshold if marking else None)
    return answer.cut(k=settings.k, rule=settings.rule, known=known)
