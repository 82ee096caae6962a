"""Settings <-> the URL, so that a view of a sample can be shared as a link."""

from collections.abc import Callable, Collection
from dataclasses import asdict, replace
from typing import Any, TypeVar

import streamlit as st

from hdcdash.embeddings.base import MAX_DIM, MAX_SEED, MIN_DIM, RULE
from hdcdash.embeddings.registry import METHODS, OPTIONS, Spec, catalogue
from hdcdash.planning.targets import (
    MOST_FALSE_ROWS,
    OPERATORS,
    Targets,
    lengths_text,
    parse_lengths,
)
from hdcdash.predicate import Predicate
from hdcdash.queries.truth import as_meant
from hdcdash.reading.samples import DEFAULT_SAMPLE, SAMPLES
from hdcdash.text import listed, quoted
from hdcdash.ui.session.settings import DETAILS, MAX_K, Settings
from hdcdash.ui.session.tab import Address, Tab, sample_table

Number = TypeVar("Number", int, float)
Params = dict[str, list[str]]

_MOST_MODELS = 12


def follow(tab: Tab) -> None:
    """Take the settings from the URL, if a link or the Back button has changed it."""
    params = _current()
    # After an edit, a URL that differs is only the browser lagging behind.
    is_edited = tab.address and tab.address.meaning != to_params(tab.settings)
    if is_edited or (tab.address and (tab.address.page, tab.address.params) == (tab.page, params)):
        return
    if tab.address and tab.address.page == tab.page and not params:  # Back, to the bare address
        arrival = tab.arrival or tab.settings
        tab.settings = tab.visitor.upload_settings.get(arrival.table, arrival)
        tab.address = Address(tab.page, params, to_params(tab.settings))
        return
    if params and not (tab.address and tab.address.page != tab.page and params == onward(tab)):
        _adopt(tab, params)
    tab.address = None


def publish(tab: Tab) -> None:
    """Into the URL, and to the visitor, for whatever the URL can't bring back.

    Each write is a step in the browser's history, so a URL that already means these settings stays.
    """
    visitor, settings = tab.visitor, tab.settings
    visitor.settings = settings
    if tab.upload:
        visitor.upload_settings.pop(settings.table, None)  # so that the latest comes last
        visitor.upload_settings[settings.table] = settings
    params, meaning = _current(), to_params(settings)
    if tab.address:
        is_true = tab.address.meaning == meaning
    else:
        tab.arrival = tab.arrival if params else settings
        is_true = bool(params) or (
            replace(settings, where=None) == Settings() and tab.has_opening_predicate
        )
    if not is_true and params != meaning:
        st.query_params.from_dict(params := meaning)
    tab.address = Address(tab.page, params, meaning)


def onward(tab: Tab) -> Params:
    """For a link to another page. It leaves τ out, which can change after the link is drawn."""
    return to_params(replace(tab.settings, tau=None, k=None))


def _adopt(tab: Tab, params: Params) -> None:
    tab.bad_text, tab.intended, tab.previewing = None, None, False
    if list(params) != ["table"]:
        tab.settings, problems = from_params(params)
        tab.notices += problems
        if (detail := params.get("show", [""])[-1]) in DETAILS:
            tab.show_detail(detail)
    elif settings := tab.visitor.upload_settings.get(params["table"][-1]):
        tab.settings = settings
    elif not tab.notices and not tab.sent_cookie:
        tab.notify(
            "That link was to an upload, which only the browser that made it can see. This one "
            "sent no cookie. If it is the same browser, its cookies are off: allow them for this "
            "site, or each reload loses your upload. Upload the file again."
        )
    elif not tab.notices:
        tab.notify(
            "That link was to an upload, which only the browser that made it can see, and "
            "only until it expires or is removed. Upload the file again."
        )


