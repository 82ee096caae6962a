"""Cells that are the initials of a cell in the other table, as IBM is. They share no grams."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from hdcdash.matching.fields.grams import name_words

_LENGTHS = range(3, 7)  # shorter initials fit some name by chance
_MOST_WORDS = 8
_MINOR = {"and", "de", "for", "of", "the"}


def spelt_out(ours: Iterable[str], theirs: Iterable[str]) -> dict[str, str]:
    """For each of our plain texts that is the initials of just one of theirs, that one."""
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
    """A text that is itself the initials counts too, and so leaves no other meaning unique."""
    if len(words) == 1:
        yield words[0]
    yield "".join(word[0] for word in words)
    yield "".join(word[0] for word in words if word not in _MINOR)
