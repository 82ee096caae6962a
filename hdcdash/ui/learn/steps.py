"""The lesson's words."""

from collections.abc import Callable
from dataclasses import dataclass

from hdcdash.charts.pictures import Picture
from hdcdash.lesson.examples import EXAMPLES, HELP_DESK, Example
from hdcdash.ui.learn import controls


@dataclass(frozen=True)
class Ending:
    """The lesson's last words, and where to see them borne out."""

    text: str
    example: Example


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    text: str
    draw: Callable[[], Picture]
    example: Example | None = None
    ending: Ending | None = None


_OPENING = Step(
    "The problem",
    "A search always finds a nearest row. Is it a match?",
    "Turn each row of a table into a vector, and a question into another. A vector search then "
    "returns the nearest rows, each with a **similarity score**.\n\n"
    "But some row is always nearest, even when none matches, and the score alone doesn't say which "
    "case you are in. This lesson builds vectors whose scores can be **predicted**: "
    "**holographic reduced representations**, or HRR. With them a "
    "threshold can say “no match”. It takes ten minutes, and needs only the dot product.",
    controls.problem,
)
_NUMBERED = [
    Step(
        "Random",
        "Random vectors are nearly orthogonal",
        "Give every column name and every value a random vector of length 1. The dot product of "
        "two such vectors is their **cosine**: 1 for the same direction, 0 for a right angle.\n\n"
        "With many dimensions, two random vectors almost always have a cosine near 0. So a cosine "
        "well above 0 is no accident: the vectors have something in common.",
        controls.orthogonality,
        EXAMPLES["orthogonality"],
    ),
    Step(
        "Bind",
        "Binding hides a value, and unbinding brings it back",
        "To say that the *kind* is *rocky*, **bind** their two vectors: *kind* ⊛ *rocky*. This is "
        "circular convolution, and its result is like neither of them.\n\n"
        "The column's vector, its **role**, is the key. Unbind with it and a noisy copy of the "
        "value comes back. Picking the nearest known value is called **projection**.",
        controls.binding,
        EXAMPLES["binding"],
    ),
    Step(
        "Bundle",
        "A row is a bundle, a little like each of its pairs",
        "Add up a row's m bound pairs and scale the sum to length 1. That one vector is the row. "
        "Its cosine with each of its own pairs is about **1/√m**.\n\n"
        "The other pairs add noise, called **cross-talk**. Each new column weakens the signal, so "
        "cross-talk grows in proportion to it as √m.",
        controls.bundling,
        EXAMPLES["bundling"],
    ),
    Step(
        "Score",
        "A matching row scores √(n/m)",
        "A predicate of n conditions is bundled just as a row is. A row that holds all n pairs "
        "scores **√(n/m)** on average, whatever the table says.\n\n"
        "The paper also bounds that score's standard deviation. That far below the mean lies the "
        "**advised threshold**. It needs no training, and no known answers.",
        controls.threshold,
        EXAMPLES["threshold"],
    ),
    Step(
        "No match",
        "Top-k can't say “no match”, and a threshold can",
        "Most vector search returns the k nearest rows. That is right only when exactly k rows "
        "match, and some row is always nearest.\n\n"
        "A threshold asks instead whether a row is near *enough*. No rocky planet has "
        "rings, so the first predicate should return nothing. Try the other two as well.",
        controls.top_k,
        EXAMPLES["top-k"],
    ),
    Step(
        "EmbDI",
        "EmbDI learns its vectors, and its scores have no fixed meaning",
        "EmbDI joins each value to its rows and its column; here, three columns. It takes "
        "thousands of **random walks** and reads them as sentences, from which word2vec gives like "
        "vectors to nodes that occur together.\n\n"
        "Matches tend to rank first. But how high a row scores depends on the predicate, the "
        "table and the training, so no formula gives a threshold.",
        controls.embdi,
        EXAMPLES["graph"],
    ),
    Step(
        "Orthogonal",
        "Orthogonal roles take the cross-talk away, at a price",
        "This step is an extension beyond the paper. Binding works frequency by frequency, so give "
        "each column **frequencies of its own**. Columns then can't disturb each other, and a "
        "match scores *exactly* √(n/m).\n\n"
        "The price: each column has only d/m dimensions, and needs at least 8. The column list is "
        "fixed in advance. And a wrong value can come close, so the threshold sits just under a "
        "match, so the vectors can't be stored as bits.",
        controls.roles,
        EXAMPLES["roles"],
    ),
    Step(
        "Inexact",
        "From exact values to the same thing, spelt another way",
        "So far a value matched exactly or not at all, which any database can tell you. Two real "
        "tables spell one thing in two ways.\n\n"
        "So bundle each cell from its **3-grams**: *Mars* is “·ma”, “mar”, “ars” and “rs·”. A slip "
        "spoils only a few of them. This goes beyond the paper, and its price is the formula: real "
        "names resemble each other, so the threshold must be **estimated** from the tables "
        "themselves.",
        controls.inexact,
        EXAMPLES["match"],
    ),
    Step(
        "Sentences",
        "Why not a sentence model?",
        "The usual way to search a table by vectors is to write each row as text, and embed it "
        "with a **sentence model**, which has learnt from the web what words mean. This step goes "
        "beyond the paper.\n\n"
        "It can find a value by other words, which HRR can't. But its score says what a row is "
        "*about*, and not which conditions it meets. So it is poor at saying “no match”.",
        controls.sentences,
        EXAMPLES["sentences"],
    ),
    Step(
        "Meaning",
        "Meaning has no theory, but its filters can be exact",
        "HRR's formula holds because its vectors are random. A sentence model's are learnt, so a "
        "right row's score depends on the words. Its threshold can come from **rows that you "
        "mark**, for each search. This step goes beyond the paper.\n\n"
        "But put an HRR row beside the meaning, in the **same vector**: each filter column "
        "adds 32 dimensions. A row that passes the filter keeps its score, and any other "
        "is filtered out.",
        controls.meaning,
        EXAMPLES["meaning"],
        Ending(
            "**So can meaning tell “no match” from “best match”?** Yes, with a sample of real "
            "queries in place of a theory. Set τ so that only a few of them get a wrong answer, "
            "with room for chance. That one τ then comes with a **promise** for the queries to "
            "come.",
            HELP_DESK,
        ),
    ),
]
STEPS = {"start": _OPENING} | {str(i): step for i, step in enumerate(_NUMBERED, 1)}

