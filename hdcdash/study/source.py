"""How a table came from a file, in enough detail to get the same table again."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hdcdash.predicate import find_column
from hdcdash.reading import read_table
from hdcdash.table import Table
from hdcdash.values.spellings import merge_variants


@dataclass(frozen=True)
class Source:
    file: str  # the file's name, kept only for the record
    reading: dict[str, Any] = field(default_factory=dict)  # the options for `read_table`
    merged: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)  # the chosen columns, or empty for all
    n_rows: int | None = None
    seed: int = 0

    def load(self, path: Path) -> Table:
        return self.narrow(merge_variants(read_table(path, **self.reading), self.merged))

    def narrow(self, table: Table) -> Table:
        """The table cut down to the chosen columns and the sample of rows."""
        names = [find_column(name, table.columns) for name in self.columns or table.columns]
        return table.select(names).sample(self.n_rows or table.n_rows, self.seed)
