"""Other tools' ways of quoting values, each rewritten in a way that our parsers know."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_EDGE = rb"[,;|\t\r\n]"
_HEAD = 65536
_SINGLE_AROUND_A_DELIMITER = rb"%s'[^'\r\n,;]++[,;][^'\r\n]++'(?:%s|\Z)" % (_EDGE, _EDGE)
_SINGLE = "Read single quotes as the marks around values."


class Way(NamedTuple):
    text: bytes
    quoting: str
    notes: list[str]


def ways_to_read(text: bytes, quoting: str | None) -> Iterator[Way]:
    """The ways to read the text's quotes: the chosen or likeliest first, then any fallbacks."""
    notes = []
    if quoting == "line":
        text = re.sub(rb'(?m)^"((?:[^"]|"")*+)"(?=\r?$)', lambda m: m[1].replace(b'""', b'"'), text)
    if b"=" in text and b'="' in text and quoting != "none":
        formula = rb'(\A|%s)(?:=("[^"\r\n]*")|"="("[^"\r\n]*")"")(?=%s|\Z)' % (_EDGE, _EDGE)
        text, n_found = re.subn(formula, rb"\1\2\3", text)
        if n_found:
            notes.append('Read values written as ="007", which keeps their zeros in Excel, as 007.')
    likeliest = quoting or ("single" if _is_single_quoted(text[:_HEAD]) else "double")
    if likeliest != "double" and not quoting:
        notes.append(_SINGLE)
    mark = b"'" if likeliest == "single" else b'"'
    yield Way(_unescaped(text, mark) if quoting == "backslash" else text, likeliest, notes)
    if likeliest == "single" and not quoting and b"\\'" not in text:
        yield Way(text, "double", notes[:-1])
    if (
        not quoting
        and likeliest == "double"
        and mark not in text
        and re.search(_SINGLE_AROUND_A_DELIMITER, text)
    ):
        yield Way(text, "single", [*notes, _SINGLE])
    if mark not in text or quoting == "none":
        return
    if b"\\" + mark in text and quoting in (None, "single"):
        yield Way(
            _unescaped(text, mark),
            likeliest,
            [*notes, "Read a backslash before a quote as escaping it."],
        )
    # `"a" , b` is common in files typed by hand. A space after the closing quote is the only thing
    # that strict parsing needlessly refuses.
    field = rb'((?:\A|%s) *+"(?:[^"]++|"")*+") ++(?=%s|\Z)' % (_EDGE, _EDGE)
    if b'" ' in text and (tight := re.sub(field, rb"\1", text)) != text:
        yield Way(tight, likeliest, notes)
    if not quoting:
        yield Way(
            text,
            "none",
            [*notes, "Read quotes as plain characters, since they don't enclose values."],
        )


def _is_single_quoted(head: bytes) -> bool:
    """Are values in single quotes about once a line or more, and more often than in double ones?"""
    single, double = (
        len(
            re.findall(
                rb"(?:\A|%s) *%s(?![,;|\t])[^\r\n%s]*+%s(?= *%s|\Z)"
                % (_EDGE, mark, mark, mark, _EDGE),
                head,
            )
        )
        if mark in head
        else 0
        for mark in (b"'", b'"')
    )
    return single > max(1, double, 0.7 * head.count(b"\n"))


def _unescaped(text: bytes, mark: bytes) -> bytes:
    """The text with the backslash escapes in its quoted values rewritten as plain CSV.

    Inside quotes, `\\"` becomes `""`, and two backslashes become one. Any other backslash is text.
    """

    def plain(field: re.Match[bytes]) -> bytes:
        return re.sub(rb"\\([\\%s])" % mark, lambda m: 2 * mark if m[1] == mark else m[1], field[0])

    return re.sub(
        rb"(?s)(?:\A|(?<=[ ,;|:\t\r\n]))%s(?:[^\\%s]++|\\.)*+%s" % (mark, mark, mark), plain, text
    )
