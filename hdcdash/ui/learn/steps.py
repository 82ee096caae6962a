"""The lesson's seven steps. Each draws its one control, and returns its picture and a reading."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt

import streamlit as st

from hdcdash import theory
from hdcdash.charts import lesson as charts
from hdcdash.charts import style
from hdcdash.charts.marks import Mark, marks_of, theory_marks
from hdcdash.charts.style import Figure
from hdcdash.embeddings.hrr.scoring import hrr_lines
from hdcdash.lesson import planets
from hdcdash.lesson.examples import EXAMPLES, Example
from hdcdash.lesson.planets import DIM, MARS, N_DRAWS, PLANETS, SMALL_DIM
from hdcdash.queries.verdict import judge
from hdcdash.theory import Roles

M = PLANETS.n_columns


@dataclass(frozen=True)
class Picture:
    figures: list[Figure]
    reading: str  # what the picture shows at the control's present setting
    side_by_side: bool = False


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    text: str
    draw: Callable[[], Picture]
    example: Example


def _orthogonality() -> Picture:
    dim = st.select_slider("Dimension d", [2**i for i in range(5, 14)], key="lesson_dim")
    cosines, spread = planets.random_cosines(dim), 1 / sqrt(dim)
    marks = [Mark(spread, "1/√d", style.EXPECTED, "dot")]
    figure = charts.distributions(
        {"": (cosines, style.OTHER)}, marks, (-0.6, 0.6), "Pairs of vectors"
    )
    return Picture(
        [figure],
        f"At d = {dim}, the cosines of {len(cosines):,} random pairs have a spread of "
        f"**{cosines.std():.3f}**. Theory says 1/√d = {spread:.3f}.",
    )


def _binding() -> Picture:
    mars = dict(zip(PLANETS.columns, PLANETS.row(MARS), strict=True))
    column = st.selectbox(
        "One of Mars's cells", PLANETS.columns, 1, lambda c: f"{c}: {mars[c]}", key="lesson_cell"
    )
    cosines = planets.binding(column)
    hidden, back = cosines.loc[mars[column]].to_numpy()
    return Picture(
        [charts.hidden_and_back(cosines)],
        f"Bound to its column, “{mars[column]}” has a cosine of just **{hidden:.2f}** with itself. "
        f"Unbound, it has **{back:.2f}**, far above any other value.",
    )


def _bundling() -> Picture:
    m = st.slider("Columns m", 1, M, 3, key="lesson_m")
    pairs = planets.pair_cosines(m)
    signal, noise = pairs.loc[pairs["held"], "cosine"].mean(), 1 / sqrt(SMALL_DIM)
    return Picture(
        [charts.row_against_pairs(pairs, 1 / sqrt(m))],
        f"Mars's own pairs score about **{signal:.2f}**. At d = {SMALL_DIM} the noise is about "
        f"{noise:.2f}, which is **{noise / signal:.0%}** of that.",
    )


def _threshold() -> Picture:
    n = st.slider("Conditions n", 1, M, 2, key="lesson_n")
    matches, misses = planets.scores_over_draws(n)
    lines = hrr_lines((n, 0), M, DIM, "random", "bundle")
    samples = {
        "A near miss: one condition fails": (misses, style.OTHER),
        "A match": (matches, style.MATCH),
    }
    bound = sqrt(theory.variance_bound(n, 0, M, DIM))
    return Picture(
        [charts.distributions(samples, theory_marks(lines), (-0.2, 1.1), "Draws of the vectors")],
        f"Over {N_DRAWS} draws at d = {DIM}, a match scores **{matches.mean():.3f}** on average, "
        f"against √({n}/{M}) = {lines.expected:.3f}. Its spread is {matches.std():.3f}, under the "
        f"bound of {bound:.3f}. The threshold passes **{(matches > lines.advised).mean():.0%}** "
        f"of the matches and **{(misses > lines.advised).mean():.0%}** of the near misses.",
    )


def _top_k() -> Picture:
    texts = [
        "kind = 'rocky' and rings = 'yes'",
        "kind = 'rocky' and rings = 'no'",
        "kind = 'ice' and rings = 'yes'",
    ]
    answer = planets.planet_answer(st.radio("Predicate", texts, key="lesson_where"))
    sentences = (judge(answer, cut).sentence for cut in (answer.cut(k=2), answer.cut()))
    return Picture([charts.ranked_planets(answer, marks_of(answer), k=2)], "\n\n".join(sentences))


def _embdi() -> Picture:
    seed = st.slider("Seed: walk and train again", 1, 5, key="lesson_seed")
    drawing, scores = planets.graph_with_walk(seed), planets.embdi_scores(seed)
    matches, others = (
        scores.loc[rows, "score"] for rows in (scores["matches"], ~scores["matches"])
    )
    return Picture(
        [charts.graph(drawing), charts.scores_by_predicate(scores)],
        f"One walk: {' → '.join(drawing.labels[node] for node in drawing.walk)}.\n\n"
        f"After training, a true match scores anything from **{matches.min():.2f}** to "
        f"**{matches.max():.2f}**, though every predicate here has n = 1. A row that "
        f"doesn't match scores up to {others.max():.2f}.",
        side_by_side=True,
    )


def _roles() -> Picture:
    is_on = st.toggle("Switch on orthogonal roles", key="lesson_roles")
    roles: Roles = "orthogonal" if is_on else "random"
    pairs = planets.pair_cosines(M, roles)
    held, others = (pairs.loc[rows, "cosine"] for rows in (pairs["held"], ~pairs["held"]))
    return Picture(
        [
            charts.row_against_pairs(pairs, 1 / sqrt(M), 340),
            charts.spectra(planets.role_spectra(roles)),
        ],
        f"Mars's own pairs score from **{held.min():.3f}** to **{held.max():.3f}**, where 1/√m is "
        f"{1 / sqrt(M):.3f}. The best pair that it doesn't hold scores {others.max():.3f}.",
    )


STEPS = [
    Step(
        "Random",
        "Random vectors are nearly orthogonal",
        "Give every column name and every value a random vector of length 1. The dot product of "
        "two such vectors is their **cosine**: 1 for the same direction, 0 for a right angle.\n\n"
        "With many dimensions, two random vectors almost always have a cosine near 0. So a cosine "
        "well above 0 is no accident: the vectors have something in common.",
        _orthogonality,
        EXAMPLES["orthogonality"],
    ),
    Step(
        "Bind",
        "Binding hides a value, and unbinding brings it back",
        "To say that the *kind* is *rocky*, **bind** their two vectors: *kind* ⊛ *rocky*. This is "
        "circular convolution, and its result is like neither of them.\n\n"
        "The column's vector, its **role**, is the key. Unbind with it and a noisy copy of the "
        "value comes back. Picking the nearest known value is called **projection**.",
        _binding,
        EXAMPLES["binding"],
    ),
    Step(
        "Bundle",
        "A row is a bundle, a little like each of its pairs",
        "Add up a row's m bound pairs and scale the sum to length 1. That one vector is the row. "
        "Its cosine with each of its own pairs is about **1/√m**.\n\n"
        "The other pairs add noise, called **cross-talk**. Each new column weakens the signal, so "
        "cross-talk grows in proportion to it as √m.",
        _bundling,
        EXAMPLES["bundling"],
    ),
    Step(
        "Score",
        "A matching row scores √(n/m)",
        "A predicate of n conditions is bundled just as a row is. A row that holds all n pairs "
        "scores **√(n/m)** on average, whatever the table says.\n\n"
        "The paper also bounds the spread of that score. One such spread below the mean lies the "
        "**advised threshold**. It needs no training, and no known answers.",
        _threshold,
        EXAMPLES["threshold"],
    ),
    Step(
        "No match",
        "Top-k can't say “no match”, and a threshold can",
        "Most vector search returns the k nearest rows. That is right only when exactly k rows "
        "match, and someone is always nearest.\n\n"
        "A threshold asks instead whether a row is near *enough*. No rocky planet has "
        "rings. Then try the other two predicates.",
        _top_k,
        EXAMPLES["top-k"],
    ),
    Step(
        "EmbDI",
        "EmbDI learns its vectors, and its scores have no fixed meaning",
        "EmbDI joins each value to its rows and its column; here, three columns. It takes "
        "thousands of **random walks** and reads them as sentences, from which word2vec gives like "
        "vectors to nodes that occur together.\n\n"
        "Matches tend to rank first. But how high they score depends on how common the value is, "
        "on the table and on the training, so no formula gives a threshold.",
        _embdi,
        EXAMPLES["embdi"],
    ),
    Step(
        "Orthogonal",
        "Orthogonal roles take the cross-talk away, at a price",
        "This step is ours, not the paper's. Binding works frequency by frequency, so give each "
        "column **frequencies of its own**. Columns then can't disturb each other, and a match "
        "scores *exactly* √(n/m).\n\n"
        "The price: each column has only d/m dimensions, and needs 8. The column list is fixed in "
        "advance. And a wrong value can come close, so the threshold sits just under a match, "
        "where coarse rounding of the vectors would break it.",
        _roles,
        EXAMPLES["roles"],
    ),
]
