"""Users' text as a database can hold it: a NUL or a lone surrogate becomes a mark and its code."""

import re
from collections.abc import Sequence

MARK = "\uffff"  # a noncharacter, so ordinary text needs no escaping
_UNFIT = re.compile("[\0\ud800-\udfff\uffff]")


def escaped(text: str) -> str:
    return _UNFIT.sub(lambda found: f"{MARK}{ord(found[0]):04x}", text)


def all_escaped(texts: Sequence[str]) -> Sequence[str]:
    return [*map(escaped, texts)] if _UNFIT.search("".join(texts)) else texts


def unescaped(text: str) -> str:
    if MARK not in text:
        return text
    return re.sub(f"{MARK}(....)", lambda found: chr(int(found[1], 16)), text)
