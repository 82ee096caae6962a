"""The lines of Python that put a table in a store, and then search it or answer a user."""

from collections.abc import Mapping

from hdcdash.calibration import listing
from hdcdash.calibration.result import Calibration
from hdcdash.embeddings.recipe import Recipe
from hdcdash.predicate import Equals, Similar
from hdcdash.thresholds.threshold import Threshold

_LONGEST = 200  # the most characters of a predicate or a query that the lines spell out


def opening_lines(keywords: Mapping[str, object]) -> str:
    return (
        'import hdcdash  # in its folder: pip install ".[postgres]"\n'
        "recipe = hdcdash.Recipe.load('recipe.json')\n"
        "place = 'store'  # a folder, or 'postgresql://…'\n"
        f"store = hdcdash.open_store(place, recipe{_spelt(keywords)})\n"
        "store.add('rows.parquet')\n"
    )


def search_line(recipe: Recipe, k: int | None = None, threshold: Threshold | None = None) -> str:
    """The line of Python that runs the recipe's own search.

    It asks for the top k, for the rows above a threshold, or else for a store's default.
    """
    where = repr(recipe.where) if len(recipe.where or "") <= _LONGEST else "recipe.where"
    if k or not threshold:
        return f"found = store.search({where}{_spelt({'k': k})})"
    remark = "  # not tuned" if threshold.source == "starting" else ""
    return f"found = store.search({where}, tau={threshold.argument!r}){remark}"


def answering_lines(found: Calibration) -> str:
    """Python code for a function that gives the key of the row that answers a query.

    One call of the function follows, if there is a short text query to show.
    """
    best, filters = found.judged.best, found.judged.best.sample.columns.filters
    conditions = Similar(best.recipe.meaning, "?"), *(Equals(name, "?") for name in filters)
    where = " and ".join(str(each).removesuffix("'?'") + "?" for each in conditions)
    values = [_argument(name, i) for i, name in enumerate(filters, 1)]
    guard = "    if not text.strip():\n        return 'Nothing was found.'\n"
    names = ", ".join(["text" if best.recipe.model else "vector", *values])
    lines = (
        f"\ndef answer({names}):\n"
        f"{guard if best.recipe.model else ''}"
        f"    where = hdcdash.Predicate.parse({where!r}, params=[{names}])\n"
        f"    found = store.search(where, k=1)  # above the recipe's τ of {found.tau:.3f}\n"
        "    return found['key'][0] if len(found) else 'Nothing was found.'"
    )
    i = best.from_the_top[0]
    if best.recipe.model and len(text := listing.query_words(best)[i]) <= _LONGEST:
        given = ", ".join(map(repr, (text, *best.sample.filter_values[i])))
        lines += f"\n\nprint(answer({given}))"
    return lines


def _argument(column: str, number: int) -> str:
    """A name for a filter's value, which clashes with no other name in the lines."""
    is_plain = column.isascii() and column.isidentifier()
    return f"its_{column}" if is_plain else f"filter_{number}"


def _spelt(keywords: Mapping[str, object]) -> str:
    return "".join(f", {name}={value!r}" for name, value in keywords.items() if value is not None)