RECAP = """
1. Random vectors are nearly orthogonal, so a high cosine means something in common.
2. **Binding** ties a value to its column, and **bundling** adds the pairs up into a row.
3. A row that meets n conditions on m columns scores about **√(n/m)**. That solves the opening
   puzzle: a match for one condition scores lower than a near miss of four.
4. So theory gives a **threshold**, with no known answers, and a threshold can say “no match”.
5. The noise shrinks as the dimension grows. Too few dimensions let near misses through.
6. A learned embedding such as EmbDI can rank well too, but its threshold has to be fitted to true
   answers.
7. Bundles of 3-grams carry the idea over to values that are only nearly the same.
8. A sentence model finds other words for a value. Reading a row as one text, its best score hardly
   says whether anything matches.
9. A threshold for meaning comes from your marks, and HRR can add exact filters to its vector.
10. A sample of real queries gives one threshold for all of them, and a promise with it.
"""
WHERE_NEXT = [
    Example("Explore", "Upload a table of your own, and ask it something.", {}),
    Example("Compare", "Put one predicate to HRR and to EmbDI, side by side.", {}),
    Example("Plan", "Find the dimension that your table needs.", {}),
    Example("Index", "Keep the threshold true in a vector store.", {}),
    Example("Match", "Find which rows of two tables are the same thing.", {}),
    Example("Experiments", "Repeat the paper's whole study, beside its published figures.", {}),
]
