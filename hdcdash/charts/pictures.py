"""The picture for each step of the lesson, with a text that says what the picture shows.

A step's function takes the settings of that step's controls.
"""

from dataclasses import dataclass
from math import sqrt

from hdcdash import theory
from hdcdash.charts import lesson as charts
from hdcdash.charts import style
from hdcdash.charts.marks import Mark, marks_of, theory_marks
from hdcdash.charts.style import Figure
from hdcdash.embeddings.hrr.scoring import hrr_lines
from hdcdash.lesson import meanings, planets
from hdcdash.lesson.planets import DIM, MARS, N_DRAWS, PLANETS, SMALL_DIM
from hdcdash.queries.verdict import judge
from hdcdash.theory import Roles

M = PLANETS.n_columns
_HRR, _SMALL_HRR, _SENTENCES = f"HRR, d = {DIM}", f"HRR, d = {SMALL_DIM}", "MiniLM row, d = 384"


@dataclass(frozen=True)
class Picture:
    figures: list[Figure]
    reading: str  # what the picture shows at the control's present setting
    # The predicate, method and dimension, for the title of a saved picture.
    subject: tuple[str, ...] = ()


def problem(is_told: bool) -> Picture:
    answers = [planets.planet_answer(text) for text in planets.TWO_SEARCHES]
    first, second = (answer.scores.max() for answer in answers)
    reading = f"The nearest rows of these two searches score **{first:.2f}** and **{second:.2f}**. "
    reading += (
        "Yet the first is a true match, and the second isn't: no planet meets all four conditions."
        if is_told
        else "Which of them found a true match?"
    )
    return Picture([charts.two_searches(answers, is_told)], reading, (_HRR,))


def orthogonality(dim: int) -> Picture:
    cosines, spread = planets.random_cosines(dim), 1 / sqrt(dim)
    marks = [Mark(spread, "1/√d", style.EXPECTED, "dot")]
    figure = charts.distributions(
        {"": (cosines, style.OTHER)}, marks, (-0.6, 0.6), "Pairs of vectors"
    )
    return Picture(
        [figure],
        f"At d = {dim}, the cosines of {len(cosines):,} random pairs have a standard deviation of "
        f"**{cosines.std():.3f}**. Theory says 1/√d = {spread:.3f}.",
        (f"d = {dim}",),
    )


def binding(column: str) -> Picture:
    mars = dict(zip(PLANETS.columns, PLANETS.row(MARS), strict=True))
    cosines = planets.binding(column)
    hidden, back = cosines.loc[mars[column]].to_numpy()
    return Picture(
        [charts.hidden_and_back(cosines)],
        f"The bound pair is nothing like the vector for “{mars[column]}”: their cosine is "
        f"**{hidden:.2f}**. Unbind the pair, and that rises to **{back:.2f}**, far above the "
        "cosine with any other value.",
        (f"{column} ⊛ {mars[column]}", _HRR),
    )


def bundling(m: int) -> Picture:
    pairs = planets.pair_cosines(m)
    signal, noise = pairs.loc[pairs["held"], "cosine"].mean(), 1 / sqrt(SMALL_DIM)
    return Picture(
        [charts.row_against_pairs(pairs, 1 / sqrt(m))],
        f"The pairs in Mars's row have a cosine with it of about **{signal:.2f}**. At d = "
        f"{SMALL_DIM} the noise is about "
        f"{noise:.2f}, which is **{noise / signal:.0%}** of that.",
        (f"m = {m}", _SMALL_HRR),
    )


def threshold(n: int) -> Picture:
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
        f"where theory says √({n}/{M}) = {lines.expected:.3f}. Its standard deviation is "
        f"{matches.std():.3f}, "
        f"under the paper's bound of {bound:.3f}. The threshold passes "
        f"**{(matches > lines.advised).mean():.0%}** "
        f"of the matches and **{(misses > lines.advised).mean():.0%}** of the near misses.",
        (str(planets.about_mars(n)), _HRR),
    )


def top_k(text: str) -> Picture:
    answer = planets.planet_answer(text)
    sentences = (judge(answer, cut).sentence for cut in (answer.cut(k=2), answer.cut()))
    figure = charts.ranked_planets(answer, marks_of(answer), k=2)
    return Picture([figure], "\n\n".join(sentences), (text, _HRR))


