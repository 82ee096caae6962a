"""The tables that ship with the dashboard. sample_data/README.md has their credit."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from hdcdash.locations import DASHBOARD


@dataclass(frozen=True)
class Sample:
    title: str
    file: str
    predicate: str  # what the page opens on
    queries: str | None = None  # the file of judged queries that goes with it

    @property
    def path(self) -> Path:
        return DASHBOARD / "sample_data" / self.file

    @property
    def queries_path(self) -> Path | None:
        return self.path.with_name(self.queries) if self.queries else None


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


class MatchSample(NamedTuple):
    tables: tuple[str, str]
    columns: tuple[tuple[str, str], ...]
    keys: tuple[str, str]  # which serve as ground truth


MATCH_SAMPLE = MatchSample(
    ("airports", "us_airports"),
    (("name", "name"), ("lat", "latitude"), ("lon", "longitude")),
    ("faa", "iata"),
)
