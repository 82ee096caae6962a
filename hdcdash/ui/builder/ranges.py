"""Read a large column as numbers or dates in the background, when a range first needs it."""

from functools import partial

from hdcdash.blocks import Progress, parts_of
from hdcdash.embeddings.budget import Cost
from hdcdash.predicate.conditions import Condition, leaves, ranges_in
from hdcdash.predicate.days import may_miss_dates
from hdcdash.table import Domain
from hdcdash.text import quoted
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.values.notations import Kind
from hdcdash.values.scales import decide, is_read, scale_of
from hdcdash.work.jobs import SHORT_SECONDS, Task

_MANY_VALUES = 10_000
_SECONDS_A_VALUE = {"number": 1e-5, "date": 4e-5}


def ranges_are_read(tab: Tab) -> bool:
    tasks = []
    for condition in tab.where.filters:
        name, domain = condition.column, tab.table.column(condition.column).domain
        if (n_values := len((domain.whole or domain).values)) < _MANY_VALUES:
            continue
        for kind, notation in _readings(condition, domain):
            if not is_read(domain, notation):
                # The cost is capped so that the job never waits for a click: the predicate can't be
                # shown without it.
                cost = Cost(min(n_values * _SECONDS_A_VALUE[kind], SHORT_SECONDS), 0)
                key, title = ("scale", id(domain), notation), f"Reading {quoted(name)} as {kind}s"
                tasks.append(Task(key, title, partial(_read, domain, kind, notation), cost))
    return all(obtain(tab, "ranges", tasks))


def _readings(condition: Condition, domain: Domain) -> list[tuple[Kind, str | None]]:
    """The kinds and notations in which the condition's ranges and date hints read the column."""
    found = [(each.kind, each.notation) for each in ranges_in(condition)]
    if any(may_miss_dates(value, domain) for each in leaves(condition) for value in each.values):
        found.append(("date", None))
    return list(dict.fromkeys(found))


def _read(domain: Domain, kind: Kind, chosen: str | None, progress: Progress) -> bool:
    deciding, reading = parts_of(progress, [2, 1])
    decided = decide(domain, kind, deciding).notation
    if notation := chosen or decided:
        scale_of(domain, kind, notation, reading)
    return True
