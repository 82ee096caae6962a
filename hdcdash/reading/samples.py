"""The tables that every visitor can choose: those that ship, and any named at the server's start.

sample_data/README.md has the credit for those that ship.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from hdcdash.locations import DASHBOARD
from hdcdash.reading import load, read_table
from hdcdash.table import Table
from hdcdash.text import clean, shortened


@dataclass(frozen=True)
class Sample:
    title: str
    file: str
    predicate: str  # the predicate that the page opens with
    queries: str | None = None  # the file of judged queries that goes with it

    @property
    def path(self) -> Path:
        return DASHBOARD / "sample_data" / self.file

    @property
    def queries_path(self) -> Path | None:
        return self.path.with_name(self.queries) if self.queries else None

    def read(self) -> Table:
        return read_table(self.path)

    def content(self) -> bytes:
        return self.path.read_bytes()


@dataclass(frozen=True, eq=False)
class ServedTable:
    """A file that was named on the command line. It is read once, when the server starts."""

    file: str  # the file's name, without its folders
    data: bytes
    table: Table
    predicate = None  # with no predicate, the page makes one up from the table's rows
    queries_path = None

    @property
    def title(self) -> str:
        return f"{self.file} ({self.table.n_rows:,} × {self.table.n_columns:,})"

    def read(self) -> Table:
        return self.table

    def content(self) -> bytes:
        return self.data


_TO_LOS_ANGELES = "carrier = 'AA' and origin = 'JFK' and dest = 'LAX'"

SAMPLES = {
    "flights": Sample("Flights (5,000 × 15)", "flights.csv", _TO_LOS_ANGELES),
    "flights_50k": Sample("Flights (50,000 × 15)", "flights_50k.csv.gz", _TO_LOS_ANGELES),
    "planes": Sample(
        "Planes (3,322 × 9)", "planes.csv", "manufacturer = 'BOEING' and year = '2001'"
    ),
    "airports": Sample("Airports (1,458 × 8)", "airports.csv", "tz = '-7' and dst = 'N'"),
    "us_airports": Sample(
        "US airports (3,376 × 7)", "us_airports.csv", "state = 'TX' and city = 'Houston'"
    ),
    "foods": Sample("Foods (4,395 × 8)", "foods.csv", "group = 'Beverages' and fat = '0.00'"),
    "penguins": Sample(
        "Penguins (344 × 8)", "penguins.csv", "species = 'Adelie' and island = 'Dream'"
    ),
    "help_desk": Sample(
        "Help desk, model-written (120 × 3)",
        "help_desk.csv",
        "topic = 'renew'",
        "help_desk_queries.csv",
    ),
}
DEFAULT_SAMPLE = "flights"
SERVED: dict[str, ServedTable] = {}  # keyed by short name, in the order of the command line
# The key of a visitor's first upload. A visitor's other keys have a hyphen, which no short name
# has.
_RESERVED = ("upload",)


def shared_tables() -> Mapping[str, Sample | ServedTable]:
    """Every table that a link can name, by its short name. The served ones come first."""
    return {**SERVED, **SAMPLES}


def opening_table() -> str:
    """The short name of the table that a new visitor sees."""
    return next(iter(SERVED), DEFAULT_SAMPLE)


def serve(path: Path) -> str:
    """Read a file and offer it to every visitor. Returns its short name, or raises `TableError`.

    The short name is the file's name without its endings, with a number after it if another table
    has that name.
    """
    data = load(path)
    table = read_table(data)
    stem = Path(path.name.removesuffix(".gz").removesuffix(".zip")).stem
    stem = re.sub(r"\W+", "_", clean(stem).lower()).strip("_") or "table"
    names = chain([stem], (f"{stem}_{i}" for i in count(2)))
    name = next(each for each in names if each not in (*shared_tables(), *_RESERVED))
    SERVED[name] = ServedTable(shortened(path.name), data, table)
    return name


class MatchSample(NamedTuple):
    tables: tuple[str, str]
    columns: tuple[tuple[str, str], ...]
    keys: tuple[str, str]  # each table's key column. Equal keys are the ground truth


MATCH_SAMPLE = MatchSample(
    ("airports", "us_airports"),
    (("name", "name"), ("lat", "latitude"), ("lon", "longitude")),
    ("faa", "iata"),
)