def to_params(settings: Settings) -> Params:
    """Only a marker for an upload: its values don't belong in a browser's history."""
    if settings.table not in SAMPLES:
        return {"table": [settings.table]}
    single = {
        "sample": settings.table,
        "method": settings.method,
        "dim": settings.dim,
        "seed": settings.seed or None,
        "rows": settings.n_rows,
        **settings.options,
        **_targets(settings.targets),
        "where": settings.where,
        "truth": None if settings.truth == Settings.truth else settings.truth,
        "rule": None if settings.rule == Settings.rule else settings.rule,
        "tau": settings.tau,
        "k": settings.k,
    }
    params = {name: [str(value)] for name, value in single.items() if value is not None}
    lists = {"column": list(settings.columns), "model": [spec.label for spec in settings.compared]}
    return params | {name: values for name, values in lists.items() if values}


def from_params(params: Params) -> tuple[Settings, list[str]]:
    """The settings in a link, and a sentence for each part that had to be ignored."""
    problems = []

    def valid(name: str, parse: Callable[[str], Any]) -> list[Any]:
        values = []
        for text in params.get(name, []):
            try:
                values.append(parse(text))
            except ValueError as error:
                problems.append(f"Ignored {name} = {quoted(text)} in the link. {error}")
        return values

    def last(name: str, parse: Callable[[str], Any], default: Any = None) -> Any:
        return [default, *valid(name, parse)][-1]

    sample = last("sample", _one_of(SAMPLES), DEFAULT_SAMPLE)
    table = sample_table(sample)
    chosen = set(valid("column", _one_of(table.columns)))
    columns = tuple(name for name in table.columns if name in chosen)
    options = {o.name: last(o.name, _one_of(o.choices)) for o in OPTIONS}

    def predicate(text: str) -> Predicate:
        return Predicate.parse(text).resolve(columns or table.columns)

    def truth(text: str) -> object:
        return text if text in ("itself", "other", "marks", "none") else predicate(text)

    where = last("where", predicate)
    settings = Settings(
        table=sample,
        columns=columns,
        n_rows=last("rows", _within(1, table.n_rows)),
        method=last("method", _one_of(METHODS), Settings.method),
        dim=last("dim", _within(MIN_DIM, MAX_DIM), Settings.dim),
        seed=last("seed", _within(0, MAX_SEED), Settings.seed),
        options={name: value for name, value in options.items() if value},
        compared=tuple(dict.fromkeys(valid("model", _model)))[:_MOST_MODELS],
        targets=Targets(
            last("f1", _within(0.0, 1.0), Targets.f1),
            last("projection", _within(0.0, 1.0), Targets.projection),
            last("false_rows", _within(0.0, MOST_FALSE_ROWS), Targets.false_rows),
            last("lengths", parse_lengths, Targets.lengths),
            last("operators", _operators, Targets.operators),
        ),
        where=where,
        truth=last(
            "truth", truth, as_meant(where, table, last("meant", str)) if where else "itself"
        ),
        rule=last("rule", _one_of(RULE.choices), Settings.rule),
        tau=last("tau", _within(-2.0, 2.0)),
        k=last("k", _within(1, MAX_K)),
    )
    return settings, problems[:5]


def _targets(targets: Targets) -> dict[str, object]:
    texts = {"lengths": lengths_text(targets.lengths), "operators": ",".join(targets.operators)}
    return asdict(targets) | texts if targets != Targets() else {}


def _operators(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(_one_of(OPERATORS), text.split(","))))


def _model(label: str) -> Spec:
    specs = {spec.label: spec for spec in catalogue()}
    if label not in specs:
        dim = _within(MIN_DIM, MAX_DIM)(label.rpartition(" ")[2])
        specs = {spec.label: spec for spec in catalogue([dim]) if spec.dim == dim}
    return specs[_one_of(specs)(label)]


def _current() -> Params:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def _one_of(choices: Collection[str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text not in choices:
            raise ValueError(f"The choices are {listed(list(choices), most=15)}.")
        return text

    return parse


def _within(low: Number, high: Number) -> Callable[[str], Number]:
    def parse(text: str) -> Number:
        try:
            if low <= (number := type(low)(text)) <= high:
                return number
        except ValueError:
            pass
        raise ValueError(f"It must be a number from {low} to {high}.")

    return parse
