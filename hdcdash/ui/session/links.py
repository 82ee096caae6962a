"""The settings of a view of a sample, as the parameters of a link, and back."""

from collections.abc import Callable, Collection
from dataclasses import asdict
from typing import Any, TypeVar

from hdcdash.embeddings.base import MAX_DIM, MAX_SEED, MIN_DIM, RULE
from hdcdash.embeddings.registry import METHODS, OPTIONS, Spec, catalogue
from hdcdash.evaluation.truth import as_meant
from hdcdash.indexing.rows import key_choices
from hdcdash.planning.targets import (
    MOST_FALSE_ROWS,
    OPERATORS,
    Targets,
    lengths_text,
    parse_lengths,
)
from hdcdash.predicate import Predicate
from hdcdash.reading.samples import opening_table, shared_tables
from hdcdash.text import listed, quoted
from hdcdash.text_models.registry import DEFAULT_ENCODER, offers
from hdcdash.thresholds.threshold import Threshold
from hdcdash.ui.session.details import BESIDE, DETAILS, Looks
from hdcdash.ui.session.settings import MAX_K, Settings
from hdcdash.ui.session.tab import Params, sample_origin

Number = TypeVar("Number", int, float)

_MOST_MODELS = 12


def to_params(settings: Settings) -> Params:
    single = {
        "sample": settings.table,
        "method": settings.method,
        "dim": settings.dim,
        "seed": settings.seed or None,
        "rows": settings.n_rows,
        "vectors": "text" if settings.vectors_as_text else None,
        **settings.options,
        "sentence_model": settings.text_model,
        **_targets(settings.targets),
        "where": settings.where,
        "truth": None if settings.truth == Settings.truth else settings.truth,
        "rule": None if settings.rule == Settings.rule else settings.rule,
        "key": settings.key,
        "tau": settings.typed and settings.typed.value,
        "k": settings.k,
        "split": "yes" if settings.looks.is_split else None,
        "beside": settings.looks.beside,
        "detail": None if settings.looks.detail == Looks.detail else settings.looks.detail,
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

    sample = last("sample", _one_of(shared_tables()), opening_table())
    table = sample_origin(sample).with_vectors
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
        vectors_as_text=bool(last("vectors", _one_of(["text"]))),
        method=last("method", _one_of(METHODS), Settings.method),
        dim=last("dim", _within(MIN_DIM, MAX_DIM), Settings.dim),
        seed=last("seed", _within(0, MAX_SEED), Settings.seed),
        options={name: value for name, value in options.items() if value},
        text_model=last("sentence_model", _text_model),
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
        key=last("key", _one_of(key_choices(table))),
        typed=last("tau", lambda text: Threshold(_within(-2.0, 2.0)(text), "typed")),
        k=last("k", _within(1, MAX_K)),
        looks=Looks(
            bool(last("split", _one_of(["yes"]))),
            last("beside", _one_of(BESIDE)),
            last("detail", _one_of(DETAILS), last("show", _one_of(DETAILS), Looks.detail)),
        ),
    )
    return settings, problems[:5]


def _targets(targets: Targets) -> dict[str, object]:
    texts = {"lengths": lengths_text(targets.lengths), "operators": ",".join(targets.operators)}
    return asdict(targets) | texts if targets != Targets() else {}


def _operators(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(_one_of(OPERATORS), text.split(","))))


def _text_model(label: str) -> str | None:
    """Parse a link's sentence model, giving None for the default one.

    Only an offered model is accepted, so that no link can make the server fetch or read another.
    """
    return None if _one_of(offers())(label) == DEFAULT_ENCODER else label


def _model(label: str) -> Spec:
    specs = {spec.label: spec for spec in catalogue()}
    if label not in specs:
        dim = _within(MIN_DIM, MAX_DIM)(label.rpartition(" ")[2])
        specs = {spec.label: spec for spec in catalogue([dim]) if spec.dim == dim}
    return specs[_one_of(specs)(label)]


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
