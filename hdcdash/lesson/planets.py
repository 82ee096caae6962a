"""The lesson's table, and what each of its steps computes on it with the real engine."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.fft import rfft

from hdcdash.embeddings.embdi.graph import Walker, table_graph, value_starts
from hdcdash.embeddings.embdi.model import EmbDI
from hdcdash.embeddings.hrr.algebra import bind, bundle, unbind
from hdcdash.embeddings.hrr.atoms import atoms
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.embeddings.hrr.model import HRR
from hdcdash.embeddings.minilm.model import MiniLM
from hdcdash.evaluation.metrics import Scores
from hdcdash.matching.fields.grams import gram_matrix, words_of
from hdcdash.predicate import Equals, Predicate
from hdcdash.queries.answer import Answer, ask
from hdcdash.reading import read_table
from hdcdash.text import folded
from hdcdash.theory import Roles
from hdcdash.vectors import lengths

PLANETS = read_table(b"""\
planet,kind,rings,air,moons,size,day,found
Mercury,rocky,no,none,zero,small,long,by eye
Venus,rocky,no,CO2,zero,small,long,by eye
Earth,rocky,no,nitrogen,few,small,short,by eye
Mars,rocky,no,CO2,few,small,short,by eye
Jupiter,gas,yes,hydrogen,many,large,short,by eye
Saturn,gas,yes,hydrogen,many,large,short,by eye
Uranus,ice,yes,hydrogen,many,large,short,by telescope
Neptune,ice,yes,hydrogen,many,large,short,by telescope
""")
NAMES = PLANETS.column("planet").texts(slice(None))
MARS = NAMES.index("Mars")
GRAPHED = PLANETS.select(["kind", "rings", "air"])  # few enough nodes to draw
# The first search has matches. The second has none, yet its nearest row scores higher.
TWO_SEARCHES = (
    "kind = 'ice'",
    "kind = 'rocky' and size = 'small' and air = 'CO2' and rings = 'yes'",
)
_FOR_EMBDI = (
    "kind = rocky",
    "rings = yes",
    "air = CO2",
    "kind = gas and rings = yes",
    "rings = no and air = nitrogen",
    "kind = ice and air = hydrogen",
    "kind = rocky and air = hydrogen",
)

DIM = 512
SMALL_DIM = 64  # so that cross-talk shows
N_DRAWS = 500


def random_cosines(dim: int) -> Scores:
    """The cosines between independent pairs of random atoms of this dimension."""
    drawn = atoms([str(i) for i in range(4 * N_DRAWS)], "value", dim=dim, seed=0)
    cosines: Scores = (drawn[::2] * drawn[1::2]).sum(axis=1)
    return cosines


def binding(column: str) -> pd.DataFrame:
    """Each value's cosine with Mars's value in this column, once bound and once unbound again."""
    encoder, j = Encoder(PLANETS.columns, DIM, seed=0), PLANETS.columns.index(column)
    bound = bind(encoder.role(column), encoder.value_atoms([PLANETS.row(MARS)[j]])[0])
    codebook = encoder.value_atoms(PLANETS.values)
    cosines = {"bound": codebook @ bound, "unbound": codebook @ unbind(bound, encoder.role(column))}
    return pd.DataFrame(cosines, index=pd.Index(PLANETS.values))


def pair_cosines(m: int, roles: Roles = "random") -> pd.DataFrame:
    """The cosine of Mars's row with every (column, value) pair of the first m columns.

    The row is encoded from those columns alone, and `held` says which pairs it holds.
    """
    table = PLANETS.select(PLANETS.columns[:m])
    model = HRR.fit(table, SMALL_DIM, roles=roles)
    pairs = {
        f"{name}: {value}": Predicate((Equals(name, value),))
        for name in table.columns
        for value in table.column(name).values
    }
    held = [bool(where.truth(table)[MARS]) for where in pairs.values()]
    cosines = model.score_many(list(pairs.values()))[:, MARS]
    return pd.DataFrame({"cosine": cosines, "held": held}, index=pd.Index(pairs))


def about_mars(n: int) -> Predicate:
    """The predicate that asks for Mars's values in the last n columns."""
    return Predicate(tuple(map(Equals, PLANETS.columns[-n:], PLANETS.row(MARS)[-n:])))


