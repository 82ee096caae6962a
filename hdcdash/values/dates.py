"""The moment that a cell spells, such as 2024-03-01T12:00Z, 1/3/24 or March 1st, 2024 2:30 PM."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Self

from hdcdash.text import folded
from hdcdash.values.months import month_names, weekday_names

# The order in which each notation reads three numbers of two digits or fewer. A year of four digits
# shows its own place.
ORDERS = {
    "day first": ("day", "month", "year"),
    "month first": ("month", "day", "year"),
    "year first": ("year", "month", "day"),
}
# Each time zone's hours east of UTC. Where a name has two meanings, as CST and IST do, we take the
# commoner.
_ZONES = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "wat": 1}
_ZONES |= {"cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "sast": 2, "eest": 3, "msk": 3}
_ZONES |= {"sgt": 8, "hkt": 8, "awst": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12}
_ZONES |= {"nzdt": 13, "brt": -3, "edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6}
_ZONES |= {"mst": -7, "pdt": -7, "pst": -8, "akdt": -8, "akst": -9, "hst": -10}
_ZONE_MINUTES = {name: 60 * hours for name, hours in _ZONES.items()} | {"ist": 330, "acst": 570}

_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|e|o)?", r"(?P<name>[^\s\0-@\[-`{-\x7f]{2,16})\.?"
_YEAR, _GAP = r"'?(?P<year>\d{4}|\d\d)(?: ?(?:г|р|r|g)\.?|\.)?", r"(?:[-/., ]+(?:de |of |d')?)?"
_DATES = [
    r"(?P<year>\d{4})(?P<gap>[-/.]) ?(?P<month>\d\d?)(?P=gap) ?(?P<day>\d\d?)\.?",
    rf"(?P<first>\d\d?)(?P<gap>[-/.]) ?(?P<second>\d\d?)(?P=gap) ?{_YEAR}",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/., ]+{_YEAR}",
    rf"(?P<year>\d{{4}})[-/. ]+{_NAME}[-/ ]{_DAY}\.?",
    r"(?P<year>\d{4})[年년] ?(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]",
    rf"{_NAME}{_GAP}(?P<year>\d{{4}})",
    r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
    r"(?P<year>\d{4})-(?P<month>\d\d)",
    r"(?P<year>\d{4})[- ]?w(?P<week>\d\d?)(?:-?(?P<day>[1-7]))?",
]
_TIME = (
    r"(?:(?:t|,? +(?:at |um |a )?)(?P<hour>\d\d?)(?=:| ?[ap])"
    r"(?::(?P<minute>\d\d)(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d+))?)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    rf"(?: ?(?P<zone>{'|'.join(_ZONE_MINUTES)}))?"
    r"(?: ?(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?(?: \(?[a-z ]+\)?)?)?)?"
)
_WEEKDAY = r"(?:(?P<weekday>[^\s\d,.]+)\.?,? (?:den )?)??"
_WEEKDAY_AFTER = r"(?:,? (?P<after>[^\s\d,.]{3,}))??"
_PATTERNS = [re.compile(_WEEKDAY + each + _WEEKDAY_AFTER + _TIME) for each in _DATES]
# A month and a year, as a spreadsheet shows them: Jan-21.
_SHORT_MONTH = re.compile(rf"{_NAME}[-/ ]?'?(?P<year>\d\d)")
# Plain ISO dates. Most dates match this, and need none of the other patterns.
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d)?)?")
_AS_UNIX = re.compile(r"(\w+ \w+ \d\d?) (\d\d:[\d:]+(?: [a-z]+| [-+]\d+)?) (\d{4})")
_SOON = 15  # a column whose years all fall within this many from now isn't a century old
_LONGEST, _TWO_DIGITS = 80, re.compile(r"\d\d")
_YEARS_AHEAD = 40  # the furthest into the future that a year of two digits can lie


@dataclass(frozen=True, eq=False)
class Calendar:
    """What a column's dates have in common, besides their notation."""

    months: Mapping[str, int]
    last_year: int  # the latest year that two digits can mean

    @classmethod
    def of(cls, values: Iterable[str], notation: str) -> Self:
        """The calendar of a column with these values.

        A month's name that languages disagree on, such as listopad, is read in the language of the
        column's other names.

        Years of two digits lie in the century that keeps them closest together. So births from 49
        to 01 are in the past, and expiries from 24 to 45 in the future.
        """
        return cls.from_signs(*calendar_signs(values, notation))

    @classmethod
    def from_signs(cls, month_names: set[str], short_years: set[int]) -> Self:
        return cls(_months(month_names), _last_year(short_years))


