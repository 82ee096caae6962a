"""Read a large column as numbers or dates in the background, when a range first needs it."""

from functools import partial

from hdcdash.embeddings.blocks import Progress, parts_of
from hdcdash.embeddings.budget import Cost
from hdcdash.predicate import Range
from hdcdash.predicate.conditions import ranges_in
from hdcdash.table import Domain
from hdcdash.text import quoted
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.values.scales import decide, is_read, scale_of
from hdcdash.work.jobs import SHORT_SECONDS, Task

_MANY_VALUES = 10_000
_SECONDS_A_VALUE = {"number": 1e-5, "date": 4e-5}


def ranges_are_read(tab: Tab) -> bool:
    tasks = []
    for condition in (each for c in tab.where.conditions for each in ranges_in(c)):
        domain = tab.table.column(condition.column).domain
        n_values = len((domain.whole or domain).values)
        if n_values >= _MANY_VALUES and not is_read(domain, condition.notation):
            # It is never held for a click, since the predicate can't be shown without it.
            seconds = min(n_values * _SECONDS_A_VALUE[condition.kind], SHORT_SECONDS)
            title = f"Reading {quoted(condition.column)} as {condition.kind}s"
            key = ("scale", id(domain), condition.notation)
            tasks.append(Task(key, title, partial(_read, condition, domain), Cost(seconds, 0)))
    return all(obtain(tab, "ranges", tasks))


def _read(condition: Range, domain: Domain, progress: Progress) -> bool:
    deciding, reading = parts_of(progress, [2, 1])
    decided = decide(domain, condition.kind, deciding).notation
    if notation := condition.notation or decided:
        scale_of(domain, condition.kind, notation, reading)
    return True
