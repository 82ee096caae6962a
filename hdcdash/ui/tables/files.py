"""A visitor's file, and the table that it gives."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from hdcdash.blocks import Progress
from hdcdash.queries.listing import unused_name
from hdcdash.reading import read_table
from hdcdash.reading.delimited.code_pages import evidence, example, likely_code_pages
from hdcdash.reading.kinds import Kind, unpack
from hdcdash.reading.sheets.workbook import sheet_names
from hdcdash.study.source import Source
from hdcdash.table import Table, TableError
from hdcdash.text import counted, quoted
from hdcdash.ui.session.settling import Origin
from hdcdash.values.spellings import merge_variants, variants


@dataclass(frozen=True)
class File:
    """An uploaded file's bytes and reading options, kept so that it can be read in another way."""

    name: str
    data: bytes
    options: dict[str, Any] = field(default_factory=dict)  # for `read_table`
    kind: Kind | None = None
    sheets: list[str] = field(default_factory=list)
    # A sample of the file's text in each likely code page.
    samples: dict[str, str] = field(default_factory=dict)
    merged: tuple[str, ...] = ()  # columns in which each value takes its commonest spelling
    matrices: tuple["File", ...] = ()  # .npy files, each of which joins the table as a column

    @property
    def nbytes(self) -> int:
        return len(self.data) + sum(matrix.nbytes for matrix in self.matrices)


@dataclass(frozen=True, eq=False)
class Upload:
    """A file that could be read."""

    file: File
    as_read: Table
    variants: dict[str, list[str]]  # column -> an example of values that could be merged

    @cached_property
    def table(self) -> Table:
        return merge_variants(self.as_read, self.file.merged) if self.file.merged else self.as_read

    @cached_property
    def origin(self) -> Origin:
        source = Source(self.file.name, self.file.options, list(self.file.merged))
        return Origin.of(source, self.table)

    def row_numbers_in(self, other: "Upload") -> dict[int, int]:
        """Each row's number in another reading, by its number in this one.

        It is empty unless both readings have the same rows. Leaving out rows, merging spellings and
        joining vectors don't change which row is which.
        """
        ours, theirs = (x.file.options | {"drop_rows": None} for x in (self, other))
        if self.file.data != other.file.data or ours != theirs:
            return {}
        there = {row: number for number, row in enumerate(other._rows_of_the_file, 1)}
        here = enumerate(self._rows_of_the_file, 1)
        return {number: there[row] for number, row in here if row in there}

    @property
    def _rows_of_the_file(self) -> list[int]:
        dropped = set(self.file.options.get("drop_rows", ()))
        n_rows = self.as_read.n_rows + len(dropped)
        return [row for row in range(1, n_rows + 1) if row not in dropped]

    @property
    def nbytes(self) -> int:
        merged = self.table.nbytes if self.file.merged else 0
        vectors = 4 * self.table.n_rows * len(self.origin.run_columns)
        return self.file.nbytes + self.as_read.nbytes + merged + vectors


@dataclass(eq=False)
class Attempt:
    """An attempt to read a file. It ends in an upload or an error, whatever the page does."""

    file: File
    upload: Upload | None = None
    error: str | None = None
    key: object = field(default_factory=object)  # identifies the job that reads the file
    # The state of the offer to join this .npy to the current table.
    offer: Literal["shown", "answered"] | None = None

    def read(self, progress: Progress) -> None:
        try:
            kind, data, notes = unpack(self.file.data)
            sheets = self.file.sheets or (sheet_names(data) if kind == "workbook" else [])
            samples = self.file.samples or (_samples(data) if kind == "text" else {})
            self.file = replace(self.file, kind=kind, sheets=sheets, samples=samples)
            progress(0.05)
            table = read_table(data, **self.file.options)
            table = replace(table, notes=(*notes, *table.notes))
            for matrix in self.file.matrices:
                table = _with_matrix(table, matrix)
            progress(0.8)
            plain = table.without_lists
            found = zip(plain.columns, map(variants, plain.cells), strict=True)
            examples = {name: v[0] for name, v in found if v}
            upload = Upload(self.file, table, examples)
            _ = upload.origin  # made here, so that no run of the page waits for it
            self.upload = upload
        except TableError as error:
            self.error = str(error)

    @property
    def nbytes(self) -> int:
        return self.upload.nbytes if self.upload else self.file.nbytes


def _with_matrix(table: Table, matrix: File) -> Table:
    vectors = read_table(matrix.data)
    if vectors.n_rows != table.n_rows:
        raise TableError(
            f"It would have {counted(table.n_rows, 'row')}, but {matrix.name}, which is joined to "
            f"it, has {vectors.n_rows:,}. To read it in this way, upload it again."
        )
    name = unused_name(vectors.columns[0], table.columns)
    note = f"Joined {quoted(matrix.name)}, row by row, as the column {quoted(name)}."
    return replace(
        table,
        columns=(*table.columns, name),
        cells=(*table.cells, vectors.cells[0]),
        notes=(*table.notes, note),
    )


def _samples(data: bytes) -> dict[str, str]:
    sample = evidence(data)
    if b"\0" in sample or "\ufffd" not in sample.decode("utf-8", "replace"):
        return {}
    return {name: example(sample, name) for name in likely_code_pages(sample)[:5]}
