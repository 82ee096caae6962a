"""A made-up table of own vectors, with judged queries."""

import numpy as np
import pandas as pd

DIM = 24


def shop(n_queries=300, seed=0, noise=0.9):
    """Forty answers in two languages, and queries of which a third have no answer."""
    rng = np.random.default_rng(seed)
    centres = np.random.default_rng(0).standard_normal((60, DIM))
    topics = np.repeat(np.arange(40), 4)
    rows = centres[topics] + 0.4 * np.random.default_rng(1).standard_normal((160, DIM))
    table = pd.DataFrame(
        {
            "id": [f"r{i}" for i in range(160)],
            "v": list(rows.astype(np.float32)),
            "topic": [f"topic {i}" for i in topics],
            "lang": ["en", "de"] * 80,
        }
    )
    asked = rng.integers(60, size=n_queries)
    vectors = centres[asked] + noise * rng.standard_normal((n_queries, DIM))
    queries = pd.DataFrame(
        {
            "words": [f"question number {i}" for i in range(n_queries)],
            "v": list(vectors.astype(np.float32)),
            "topic": [f"topic {i}" if i < 40 else "" for i in asked],
            "lang": rng.choice(["en", "de"], n_queries),
        }
    )
    return table, queries


def cosines(table, queries, filters=()):
    """(queries, rows), with NumPy alone. A row that fails a filter has -inf."""
    rows, asked = (np.stack(frame.v).astype(float) for frame in (table, queries))
    found = asked @ rows.T / np.outer(*(np.linalg.norm(x, axis=1) for x in (asked, rows)))
    for name in filters:
        found[queries[name].to_numpy()[:, None] != table[name].to_numpy()] = -np.inf
    return found


def as_csv(frame):
    vectors = [name for name in frame if isinstance(frame[name][0], np.ndarray)]
    spelt = {name: [str(x.astype(float).tolist()) for x in frame[name]] for name in vectors}
    return frame.assign(**spelt).to_csv(index=False).encode()
