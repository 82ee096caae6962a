"""Warnings about texts that the sentence model can't read, since it gives any text a vector."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hdcdash.table import Domain, Mask
from hdcdash.text import counted, listed, quoted
from hdcdash.text_models.encoder import TextEncoder, identity
from hdcdash.values.scales import once

_LOOKED_AT = 2000  # how many characters of a text `is_coded` looks at
_LONG = 100  # a text of numbers with at least this many characters is most likely a vector
_LETTER, _DIGIT = re.compile(r"[^\W\d_]"), re.compile(r"\d")
_BASE64, _CAPITAL = re.compile(r"[A-Za-z0-9+/_-]{24,}={0,2}"), re.compile("[A-Z]")
_BYTE = re.compile(r"\\x[0-9a-fA-F]{2}|[\0-\x08\x0e-\x1f\x7f-\x9f\ufffd]")

_AS_WORDS = "The sentence model reads those as words, so their scores say little of their values."
_WORDS_A_TOKEN = 0.78  # in English prose


class _Counts(NamedTuple):
    """How many of a column's rows hold text, and how many of those the model can't read."""

    filled: int
    # Texts of numbers, base64 or bytes. Short ones count only if such texts are most of the column.
    coded: int
    cut: int
    unknown: int


def is_coded(text: str) -> bool:
    """Is this text mostly numbers, base64 or bytes?"""
    text = text[:_LOOKED_AT]
    if len(_DIGIT.findall(text)) > len(_LETTER.findall(text)):
        return True
    # Base64 has 40% capitals, and a long name or address far fewer.
    base64 = [run for run in _BASE64.findall(text) if 4 * len(_CAPITAL.findall(run)) >= len(run)]
    return 2 * sum(map(len, base64)) > len(text) or 5 * sum(map(len, _BYTE.findall(text))) > len(
        text
    )


def n_letters(text: str) -> int:
    """The number of characters in a text as a tokenizer counts them: without spaces or accents."""
    parts = unicodedata.normalize("NFD", "".join(text.split()))
    return sum(unicodedata.category(part) != "Mn" for part in parts)


def column_doubts(encoder: TextEncoder, name: str, domain: Domain) -> list[str]:
    """Warnings about what the model can't read in the column that a search by meaning uses."""
    counts, doubts = _counts(encoder, domain), []

    def some(n: int) -> str:
        return f"{n:,} of the {counted(counts.filled, 'text')} in {quoted(name)}"

    if counts.coded:
        doubts.append(
            f"Mostly numbers, base64 or bytes: {some(counts.coded)}. {_AS_WORDS} If they are "
            "vectors, save each as a list of numbers, all of one length."
        )
    if counts.cut:
        n_words = round(_WORDS_A_TOKEN * encoder.most_tokens, -1)
        doubts.append(
            f"The sentence model cut {some(counts.cut)} at its {encoder.most_tokens} tokens, "
            f"about {n_words:,.0f} words. The rest of such a text doesn't count, so split it into "
            "several rows."
        )
    if counts.unknown:
        doubts.append(
            f"Mostly unknown to the sentence model: {some(counts.unknown)}. {encoder.language_note}"
        )
    if n_empty := domain.count(""):
        doubts.append(
            f"{quoted(name)} is empty in {counted(n_empty, 'row')}, which a search can still "
            "return. To leave those out, add “is not null” on that column."
        )
    return doubts


def table_doubts(
    encoder: TextEncoder, domains: Mapping[str, Domain], n_rows_cut: int | None
) -> list[str]:
    """Warnings about what the model can't read in a whole table.

    `n_rows_cut` is the number of rows that are too long. It is given if each row is one text.
    """
    counts, doubts = {name: _counts(encoder, domain) for name, domain in domains.items()}, []

    def columns(field: str) -> str:
        return listed([quoted(name) for name, each in counts.items() if getattr(each, field)], 3)

    if any(each.coded for each in counts.values()):
        doubts.append(f"Mostly numbers, base64 or bytes: {columns('coded')}. {_AS_WORDS}")
    n_cut = sum(each.cut for each in counts.values()) if n_rows_cut is None else n_rows_cut
    if n_cut:
        texts = counted(n_cut, "cell" if n_rows_cut is None else "row")
        doubts.append(
            f"The sentence model cut {texts} at its {encoder.most_tokens} tokens. The rest of such "
            "a text doesn't count."
        )
    if n_unknown := sum(each.unknown for each in counts.values()):
        doubts.append(
            f"Mostly unknown to the sentence model: {counted(n_unknown, 'cell')} of "
            f"{columns('unknown')}. {encoder.language_note}"
        )
    return doubts


def query_doubts(encoder: TextEncoder, text: str) -> list[str]:
    """Warnings about what the model can't read in the text that a search looks for."""
    [is_cut], [is_unknown] = encoder.unread([text])
    doubts = []
    if is_coded(text):
        doubts.append(f"The query {quoted(text)} is mostly numbers, base64 or bytes. {_AS_WORDS}")
    if is_cut:
        doubts.append(
            f"The sentence model cut the query at its {encoder.most_tokens} tokens, and the rest "
            "doesn't count."
        )
    if is_unknown:
        doubts.append(
            f"The query {quoted(text)} is mostly unknown to the sentence model. "
            f"{encoder.language_note}"
        )
    return doubts


def _counts(encoder: TextEncoder, domain: Domain) -> _Counts:
    def count() -> _Counts:
        def n_rows(by_value: Mask | Sequence[bool]) -> int:
            return int(domain.counts[np.array(by_value, bool)].sum())

        coded = [*map(is_coded, domain.values)]
        n_filled = n_rows([*map(bool, domain.values)])
        if 2 * n_rows(coded) <= n_filled:  # a title such as 1984 is no fault
            coded = [x and len(text) >= _LONG for x, text in zip(coded, domain.values, strict=True)]
        unread = encoder.unread(domain.values)
        return _Counts(n_filled, n_rows(coded), n_rows(unread.is_cut), n_rows(unread.is_unknown))

    counts: _Counts = once(domain, ("legibility", identity(encoder)), count)
    return counts
