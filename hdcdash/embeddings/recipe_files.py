"""Reading recipe.json: the entries that every version has, and a loader for each version."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from hdcdash.embeddings.hrr.recipe import load_hrr
from hdcdash.embeddings.hrr.scoring import SCORING
from hdcdash.embeddings.hybrid.loading import load_hybrid
from hdcdash.embeddings.recipe import FORMAT, Recipe
from hdcdash.thresholds.threshold import is_number

# The loader for each format version. It takes the file's content, and the fields that every
# `Recipe` has.
LOADERS: dict[int, Callable[[Mapping[str, Any], Mapping[str, Any]], Recipe]] = {
    1: load_hrr,
    2: load_hybrid,
    3: load_hybrid,
}

# What reading JSON of the wrong shape can raise.
DAMAGE = (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)


def recipe_from(data: bytes, source: str) -> Recipe:
    """The recipe in these bytes of JSON. An error calls them `source`."""
    try:
        content = json.loads(data)
        if content["format"] != FORMAT:
            raise ValueError(f"its format is {content['format']!r}")
        if content["version"] not in LOADERS:
            raise ValueError(f"it has version {content['version']!r}, so upgrade hdcdash")
        return LOADERS[content["version"]](content, _shared_fields(content))
    except DAMAGE as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"Can't load {source} as a recipe: {fault}") from error


def _shared_fields(content: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `Recipe`. A loader checks the dimension, seed and roles for its own method."""
    columns, tuned = content["columns"], content["tuned"]
    if not (isinstance(columns, list) and all(isinstance(name, str) for name in columns)):
        raise ValueError("its columns aren't a list of names")
    SCORING.check(tuned["scoring"])
    if not isinstance(tuned["where"], str | None):
        raise ValueError(f"its predicate is {tuned['where']!r}, which isn't text")
    if tuned["tau"] is not None and not is_number(tuned["tau"]):
        raise ValueError(f"its τ is {tuned['tau']!r}, which isn't a number")
    settings = {name: content[name] for name in ("dim", "seed", "roles")}
    tuning = {name: tuned[name] for name in ("scoring", "where", "tau")}
    return {"columns": tuple(columns), **settings, **tuning}
