"""One spelling for two tables' cells, so that what people would call the same reads the same."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from anyascii import anyascii

from hdcdash.text import folded
from hdcdash.values.phones import national_numbers
from hdcdash.values.placeholders import is_placeholder

# A letter is any character but a space, a digit 0 to 9 or punctuation, since \w would cut Indic and
# Thai words at their vowels.
_LETTERS = r"[^\s\0-@\[-`{-\xbf\u2000-\u206f\u20a0-\u20cf\u2212\u3000-\u303f\u060c\u061b\u061f]"
LETTERS = re.compile(f"{_LETTERS}+")
_NUMBER = re.compile(r"(?=[-.\d])(?:(?<![^\s(:=])-)?(?:\d+(?:[.,]\d+)*|(?<![\w.])\.\d+)")
# A sign after a short word or a number is part of it, as in C++, A- and 50+.
_SIGN = r"(?:(?<=\b\w)|(?<=\b\w\w)|(?<=\d))(?:[+#]+|-)(?![\w+#-])"
_TOKEN = re.compile(f"({_NUMBER.pattern})|({_LETTERS}+|{_SIGN})")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")
# Digits in groups, such as a phone number. Two groups around a point are a decimal number instead.
_GROUPED_DIGITS = re.compile(r"(?!\d+\.\d+$)\+?\(?\d+\)?(?:[-/. ]+\(?\d{2,}\)?)+")
_OTHER_SCRIPT = re.compile(r"[^\0-\u036f\u1e00-\u2bff]")
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
# Two tables use non-Latin scripts alike if the smaller share of cells in such scripts is at least
# this part of the larger.
_ALIKE_IN_SCRIPT = 0.75


@dataclass(frozen=True, eq=False)
class Spelling:
    # True where both tables use non-Latin scripts alike, so that ASCII would only blur their words.
    keeps_scripts: bool
    variants: Mapping[str, str]  # maps mueller to muller, for example, if a table has Müller
    phones: Mapping[str, str]

    @classmethod
    def of(cls, left: Sequence[str], right: Sequence[str]) -> Self:
        foreign = [[text for text in texts if not text.isascii()] for texts in (left, right)]
        low, high = sorted(
            sum(bool(_OTHER_SCRIPT.search(text)) for text in some) / len(texts)
            for some, texts in zip(foreign, (left, right), strict=True)
        )
        words = {
            word for some in foreign for text in some for word in LETTERS.findall(text.lower())
        }
        variants = {
            _ascii(word.translate(_WRITTEN_OUT)): _ascii(word)
            for word in sorted(words)
            if word.translate(_WRITTEN_OUT) != word
        }
        return cls(low >= _ALIKE_IN_SCRIPT * high, variants, national_numbers([*left, *right]))

    def plain(self, text: str) -> str:
        """A text in lower case and without accents, or "" if it is a placeholder."""
        if is_placeholder(text):
            return ""
        if text in self.phones:
            return self.phones[text]
        if ";" in text:
            text = html.unescape(text)
        if not text.isascii():
            text = re.sub("μ(?=[a-z])", "u", folded(text))  # or μg would become mg
            text = LETTERS.sub(lambda word: self._transliterated(word[0]), text)
            text = re.sub("[−–]", "-", text).replace("’", "'")
        text = text.lower().replace("&", " and ")
        if self.variants:
            text = LETTERS.sub(lambda word: self.variants.get(word[0], word[0]), text)
        if _GROUPED_DIGITS.fullmatch(text) and len(digits := re.sub(r"\D", "", text)) >= 9:
            return digits
        return text

    def _transliterated(self, word: str) -> str:
        return word if self.keeps_scripts and _OTHER_SCRIPT.search(word) else _ascii(word)


IN_ASCII = Spelling(keeps_scripts=False, variants={}, phones={})


def key_of(plain: str) -> str:
    """A cell's key, the same for cells that differ only in spaces, punctuation and leading zeros.

    The key keeps letters, signs, and numbers in brackets: `[-1.5]`, or `[7]` for 007.
    """
    if (letters := plain.replace(" ", "")).isalpha():
        return letters
    return "".join(tokens_of(plain))


def tokens_of(plain: str) -> list[str]:
    """The words, signs and bracketed numbers that make up a text's key."""
    return [_number(number) if number else other for number, other in _TOKEN.findall(plain)]


def numbers_in(plain: str) -> list[str]:
    """The numbers in a text, each in brackets as `key_of` writes it."""
    return [*map(_number, _NUMBER.findall(plain))]


def _number(text: str) -> str:
    if text.isdecimal():
        return f"[{text.lstrip('0')}]"
    sign, digits = "-" if text[0] == "-" else "", text.removeprefix("-")
    if _THOUSANDS.fullmatch(digits):
        digits = digits.replace(",", "")
    parts = re.split("[.,]", digits)
    if len(parts) == 2 and parts[1].strip("0"):
        return f"[{sign}{parts[0].lstrip('0')}.{parts[1]}]"
    if len(parts) == 2 and len(parts[1]) < 3:  # 8.0 is 8, but 8.000 may be thousands
        parts.pop()
    return "".join(f"[{sign}{part.lstrip('0')}]" for part in parts)


def _ascii(word: str) -> str:
    return anyascii(word).lower()