def embdi(seed: int) -> Picture:
    drawing, scores = planets.graph_with_walk(seed), planets.both_scores(seed)
    matches, m = scores[scores["matches"] & (scores["n"] == 1)], planets.GRAPHED.n_columns
    embdi, hrr = (
        f"**{matches[x].min():.2f}** to **{matches[x].max():.2f}**" for x in ("EmbDI", "HRR")
    )
    n_wrong = int(((scores["HRR"] > scores["advised"]) != scores["matches"]).sum())
    return Picture(
        [charts.scores_by_predicate(scores), charts.graph(drawing)],
        f"With one condition, EmbDI's matches score from {embdi}, and nothing said so beforehand. "
        f"HRR's score from {hrr}, around the predicted √(1/{m}) = {m**-0.5:.2f}. Over all the "
        f"searches, its advised thresholds get **{n_wrong}** of {len(scores)} answers wrong.\n\n"
        f"One walk: {' → '.join(drawing.labels[node] for node in drawing.walk)}.",
        (f"EmbDI and {_HRR}",),
    )


def roles(is_on: bool) -> Picture:
    kind: Roles = "orthogonal" if is_on else "random"
    pairs = planets.pair_cosines(M, kind)
    held, others = (pairs.loc[rows, "cosine"] for rows in (pairs["held"], ~pairs["held"]))
    return Picture(
        [
            charts.row_against_pairs(pairs, 1 / sqrt(M), 340),
            charts.spectra(planets.role_spectra(kind)),
        ],
        f"Mars's own pairs score from **{held.min():.3f}** to **{held.max():.3f}**, where 1/√m is "
        f"{1 / sqrt(M):.3f}. The best pair that it doesn't hold scores {others.max():.3f}.",
        (f"{kind} roles", _SMALL_HRR),
    )


def inexact(text: str) -> Picture:
    cosines = planets.inexact_search(text)
    whole, grams = cosines["whole"].max(), cosines["grams"].max()
    found = (
        f"{cosines['grams'].idxmax()} stands out, at"
        if grams > 3 / sqrt(DIM)
        else "no planet stands out either: the best scores"
    )
    return Picture(
        [charts.whole_and_grams(cosines)],
        f"As one value, “{text}” is like no planet: the best cosine is **{whole:.2f}**. By its "
        f"3-grams, {found} **{grams:.2f}**.",
        (_HRR,),
    )


def nothing_there() -> Picture:
    texts = [f"kind = 'rocky' and rings = '{rings}'" for rings in ("no", "yes")]
    answers = [planets.sentence_answer(text) for text in texts]
    match, none = (answer.scores.max() for answer in answers)
    hrr_match, hrr_none = (planets.planet_answer(text).scores.max() for text in texts)
    return Picture(
        [charts.two_searches(answers, is_told=True)],
        f"Rocky planets without rings exist, and the best scores **{match:.2f}**. None has rings, "
        f"and the best still scores **{none:.2f}**. Under HRR those are {hrr_match:.2f} and "
        f"{hrr_none:.2f}.",
        (_SENTENCES,),
    )


def other_words() -> Picture:
    text = "air = 'carbon dioxide'"
    answer, exact = planets.sentence_answer(text, meant="air = 'CO2'"), planets.planet_answer(text)
    return Picture(
        [charts.ranked_planets(answer, [], k=2)],
        "No planet's air is “carbon dioxide”. The sentence model has "
        f"**{answer.cut(k=2).confusion.found}** of the 2 with “CO2” in its top 2. HRR's threshold "
        f"returns {exact.cut().confusion.n_retrieved} rows.",
        (text, _SENTENCES),
    )


def meaning(search: str, is_filtered: bool) -> Picture:
    found, unfiltered = (meanings.by_meaning(search, x) for x in (is_filtered, False))
    if is_filtered:
        n_left, passes = int(unfiltered["passes"][:2].sum()), found["passes"]
        reading = (
            f"Taking the 2 nearest and filtering afterwards would leave **{n_left}**. With the "
            f"filter in the vector, the 2 nearest are {' and '.join(found.index[:2])}, at their "
            f"old scores. The other {int((~passes).sum())} planets are filtered out."
        )
        found["score"] = found["score"].where(passes)
    else:
        cold, lived = (meanings.by_meaning(text, False) for text in meanings.SEARCHES)
        wrong, right = cold["score"][~cold["is_right"]], lived["score"][lived["is_right"]]
        reading = (
            f"For “very cold”, {wrong.index[0]} is wrong, and scores **{wrong.max():.2f}**. "
            f"For “where people live”, {right.index[0]} is right, at only **{right.max():.2f}**. "
            "The model gave these numbers, and no formula predicts them."
        )
    where = f"meaning ~ '{search}'" + (f" and {meanings.FILTER}" if is_filtered else "")
    return Picture([charts.by_meaning(found)], reading, (where, "Hybrid with MiniLM"))
