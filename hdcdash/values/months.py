"""The names of months and weekdays in common languages, from Babel's copy of the CLDR."""

from collections import defaultdict
from functools import cache
from itertools import product

from hdcdash.text import folded

_LANGUAGES = [
    "en",
    "de",
    "de_AT",
    "fr",
    "es",
    "it",
    "pt",
    "nl",
    "sv",
    "nb",
    "da",
    "fi",
    "is",
    "pl",
    "cs",
    "sk",
    "sl",
    "hr",
    "sr_Latn",
    "hu",
    "ro",
    "bg",
    "ru",
    "uk",
    "el",
    "tr",
    "et",
    "lv",
    "lt",
    "ca",
    "id",
    "ms",
    "fil",
    "sw",
    "af",
    "sq",
    "he",
    "ar",
    "fa",
    "hi",
    "bn",
    "th",
]
_SHORTEST = 3  # the fewest letters to which a month's name may be cut


def plain_name(name: str) -> str:
    return folded(name).removeprefix("de ").removeprefix("d’").rstrip(".")


@cache
def month_names() -> list[dict[str, int]]:
    """The months' numbers by their names, for each language, with English first.

    The start of a name counts too, if it fits only one month.
    """
    return [_unique_starts(_names(language, "months")) for language in _LANGUAGES]


@cache
def weekday_names() -> frozenset[str]:
    names = (name for language in _LANGUAGES for name, _ in _names(language, "days"))
    return frozenset(names) | {"tues", "thur", "thurs", "mo", "di", "mi", "do", "fr", "sa", "so"}


def _names(language: str, of: str) -> list[tuple[str, int]]:
    from babel import Locale

    names = getattr(Locale.parse(language), of)
    forms = product(("format", "stand-alone"), ("wide", "abbreviated"))
    return [(plain_name(x), n) for use, width in forms for n, x in names[use][width].items()]


def _unique_starts(names: list[tuple[str, int]]) -> dict[str, int]:
    months = defaultdict(set)
    for name, month in names:
        for length in range(_SHORTEST, len(name)):
            months[name[:length]].add(month)
    return {start: min(each) for start, each in months.items() if len(each) == 1} | dict(names)
