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
