"""What people write where they have no value."""

import re

_WORDS = (
    "na|n/a|n.a|n. a|#n/a|nan|nat|null|(null)|<null>|<na>|\\n|none|nil|blank|(blank)|empty|missing"
    "|unknown|unk|not known|not available|not applicable|not given|not provided|not specified"
    "|not stated|unspecified|undefined|no data|no name|tbd|tba|tbc"
    "|k.a|k. a|unbekannt|inconnu|n/d|n.d|desconocido|sconosciuto|onbekend"
)
MISSING_WORDS = frozenset(_WORDS.split("|"))
_FILLER = re.compile(r"[-–—?.*/_\s]*")
# Where databases and spreadsheets start or end their calendars, and digits that fill a form.
_DEFAULT = re.compile(
    r"(?:(?:0000|0001|1753|1800|1900|1901|1970)[-/.]?0?[01][-/.]?0?[01]"
    r"|0?[01][-/.]0?[01][-/.](?:0000|0001|1753|1800|1900|1901|1970)"
    r"|1899-12-3[01]|(?:12[-/.]3[01]|3[01][-/.]12)[-/.](?:1899|9999)|9999[-/.]?12[-/.]?31)"
    r"(?:[t ][0:.]+z?)?"
    r"|(?:[-() ]*0){5,}|(?:[-() ]*9){5,}|x{3,}"
)


def is_missing(text: str) -> bool:
    """Is the text empty, or a word or a sign that means "no value"?"""
    return text.lower().removesuffix(".") in MISSING_WORDS or bool(_FILLER.fullmatch(text))


def is_placeholder(text: str) -> bool:
    """Is the text missing, or a default such as 1900-01-01? A default can also be a real value."""
    return len(text) < 40 and (is_missing(text) or bool(_DEFAULT.fullmatch(text.lower())))
