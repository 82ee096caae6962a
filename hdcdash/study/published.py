"""Tables 1 to 3 of Bugedo and Vansummeren, "Hyperdimensional computing for structured querying
on tabular data embeddings". They were measured on tables that we don't have."""

import pandas as pd

MOVIE = "Movie (49,875 × 15)"
DBLP = "DBLP (66,876 × 4)"
ONLY_MEANS = "The paper's tables give means over n, and not the worst n."

_M = pd.RangeIndex(1, 16, name="m")


def _by_m(**models: str) -> pd.DataFrame:
    columns = {name.replace("_", " "): [*map(float, row.split())] for name, row in models.items()}
    return pd.DataFrame(columns, index=_M)


def _by_column(columns: list[str], **models: list[float]) -> pd.DataFrame:
    index = pd.Index([name.replace("_", " ") for name in models], name="Model")
    return pd.DataFrame(
        list(models.values()), index=index, columns=["All columns", *columns], dtype=float
    )


# F1 on Movie, for equality predicates: HRR at the advised threshold, and EmbDI at its best.
F1 = _by_m(
    HRR_300="1 1 1 .99 .99 .97 .94 .90 .90 .85 .85 .84 .85 .85 .82",
    HRR_512="1 1 1 .99 .98 .99 .99 .99 .97 .97 .97 .93 .92 .92 .92",
    HRR_1024="1 1 1 1 1 .99 1 .99 .99 .99 .99 .99 .98 .98 .99",
    EmbDI_300="1 .92 .99 .89 .78 .85 .79 .71 .66 .71 .77 .72 .79 .79 .76",
    EmbDI_512="1 .95 .98 .88 .83 .83 .79 .75 .65 .69 .80 .74 .79 .79 .82",
)

# On Movie: rows retrieved for a zero-match predicate at the advised threshold.
ZERO_MATCH_ROWS = _by_m(
    HRR_300="0 0 0 0 0 .01 .37 4.04 43.04 20.60 7.20 19.20 30.83 61.42 101.99",
    HRR_512="0 0 0 0 0 0 0 0 .14 .66 .29 16.44 4.43 2.85 10.95",
    HRR_1024="0 0 0 0 0 0 0 0 0 0 0 0 .01 .06 .40",
)

PROJECTION = {
    MOVIE: _by_column(
        ["director", "production companies", "rating", "genres"],
        HRR_300=[0.50, 0.42, 0.51, 0.57, 0.48],
        HRR_512=[0.93, 0.93, 0.92, 0.98, 0.97],
        HRR_1024=[1, 1, 1, 1, 1],
        EmbDI_300=[0.78, 0.96, 0.68, 0.30, 0.82],
        EmbDI_512=[0.69, 0.96, 0.62, 0.08, 0.74],
    ),
    DBLP: _by_column(
        ["authors", "title", "venue", "year"],
        HRR_300=[1, 1, 1, 1, 1],
        HRR_512=[1, 1, 1, 1, 1],
        HRR_1024=[1, 1, 1, 1, 1],
        EmbDI_300=[0.82, 1, 0.98, 0.70, 0.62],
        EmbDI_512=[0.80, 1, 0.98, 0.64, 0.56],
    ),
}
