"""A record is one line of a file, or one row of a sheet, split into fields."""

from typing import Literal, NamedTuple

Header = int | Literal["auto"] | None


class Record(NamedTuple):
    line: int  # the line on which the record starts, counted from 1
    fields: list[str]

    @property
    def filled(self) -> list[str]:
        return list(filter(None, map(str.strip, self.fields)))

    @property
    def extent(self) -> int:
        """The number of fields up to the last that is filled."""
        return next((n for n in range(len(self.fields), 0, -1) if self.fields[n - 1].strip()), 0)

    @property
    def text(self) -> str:
        return ", ".join(self.filled)
