"""The moment that a cell spells, such as 2024-03-01T12:00Z, 1/3/24 or March 1st, 2024 2:30 PM."""

import re
from datetime import datetime, timedelta

_NAMES = [  # in English, German, French and Spanish
    "january januar jänner janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
]
# A name may be cut short. Only "jui" could mean two months.
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_NAMES, 1)
    for name in names.split()
    for length in range(4 if name.startswith("jui") else 3, len(name) + 1)
}
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?", r"(?P<name>[^\W\d_]{3,10})\.?"
_YEAR, _GAP = r"(?P<year>\d{4}|\d\d)", r"(?:[-/., ]+(?:de |of )?)?"
_DATES = [
    r"(?P<year>\d{4})(?P<gap>[-/.]) ?(?P<month>\d\d?)(?P=gap) ?(?P<day>\d\d?)\.?",
    rf"(?P<first>\d\d?)(?P<gap>[-/.]) ?(?P<second>\d\d?)(?P=gap) ?{_YEAR}",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/., ]+{_YEAR}",
    rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
    r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
    rf"{_NAME}{_GAP}(?P<year>\d{{4}})",
    r"(?P<year>\d{4})-(?P<month>\d\d)",
]
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_TIME = (
    r"(?:(?:t|,? +(?:at )?)(?P<hour>\d\d?)(?=:| ?[ap])"
    r"(?::(?P<minute>\d\d)(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d+))?)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?:z|utc|gmt))?(?: ?(?P<zone>[-+])(?P<hours>\d\d)(?::?(?P<minutes>\d\d))?)?)?"
)
_LONGEST, _YEAR_DIGITS = 60, re.compile(r"\d\d")
_PATTERNS = [re.compile(_WEEKDAY + date + _TIME) for date in _DATES]


def parse_date(text: str, is_day_first: bool) -> datetime | None:
    """In UTC if it has an offset. A year of two digits lies from 1969 to 2068, as in POSIX."""
    if len(text) > _LONGEST or not _YEAR_DIGITS.search(text):
        return None
    text = " ".join(text.lower().split())
    found = next((match for pattern in _PATTERNS if (match := pattern.fullmatch(text))), None)
    if not found:
        return None
    parts = {name: part for name, part in found.groupdict().items() if part}
    if "first" in parts:
        order = ("day", "month") if is_day_first else ("month", "day")
        parts |= dict(zip(order, (parts["first"], parts["second"]), strict=True))
    year, hour = int(parts["year"]), int(parts.get("hour", 0))
    if len(parts["year"]) == 2:
        year += 1900 if year >= 69 else 2000
    if "half" in parts and hour <= 12:
        hour = hour % 12 + 12 * (parts["half"] == "p")
    month = _MONTHS.get(parts["name"], 0) if "name" in parts else int(parts["month"])
    minute, seconds = int(parts.get("minute", 0)), int(parts.get("seconds", 0))
    micro = int(parts.get("fraction", "")[:6].ljust(6, "0"))
    offset = timedelta(hours=int(parts.get("hours", 0)), minutes=int(parts.get("minutes", 0)))
    try:
        moment = datetime(year, month, int(parts.get("day", 1)), hour, minute, seconds, micro)
        return moment + offset if parts.get("zone") == "-" else moment - offset
    except (ValueError, OverflowError):
        return None
