"""Sentences that tell the user how a column is read as numbers or dates, for a range."""

from collections.abc import Iterator

import numpy as np

from hdcdash.table import Domain
from hdcdash.text import counted, listed, quoted
from hdcdash.values.dates import has_short_year
from hdcdash.values.notations import Kind, read_all
from hdcdash.values.numbers import currencies
from hdcdash.values.placeholders import is_missing
from hdcdash.values.scales import Scale, decide, once, plain

_SAMPLE = 2000  # values in which to look for an example


def read_as(value: str, kind: Kind, notation: str) -> str:
    [quantity] = read_all([value], notation)
    return f"{quoted(value)} is {f'no {kind}' if quantity is None else plain(quantity)}"


def account(name: str, domain: Domain, scale: Scale) -> str:
    """A description of how the column is read, with an example and a count of its missing cells."""
    text = f"{quoted(name)} is read as {scale.kind}s"
    if decide(domain, scale.kind).telling:
        text += f" ({scale.notation})"
    pairs = zip(scale.codes[:_SAMPLE].tolist(), map(plain, scale.quantities), strict=False)
    if unusual := next(((domain.values[c], x) for c, x in pairs if domain.values[c] != x), None):
        text += f": {quoted(unusual[0])} is {unusual[1]}"
    missing = [code for code in _unread(domain, scale) if is_missing(domain.values[code])]
    if n_missing := int(domain.counts[missing].sum()):
        text += f". In no range: {counted(n_missing, 'empty or missing cell')}"
        if written := [quoted(domain.values[c]) for c in missing if domain.values[c].strip()]:
            text += f" ({listed(written, most=3)})"
    return f"{text}."


def doubts(name: str, domain: Domain, scale: Scale) -> list[str]:
    """Warnings about whatever in this column could make a range select the wrong rows."""
    return list(once(domain, (name, scale.notation), lambda: [*_doubts(name, domain, scale)]))


def unread_doubt(name: str, n_cells: int, what: str, examples: list[str], n_values: int) -> str:
    """The warning that `n_cells` cells can't be read as `what`, and so are in no range.

    `examples` are the first three of the `n_values` distinct texts in those cells.
    """
    shown = [*map(quoted, examples)]
    if n_values > len(examples):
        shown.append(f"{n_values - len(examples):,} more")
    return (
        f"{counted(n_cells, 'cell')} of {quoted(name)} can't be read as {what}, and so can't be "
        f"in any range: {listed(shown)}."
    )


def currencies_doubt(name: str, units: list[str]) -> str:
    return (
        f"{quoted(name)} holds several currencies: {listed(units, most=12)}. A range compares "
        "the bare numbers, and converts nothing."
    )


def century_doubt(name: str, first: int, last: int) -> str:
    return f"{quoted(name)} has years of two digits, which are taken as {first} to {last}."


def _doubts(name: str, domain: Domain, scale: Scale) -> Iterator[str]:
    if unread := [code for code in _unread(domain, scale) if not is_missing(domain.values[code])]:
        how = f" ({scale.notation})" if decide(domain, scale.kind).telling else ""
        n_cells, examples = int(domain.counts[unread].sum()), [domain.values[c] for c in unread[:3]]
        yield unread_doubt(name, n_cells, f"a {scale.kind}{how}", examples, len(unread))
    if scale.kind == "number" and len(units := currencies(_read(domain, scale))) > 1:
        yield currencies_doubt(name, units)
    ends = [*scale.codes[:1].tolist(), *scale.codes[-1:].tolist()]
    if scale.kind == "date" and any(has_short_year(domain.values[code]) for code in ends):
        yield century_doubt(name, scale.quantities[0].year, scale.quantities[-1].year)


def _read(domain: Domain, scale: Scale) -> Iterator[str]:
    return map(domain.values.__getitem__, scale.codes.tolist())


def _unread(domain: Domain, scale: Scale) -> list[int]:
    codes: list[int] = np.delete(np.arange(len(domain.values)), scale.codes).tolist()
    return codes
