"""Phone numbers as their national digits, with or without a country's code."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

_NUMBER = re.compile(r"\(?\+?[\d ()./-]{8,24}")
_SHORTEST = 7  # digits of a national number


def national_numbers(texts: Iterable[str]) -> dict[str, str]:
    """The national digits of each text that is a phone number.

    The result is empty unless some text shows a country's code. A plus shows one, and so does a
    code in front of the digits of another text. Numbers that only their countries tell apart keep
    their codes.
    """
    digits = {
        text: re.sub(r"\D", "", text).lstrip("0") for text in texts if _NUMBER.fullmatch(text)
    }
    known = {number for number in digits.values() if len(number) > _SHORTEST}
    coded = {
        text: text[text.index("+") :] if "+" in text else f"+{number}"
        for text, number in digits.items()
        if "+" in text or any(number[n:] in known for n in (1, 2, 3))
    }
    if not (numbers := _parsed(coded, None)):
        return {}
    [(home, _)] = Counter(code for code, _ in numbers.values()).most_common(1)
    n_countries = Counter(national for _, national in set(numbers.values()))
    numbers |= _parsed({text: text for text in digits.keys() - coded.keys()}, home)
    return {
        text: f"{code}{national}" if n_countries[national] > 1 and code != home else str(national)
        for text, (code, national) in numbers.items()
    }


def _parsed(texts: dict[str, str], country: int | None) -> dict[str, tuple[int, int]]:
    """The country's code and the national number, for each text that could be dialled."""
    if not texts:
        return {}
    import phonenumbers

    region, found = phonenumbers.region_code_for_country_code(country or 0), {}
    for text, spelling in texts.items():
        with suppress(phonenumbers.NumberParseException):
            number = phonenumbers.parse(spelling, region)
            if phonenumbers.is_possible_number(number):
                found[text] = (number.country_code or 0, number.national_number or 0)
    return found