def calendar_signs(values: Iterable[str], notation: str) -> tuple[set[str], set[int]]:
    """The names of months, and the years of two digits, that these dates hold."""
    others = (text for text in values if not _ISO.fullmatch(text))
    found = [parts for text in others if (parts := _parts(text, notation))]
    names = {parts["name"] for parts in found if "name" in parts}
    return names, {int(parts["year"]) for parts in found if len(parts["year"]) < 4}


def parse_date(text: str, notation: str, calendar: Calendar | None = None) -> datetime | None:
    """The date and time that the text spells, or None.

    A time with a zone or an offset is converted to UTC. A week with no day stands for its Monday.
    """
    if _ISO.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    if not (parts := _parts(text, notation)):
        return None
    calendar = calendar or Calendar.of([text], notation)
    year, day = int(parts["year"]), int(parts.get("day", 1))
    if len(parts["year"]) < 4:
        year = calendar.last_year - (calendar.last_year - year) % 100
    try:
        if "week" in parts:
            start = datetime.fromisocalendar(year, int(parts["week"]), day)
        elif "name" in parts:
            start = datetime(year, calendar.months.get(parts["name"], 0), day)
        else:
            start = datetime(year, int(parts["month"]), day)
        return _at_its_time(start, parts) if "hour" in parts else start
    except (ValueError, OverflowError):
        return None


def may_be_date(text: str) -> bool:
    """Does the text have the shape of a date? It may still not be a valid one."""
    return bool(_ISO.fullmatch(text) or _parts(text, "day first"))


def has_short_year(text: str) -> bool:
    return len(_parts(text, "day first").get("year", "none")) < 4


def _parts(text: str, notation: str) -> dict[str, str]:
    if len(text) > _LONGEST or not _TWO_DIGITS.search(text):
        return {}
    text = " ".join(folded(text).replace("’", "'").split())
    if unix := _AS_UNIX.fullmatch(text):  # Unix's format has the year after the time
        text = unix.expand(r"\1 \3 \2")
    for pattern in _PATTERNS:
        found = pattern.fullmatch(text)
        if found and all(x in weekday_names() for x in found.group("weekday", "after") if x):
            return _in_order({name: x for name, x in found.groupdict().items() if x}, notation)
    month = _SHORT_MONTH.fullmatch(text)
    return month.groupdict() if month else {}


def _in_order(parts: dict[str, str], notation: str) -> dict[str, str]:
    if "first" not in parts:
        return parts
    numbers = (parts["first"], parts["second"], parts["year"])
    if notation == "year first" and (len(numbers[0]), len(numbers[2])) != (2, 2):
        return {}
    return parts | dict(zip(ORDERS[notation], numbers, strict=True))


def _at_its_time(day: datetime, parts: Mapping[str, str]) -> datetime:
    hour, minute, second = (int(parts.get(name, 0)) for name in ("hour", "minute", "seconds"))
    if "half" in parts and hour <= 12:
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    micro = int(parts.get("fraction", "")[:6].ljust(6, "0"))
    east = _ZONE_MINUTES[parts.get("zone", "utc")]
    if "sign" in parts:
        east = int(parts["sign"] + "1") * (60 * int(parts["hours"]) + int(parts.get("minutes", 0)))
    local = day.replace(hour=hour, minute=minute, second=second, microsecond=micro)
    return local - timedelta(minutes=east)


def _months(names: set[str]) -> dict[str, int]:
    """The number of the month that each name means, in the languages that know the most names.

    If those languages disagree on a name, English decides if it is one of them. Otherwise the name
    is left out.
    """
    months: dict[str, int] = {}
    for name in names:
        if languages := [language for language in month_names() if name in language]:
            known = [len(names & language.keys()) for language in languages]
            best = [x for x, n in zip(languages, known, strict=True) if n == max(known)]
            if len({language[name] for language in best}) == 1 or best[0] is month_names()[0]:
                months[name] = best[0][name]
    return months


def _last_year(years: set[int]) -> int:
    """The latest year that these years of two digits can mean.

    It is this year, or a later one if that keeps the column's years closer together.
    """
    now = date.today().year
    ends = [end for end in range(now, now + _YEARS_AHEAD) if end == now or end % 100 in years]
    if years and all((year - now) % 100 <= _SOON for year in years):
        return now + _SOON

    def span(end: int) -> int:
        ago = [(end - year) % 100 for year in years]
        return max(ago, default=0) - min(ago, default=0)

    return min(ends, key=span)
