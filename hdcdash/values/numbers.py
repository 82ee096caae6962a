"""The number that a cell spells, such as -1,250.50, 1.250,50-, (€ 12) or 3e-4."""

import re
from collections.abc import Iterable
from decimal import Decimal
from unicodedata import normalize

_SYMBOL = r"[A-Z]{0,3}[$¢£¤¥֏؋৳฿៛₠-⃀￠￡￥]|[元円원]"
_CODE = (
    r"USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|RUB|BRL|MXN|ZAR|KRW"
    r"|TRY|HKD|SGD|[Kk]r\.?|zł|Kč|Ft|S?Fr\.?|Rs\.?|lei|руб\.?"
)
_CURRENCY = re.compile(rf"{_SYMBOL}|{_CODE}")
_UNIT = re.compile(rf"\s*(?:{_SYMBOL}|{_CODE}|[%％])\s*")
_ALIASES = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "円": "¥", "INR": "₹"}
_ALIASES |= {"FR": "CHF", "SFR": "CHF", "ZŁ": "PLN", "KČ": "CZK", "FT": "HUF", "R$": "BRL"}
_PLAIN = str.maketrans(
    dict.fromkeys("−‒–—﹣－", "-")
    | dict.fromkeys("\u00a0\u2009\u202f'’", " ")
    | dict(zip("＋．，（）", "+.,()", strict=True))
)
_SIGNED = re.compile(
    r"\((?P<bracketed>[^-+()].*)\)|(?P<trailed>[^-+].*?)-|(?P<sign>[-+]?)(?P<rest>.*)"
)
_SIMPLE = re.compile(r"-?[0-9]+\.[0-9]+")  # most decimals match this, and need no other pattern
_NO_CENTS = re.compile(r"(?<=\d)([.,]) ?-{1,2}(?=\)?$)")  # as in 45.- and 1.200,--
_LONGEST, _WORD = 400, re.compile(r"[^\W\d]{4}")  # no unit has four letters


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    # Digits are grouped in threes, or as in India: 12,34,567. A grouped number never starts with 0,
    # nor has an exponent.
    grouped = rf"(?!0)\d{{1,3}}(?:(?:[{group} ]\d{{3}})+|(?:[{group}]\d\d)+[{group}]\d{{3}})"
    whole = rf"(?P<whole>(?!.*[eE]){grouped}|\d*)"
    return re.compile(
        rf"(?=[{decimal}]?\d){whole}(?:[{decimal}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,4}})?"
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def parse_number(text: str, decimal: str) -> Decimal | None:
    """The number that the text spells with this decimal mark, or None.

    The number is exact, so that long ids stay apart. A currency or percent sign is ignored.
    """
    if len(text) > _LONGEST:
        return None
    if text.isdecimal() or (decimal == "." and _SIMPLE.fullmatch(text)):
        return Decimal(text)
    if _WORD.search(text) and "inf" not in text.lower():
        return None
    signed = _SIGNED.fullmatch(_NO_CENTS.sub(r"\g<1>00", _without_unit(text).translate(_PLAIN)))
    if not signed:
        return None
    digits = (signed["bracketed"] or signed["trailed"] or signed["rest"] or "").strip()
    sign = "-" if signed["sign"] is None else signed["sign"]
    if digits.lower() in ("inf", "infinity", "∞"):
        return Decimal(f"{sign}inf")
    if not (found := _GRAMMARS[decimal].fullmatch(digits)):
        return None
    whole = re.sub(r"\D", "", found["whole"])
    return Decimal(f"{sign}{whole}.{found['part'] or ''}{found['power'] or ''}")


def currencies(texts: Iterable[str]) -> list[str]:
    """The currencies that the texts name, each in its first spelling.

    Aliases count as one currency: EUR is €, and US$ is $.
    """
    found: dict[str, str] = {}
    for spelling in dict.fromkeys(_CURRENCY.findall("\n".join(texts))):
        plain = normalize("NFKC", spelling).removesuffix(".").upper()
        found.setdefault(_ALIASES.get(plain, plain), spelling)
    return list(found.values())


def _without_unit(text: str) -> str:
    """The text without a currency or percent sign that stands before or after its digits.

    A sign between digits is not a unit, and stays.
    """
    unit = _UNIT.search(text)
    if not unit:
        return text
    before, after = text[: unit.start()], text[unit.end() :]
    return text if re.search(r"\d", before) and re.search(r"\d", after) else before + after
