"""SQL's patterns: % is any text, _ is one character, and a backslash makes the next one plain."""

import re

from hdcdash.text import clean

_PIECE = re.compile(r"\\(.)|(%+)|(_)|(.)", re.DOTALL)


def clean_pattern(text: str) -> str:
    """A pattern spelt as cells are, except that spaces at its ends are a part of it."""
    return clean(f"%{text}%")[1:-1]


def compiled(pattern: str, *, ignores_case: bool) -> re.Pattern[str]:
    """The regular expression for a `like` pattern.

    Each part between two % keeps the first place where it matches, so many wildcards don't multiply
    the work.
    """
    parts = [""]
    for escaped, any_text, any_one, plain in _PIECE.findall(pattern):
        if any_text:
            parts.append("")
        else:
            parts[-1] += "." if any_one else re.escape(escaped or plain)
    first, *rest = parts
    middle = "".join(f"(?>.*?{part})" for part in rest[:-1])
    last = f".*{rest[-1]}" if rest else ""
    return re.compile(first + middle + last, re.DOTALL | (re.IGNORECASE if ignores_case else 0))


def containing(text: str) -> str:
    return "%" + re.sub(r"[%_\\]", r"\\\g<0>", text) + "%"


def contained(pattern: str) -> str | None:
    """The text that `containing` turns into this pattern, or None if there is no such text."""
    text = re.sub(r"\\(.)", r"\1", pattern[1:-1], flags=re.DOTALL)
    return text if containing(text) == pattern else None
