"""What ranges cost a store's search, and what a small add costs the next one.

python -m benchmarks.ranges
"""

import warnings
from collections.abc import Callable
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import flights_csv, median_seconds, report, seconds
from hdcdash import DataWarning, Hybrid, Recipe, open_store, read_table
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from tests.postgres import postgres

N_ROWS, N_ADDS = 300_000, 8


def main() -> None:
    warnings.simplefilter("ignore", DataWarning)
    with TemporaryDirectory() as folder, postgres() as address:
        for case in (_shop, _flights):
            given = case()
            for back_end, place in (("a folder", folder), ("PostgreSQL", address)):
                _measure(f"{case.__name__[1:]} in {back_end}", place, **given)


def _shop() -> dict[str, Any]:
    """Own vectors of 128 floats, with prices and times that are nearly all distinct."""
    rng = np.random.default_rng(0)
    times = np.datetime64("2020-01-01T00:00:00") + rng.integers(0, 5 * 365 * 86400, N_ROWS)
    rows = pd.DataFrame(
        {
            "id": np.arange(N_ROWS).astype(str),
            "price": [f"{cents / 100:.2f}" for cents in rng.integers(0, 10**6, N_ROWS)],
            "sold": times.astype(str),
            "v": list(rng.standard_normal((N_ROWS, 128), np.float32)),
        }
    )
    return {
        "rows": rows,
        "recipe": Hybrid.fit(rows[:10], "v", []).recipe,
        "storage": "float32",
        "search": "v ~ row 17",
        "ranges": "price < 5000 and sold between 2021-01-01 and 2023-06-30",
        "cuts": [{"k": 10}, {"tau": 0.3}],
    }


def _flights() -> dict[str, Any]:
    """HRR as 2,048 bits, whose scan is quick, so that any other cost shows."""
    table = read_table(flights_csv(N_ROWS))
    return {
        "rows": table.to_frame().assign(id=np.arange(N_ROWS).astype(str)),
        "recipe": HRRRecipe(table.columns, 2048, 0, "random"),
        "storage": "bit",
        "search": "carrier = AA and dest = LAX",
        "ranges": "dep_delay > 0 and dep_time between 600 and 1800",
        "cuts": [{"k": 10}, {}],
    }


def _measure(
    title: str,
    place: str,
    rows: pd.DataFrame,
    recipe: Recipe,
    storage: Any,
    search: str,
    ranges: str,
    cuts: list[dict[str, Any]],
) -> None:
    with open_store(place, recipe, "id", storage, name=storage) as store:
        report(f"{title}, adding", f"{seconds(partial(store.add, rows)):.1f} s")
        ranged = f"{search} and {ranges}"
        report(f"{title}, the first search", f"{seconds(lambda: store.search(ranged, k=1)):.1f} s")
        for cut in cuts:
            name = f"{title}, {'top 10' if 'k' in cut else 'by threshold'}"
            with_ranges = partial(store.search, ranged, **cut)
            bare = median_seconds(partial(store.search, search, **cut), 9)
            repeat = median_seconds(with_ranges, 9)
            result = f"{repeat / bare:.2f}× ({1e3 * repeat:.0f} ms against {1e3 * bare:.0f} ms)"
            _report(f"{name}, two ranges", result, repeat / bare, place)
            ratios = [_after_an_add(store, rows, i, with_ranges) / repeat for i in range(N_ADDS)]
            result = f"{np.median(ratios):.2f}× a repeat, at worst {max(ratios):.2f}×"
            _report(f"{name}, after a one-row add", result, max(ratios), place)


def _after_an_add(store: Any, rows: pd.DataFrame, i: int, search: Callable[[], object]) -> float:
    """Every other add replaces a row."""
    row = rows[100 + i : 101 + i]
    store.add(row if i % 2 else row.assign(id=f"new {len(store)}"))
    return seconds(search)


def _report(work: str, result: str, ratio: float, place: str) -> None:
    if place.startswith("postgresql://"):
        report(work, result)
    else:
        report(work, result, "3× at most", ratio <= 3)


if __name__ == "__main__":
    main()
