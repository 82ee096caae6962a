"""Made-up lists to match."""

import numpy as np
import pandas as pd

from hdcdash import match

SYLLABLES = [a + b for a, b in zip("bcdfghklmnprstvw", "aeiouaioueaiouay", strict=True)]
TOWNS = ["Leeds", "Bath", "Derby", "York", "Hull", "Ely"]


def crowd(n=300, seed=0):
    rng = np.random.default_rng(seed)
    words = ["".join(rng.choice(SYLLABLES, 4)).title() for _ in range(2 * n)]
    return pd.DataFrame({"first": words[:n], "last": words[n:], "town": rng.choice(TOWNS, n)})


def names(n=300, seed=0):
    people = crowd(n, seed)
    return (people["first"] + " " + people["last"]).tolist()


def with_slips(texts):
    return [text[:-2] + text[-1] if i % 3 == 0 else text for i, text in enumerate(texts)]


def outcomes(left, right, **options):
    """For each left row, its verdict and its partner."""
    frame = match(pd.DataFrame(left), pd.DataFrame(right), **options).to_frame()
    return list(zip(frame.verdict, frame.right_row.fillna(0), strict=True))


def households(n_relatives=26):
    """Two lists of 200 with slips in several fields. Their first rows are relatives."""
    left = crowd(200).assign(street=names(200, 3), employer=names(200, 4))
    right = left.copy()
    right.loc[: n_relatives - 1, "first"] = crowd(n_relatives, 5)["first"]
    right.loc[40:69, "town"] = "Wick"
    right.loc[70:99, "employer"] = names(30, 6)
    return left, right
