"""The lesson's search by meaning. Its sentences' vectors are stored, so it needs no download."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from hdcdash.embeddings.hybrid.model import Hybrid
from hdcdash.lesson.planets import NAMES, PLANETS

DESCRIPTIONS = [
    "a bare, cratered rock, scorched by the Sun",
    "a furnace under thick acid clouds",
    "oceans, forests and cities",
    "a red desert with frost at its poles",
    "an enormous ball of gas with a great storm",
    "a pale giant, circled by bright rings",
    "a frozen, tilted world of ice",
    "a dark, icy world of freezing winds",
]
# Each search, with the planets that are right for it.
SEARCHES = {"very cold": ("Uranus", "Neptune"), "where people live": ("Earth",)}
FILTER = "kind = 'rocky'"
TEXTS = [*DESCRIPTIONS, *SEARCHES]
VECTORS = Path(__file__).with_suffix(".npy")  # `text_encoder().embed(TEXTS)`, as float16


def by_meaning(search: str, is_filtered: bool) -> pd.DataFrame:
    """Each planet's score for one of `SEARCHES`, the best first. `is_filtered` adds `FILTER`."""
    model, vectors = _fitted()
    where = f"meaning ~ '{vectors[search]}'" + f" and {FILTER}" * is_filtered
    found = {
        "score": model.scores(where),
        "is_right": [name in SEARCHES[search] for name in NAMES],
        "passes": PLANETS.column("kind").equals("rocky"),
        "text": DESCRIPTIONS,
    }
    return pd.DataFrame(found, pd.Index(NAMES)).sort_values("score", ascending=False)


@cache
def _fitted() -> tuple[Hybrid, dict[str, str]]:
    vectors = dict(zip(TEXTS, map(json.dumps, np.load(VECTORS).tolist()), strict=True))
    frame = PLANETS.to_frame().assign(meaning=[vectors[text] for text in DESCRIPTIONS])
    return Hybrid.fit(frame, "meaning", ["kind"]), vectors
