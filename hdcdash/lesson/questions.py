"""The question that ends each step of the lesson. A test checks the right answers on the engine."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Quiz:
    question: str
    replies: Mapping[str, str]  # for each choice: why it is right, or a hint where it is wrong
    right: str


QUIZZES = {
    "start": Quiz(
        "A third search's nearest row scores 0.45. From that score alone, is the row a match?",
        {
            "Yes": "The second search scored higher than that. Show whether it found a match.",
            "No": "The first search scored lower than that. Show whether it found a match.",
            "It can't be told": "A match scored lower here than a row that doesn't match. To judge "
            "a score, you need to know what a match would score.",
        },
        "It can't be told",
    ),
    "1": Quiz(
        "You go from d = 256 to d = 1024. What happens to the spread of the random cosines?",
        {
            "It stays the same": "Move the slider to each, and read the standard deviation.",
            "It halves": "The spread is 1/√d, so it takes four times the dimensions to halve it.",
            "It falls to a quarter": "The spread is 1/√d, and not 1/d. Try both on the slider.",
        },
        "It halves",
    ),
    "2": Quiz(
        "You unbind *kind* ⊛ *rocky* with the role of *air*. What comes back?",
        {
            "A noisy *rocky*": "The role of *kind* would bring that back. Is *air* the key?",
            "Mars's air": "This one pair holds nothing but *kind* and *rocky*.",
            "Noise, like no value": "Only its own role opens a pair. That is why one vector can "
            "hold many columns.",
        },
        "Noise, like no value",
    ),
    "3": Quiz(
        "A row has 16 columns. About what is its cosine with one of its own pairs?",
        {
            "0.06": "That is 1/m. Set the slider to 4 columns: is the cosine 1/4?",
            "0.25": "It is 1/√16. The more columns share the vector, the fainter each one is.",
            "1": "Only a row of one column is the same as its pair. Move the slider to the right.",
        },
        "0.25",
    ),
    "4": Quiz(
        "A table has 16 columns, and a predicate 4 conditions. What does a matching row score?",
        {
            "About 0.25": "That is n/m. The formula has a square root.",
            "About 0.5": "It is √(4/16). So a perfect match can lie far below 1.",
            "About 1": "The row also holds 12 pairs that the predicate lacks. Try n = 2 here.",
        },
        "About 0.5",
    ),
    "5": Quiz(
        "No row matches a predicate. How many rows does a search for the top 10 of 5,000 return?",
        {
            "None": "That is what a threshold should return. See top-2 on the first predicate.",
            "One": "Top-k doesn't stop at the nearest row. See top-2 on the first predicate.",
            "Ten": "All ten are wrong, and nothing in the result says so.",
        },
        "Ten",
    ),
    "6": Quiz(
        "What do you need in order to choose a threshold for EmbDI?",
        {
            "Only n, m and d": "Those give HRR's threshold. Do EmbDI's matches line up too?",
            "Predicates with known answers": "No formula predicts its scores, so its threshold has "
            "to be fitted to true answers.",
            "Nothing: 0.5 serves": "Look at where the matches of each predicate lie under EmbDI.",
        },
        "Predicates with known answers",
    ),
    "7": Quiz(
        "A table has 20 columns. What is the least dimension for orthogonal roles?",
        {
            "20": "A column needs several dimensions, to tell its values apart. How many?",
            "160": "Each column needs 8 dimensions of its own, and 20 × 8 is 160.",
            "1024": "Random roles may need that many. Here each column needs only a few.",
        },
        "160",
    ),
    "8": Quiz(
        "*Mars* has four 3-grams. How many of them does the slip *Marz* keep?",
        {
            "None": "As one value it keeps nothing. But write out the 3-grams of *Marz*.",
            "Two": "It keeps “·ma” and “mar”, so the two names' bundles are still much alike.",
            "Three": "The last letter is part of two 3-grams. Write out those of *Marz*.",
        },
        "Two",
    ),
    "9": Quiz(
        "Under a sentence model, a search's best row scores very high. What do you know?",
        {
            "It meets every condition": "A rocky planet scores high for “rocky, with rings”, "
            "though none has rings.",
            "It is about the same things": "It may still fail a condition, so a high score doesn't "
            "show that anything matches.",
            "It is spelt the same": "The model reads meaning: it finds “CO2” for “carbon dioxide”.",
        },
        "It is about the same things",
    ),
    "10": Quiz(
        "Your marks gave a good τ for “very cold”. Will it serve for “where people live”?",
        {
            "Yes: the model is the same": "Compare the best wrong score for the first search with "
            "the right score for the second.",
            "Only with a filter": "A filter removes rows, and changes no other row's score.",
            "Not necessarily": "Here it would leave out Earth. One τ for all queries takes a "
            "sample of real queries.",
        },
        "Not necessarily",
    ),
}
