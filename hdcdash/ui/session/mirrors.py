"""Widgets that only mirror state: each shows a value, and reports the user's edits of it.

The browser resends every widget's last value with each event, and Streamlit takes any that differs
from its own for an edit. So the server never sets a widget's value. To show another value, or other
choices, it draws a new widget under a new key, and whatever is still sent for the old one is void.
"""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypedDict, TypeVar

import streamlit as st

T = TypeVar("T")

# Streamlit never forgets a key's options, so keys are reused, long after any browser has them.
_N_KEYS = 50


class Link(TypedDict):
    key: str
    on_change: Callable[[], None]


class ValueLink(Link):
    value: Any


class ListLink(Link):
    options: list[Any]
    format_func: Callable[[Any], str]


class IndexLink(ListLink):
    index: Any


class DefaultLink(ListLink):
    default: Any


def linked(
    name: str, value: object, on_edit: Callable[[Any], object], form: object = None
) -> ValueLink:
    """Keywords for an input, a slider or a switch. A new `form` makes it a new widget."""
    return {**_link(name, value, form, on_edit), "value": value}


def linked_choice(
    name: str,
    choices: Mapping[T, str] | Sequence[T],
    value: T | None,
    on_edit: Callable[[Any], object],
    about: object = None,
) -> IndexLink:
    """Keywords for a select box or radio buttons. A mapping gives each choice its label."""
    link = _list_link(name, choices, value, on_edit, about)
    return {**link, "index": None if value is None else link["options"].index(value)}


def linked_choices(
    name: str,
    choices: Mapping[T, str] | Sequence[T],
    value: list[T] | T | None,
    on_edit: Callable[[Any], object],
    about: object = None,
) -> DefaultLink:
    """Keywords for a multiselect or a segmented control. A new `about` makes it a new widget."""
    return {**_list_link(name, choices, value, on_edit, about), "default": value}


def take_edits() -> None:
    """Report the edits whose callback was cut short, since any Streamlit call can end a run."""
    for name in list(_mirrors().by_name):
        _report(name)


def n_edits() -> int:
    """How many edits this tab's widgets have reported."""
    return _mirrors().n_edits


def forgetter() -> Callable[[], None]:
    """A function that retires all of this tab's widgets, and that another tab may call."""
    mirrors = _mirrors()

    def forget() -> None:
        for mirror in list(mirrors.by_name.values()):
            mirror.retire()

    return forget


def begin_page(is_another: bool) -> None:
    mirrors = _mirrors()
    mirrors.drawn.clear()
    for mirror in mirrors.by_name.values() if is_another else ():
        mirror.retire()


def end_page() -> None:
    """Let go of the widgets that weren't drawn, and of any table that their callbacks hold."""
    mirrors = _mirrors()
    for name in mirrors.by_name.keys() - mirrors.drawn:
        mirrors.by_name[name].retire()


@dataclass
class _Mirror:
    stem: str
    generation: int = 0
    value: object = None  # the widget's value, as the browser has it
    form: object = None
    on_edit: Callable[[Any], object] | None = None

    @property
    def key(self) -> str:
        return f"{self.stem}-{self.generation % _N_KEYS}"

    def retire(self) -> None:
        self.form = self.value = self.on_edit = None


@dataclass
class _Mirrors:
    # A browser that reconnects sends the values of its last session, whose keys must differ.
    session: str = field(default_factory=lambda: secrets.token_hex(4))
    by_name: dict[str, _Mirror] = field(default_factory=dict)
    drawn: set[str] = field(default_factory=set)
    n_edits: int = 0


def _mirrors() -> _Mirrors:
    mirrors: _Mirrors | None = st.session_state.get("mirrors")
    if mirrors is None:
        mirrors = st.session_state["mirrors"] = _Mirrors()
    return mirrors


def _list_link(
    name: str,
    choices: Mapping[T, str] | Sequence[T],
    value: object,
    on_edit: Callable[[Any], object],
    about: object = None,
) -> ListLink:
    labels = dict(choices) if isinstance(choices, Mapping) else {x: str(x) for x in choices}
    link = _link(name, value, (about, *labels.items()), on_edit)
    return {**link, "options": list(labels), "format_func": lambda x: labels.get(x, str(x))}


def _link(name: str, value: object, form: object, on_edit: Callable[[Any], object]) -> Link:
    mirrors = _mirrors()
    mirror = mirrors.by_name.setdefault(name, _Mirror(f"{name}--{mirrors.session}"))
    if not mirror.on_edit or (mirror.value, mirror.form) != (value, form):
        mirror.generation += 1
    mirror.value, mirror.form, mirror.on_edit = value, form, on_edit
    mirrors.drawn.add(name)
    return {"key": mirror.key, "on_change": partial(_report, name)}


def _report(name: str) -> None:
    mirror = _mirrors().by_name[name]
    if mirror.on_edit and (sent := st.session_state.get(mirror.key, mirror.value)) != mirror.value:
        mirror.value = sent
        _mirrors().n_edits += 1
        mirror.on_edit(sent)
