"""Cells such as IBM, which are the initials of a cell in the other table.

An acronym shares no grams with its full name, so it has to be spelt out.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from hdcdash.matching.fields.grams import name_words

_LENGTHS = range(3, 7)  # shorter initials fit some name by chance
_MOST_WORDS = 8
_MINOR = {"and", "de", "for", "of", "the"}


def spelt_out(ours: Iterable[str], theirs: Iterable[str]) -> dict[str, str]:
    """Map each plain text in `ours` that is the initials of just one of `theirs` to that text."""
    short = (text for text in ours if len(text) < 25)
    wanted = {text: "".join(words) for text in short if _is_initials(words := name_words(text))}
    if not wanted:
        return {}
    meanings = defaultdict(set)
    for text in theirs:
        for initials in _spellings(name_words(text)) if text.count(" ") < _MOST_WORDS else ():
            meanings[initials].add(text)
    unique = {text: min(meanings[x]) for text, x in wanted.items() if len(meanings[x]) == 1}
    return {text: meaning for text, meaning in unique.items() if len(name_words(meaning)) > 1}


def _is_initials(words: list[str]) -> bool:
    letters = "".join(words)
    return len(letters) in _LENGTHS and letters.isalpha() and len(words) in (1, len(letters))


def _spellings(words: list[str]) -> Iterator[str]:
    """The acronyms that a name may have: its initials, with and without its minor words.

    A single word is also an acronym of itself, so that where the other table has the same acronym,
    no longer name is its only meaning.
    """
    if len(words) == 1:
        yield words[0]
    yield "".join(word[0] for word in words)
    yield "".join(word[0] for word in words if word not in _MINOR)
