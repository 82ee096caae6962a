"""Reading Hybrid's recipe from a file of version 2 or 3."""

from collections.abc import Mapping
from typing import Any

from hdcdash.embeddings.base import MIN_DIM, check_settings
from hdcdash.embeddings.hybrid.recipe import DIM_A_FILTER, MOST_FILTERS, HybridRecipe
from hdcdash.text import quoted
from hdcdash.text_models.encoder import Prefixes
from hdcdash.text_models.registry import DEFAULT_ENCODER, text_encoder
from hdcdash.thresholds.promise import Promise
from hdcdash.thresholds.threshold import is_number

_MOST_DIMENSIONS, _MOST_WEIGHT = 2**20, 1000  # limits far above what any fit gives


def load_hybrid(content: Mapping[str, Any], shared: Mapping[str, Any]) -> HybridRecipe:
    """The Hybrid recipe in a file's content.

    Loading neither fetches nor runs the sentence model.
    """
    meaning, filters = content["meaning"], dict(content["filters"])
    check_settings(MIN_DIM, content["seed"])
    if type(content["dim"]) is not int or content["dim"] > _MOST_DIMENSIONS:
        raise ValueError(f"its dimension can't be {content['dim']!r}")
    if len(filters) > MOST_FILTERS or content["roles"] != "orthogonal":
        raise ValueError(f"Hybrid has up to {MOST_FILTERS} filters, under orthogonal roles")
    for name, weight in filters.items():
        if not (is_number(weight) and 0 < weight < _MOST_WEIGHT):
            raise ValueError(f"the weight of its filter {quoted(name)} can't be {weight!r}")
    meaning_dim = content["dim"] - DIM_A_FILTER * len(filters)
    if meaning_dim < 2 or (
        meaning["model"] == DEFAULT_ENCODER and meaning_dim != text_encoder().dim
    ):
        raise ValueError("its dimension doesn't fit its filters")
    if not {meaning["column"], *filters} <= set(content["columns"]):
        raise ValueError("its meaning and filters aren't among its columns")
    if meaning["column"] in filters:
        raise ValueError("its meaning is among its filters")
    later = _implied_by_version_2(meaning) if content["version"] == 2 else _version_3(content)
    return HybridRecipe(
        **shared,
        meaning=meaning["column"],
        model=meaning["model"],
        filters=tuple(filters),
        weights=tuple(map(float, filters.values())),
        **later,
    )


def _implied_by_version_2(meaning: Mapping[str, Any]) -> dict[str, Any]:
    """The recipe's fields that a file of version 2 implies without stating them.

    Version 2 knows one sentence model, at one revision, with no prefixes and no promise.
    """
    if meaning["model"] not in (None, DEFAULT_ENCODER):
        raise ValueError(f"its model is {meaning['model']!r}, so upgrade hdcdash")
    return {"revision": text_encoder().revision if meaning["model"] else None}


def _version_3(content: Mapping[str, Any]) -> dict[str, Any]:
    meaning, promise, tuned = content["meaning"], content["promise"], content["tuned"]
    model, revision = meaning["model"], meaning["revision"]
    if (model, revision) != (None, None):
        if not (isinstance(model, str) and isinstance(revision, str) and revision.isalnum()):
            raise ValueError(f"its model is {model!r}, at the revision {revision!r}")
        text_encoder(model, revision)  # this refuses a name that no model could have
    if promise is not None and tuned["tau"] is None:
        raise ValueError("its promise has no τ")
    return {
        "revision": revision,
        "prefixes": Prefixes.of(meaning["prefixes"]),
        "promise": None if promise is None else Promise.from_json(promise),
    }