@cache
def scores_over_draws(n: int) -> tuple[Scores, Scores]:
    """A match's and a near miss's scores for `about_mars(n)`, over many draws of the atoms."""
    mars = PLANETS.row(MARS)
    rows, where = (mars, [*mars[:-1], "by telescope"]), about_mars(n)
    encoders = (Encoder(PLANETS.columns, DIM, seed) for seed in range(N_DRAWS))
    scores = np.array(
        [bundle(np.stack([*map(x.pairs, rows)])) @ x.encode([where])[0] for x in encoders]
    )
    return scores[:, 0], scores[:, 1]


def planet_answer(text: str) -> Answer:
    return ask(HRR.fit(PLANETS, DIM), PLANETS, Predicate.parse(text))


@dataclass(frozen=True)
class Drawing:
    labels: list[str]
    tiers: list[int]  # 0 for a row, 1 for a value, 2 for a column
    edges: list[tuple[int, int]]
    walk: list[int]


def graph_with_walk(seed: int) -> Drawing:
    graph, starts = table_graph(GRAPHED), value_starts(GRAPHED)
    labels = [*NAMES, *(value for c in GRAPHED.cells for value in c.values), *GRAPHED.columns]
    tiers = [(node >= starts[0]) + (node >= starts[-1]) for node in graph]
    [walk] = Walker.on(graph).walk(np.array([MARS]), 7, np.random.default_rng(seed))
    return Drawing(labels, tiers, list(graph.edges), walk.tolist())


@cache
def both_scores(seed: int) -> pd.DataFrame:
    """Under EmbDI and HRR, every planet's score for a few predicates, and whether it matches."""
    hrr, embdi = HRR.fit(GRAPHED, DIM, seed), EmbDI.fit(GRAPHED, dim=DIM, seed=seed)
    frames = []
    for where in map(Predicate.parse, _FOR_EMBDI):
        found: dict[str, object] = {
            "EmbDI": embdi.scores(where),
            "HRR": hrr.scores(where),
            "n": len(where),
        }
        found |= {"matches": where.truth(GRAPHED), "advised": hrr.advised_threshold(where)}
        frames.append(
            pd.DataFrame({"predicate": str(where).replace("'", ""), "planet": NAMES, **found})
        )
    return pd.concat(frames, ignore_index=True)


def role_spectra(roles: Roles) -> pd.DataFrame:
    """How strongly each column's role uses each frequency."""
    vectors = Encoder(PLANETS.columns, SMALL_DIM, 0, roles).role_vectors
    return pd.DataFrame(np.abs(rfft(vectors)), index=pd.Index(PLANETS.columns))


def inexact_search(text: str) -> pd.DataFrame:
    """Each planet's cosine with this name: as a whole value, and as a bundle of its grams."""
    names = [*NAMES, text]
    whole = atoms(names, "value", dim=DIM, seed=0)
    grams, has = gram_matrix(words_of(folded(name)) for name in names)
    bundles = has @ atoms(grams, "value", dim=DIM, seed=0)
    bundles /= np.maximum(lengths(bundles), 1e-20)
    found = {"whole": whole[:-1] @ whole[-1], "grams": bundles[:-1] @ bundles[-1]}
    return pd.DataFrame(found, index=pd.Index(NAMES))


@cache
def read_as_sentences() -> MiniLM:
    return MiniLM.fit(PLANETS, "row")


def sentence_answer(text: str, meant: str | None = None) -> Answer:
    truth = Predicate.parse(meant or text)
    return ask(read_as_sentences(), PLANETS, Predicate.parse(text), fitted=0, right=truth)
