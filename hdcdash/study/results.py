"""A study's results as they are stored: a tidy results.csv, and the settings.json behind it."""

import io
import json
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from inspect import signature
from typing import Any, Self

import pandas as pd

from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.registry import Spec
from hdcdash.reading import read_table
from hdcdash.reading.limits import MAX_BYTES
from hdcdash.study.grid import Grid, UnitKey
from hdcdash.study.source import Source
from hdcdash.table import Table
from hdcdash.text import shortened

FORMAT, VERSION = "hdcdash-study", 1
RESULTS, SETTINGS = "results.csv", "settings.json"

_TYPES = {
    "model": "str",
    "seed": "int64",
    "m": "int64",
    "workload": "str",
    "n": "Int64",
    "measure": "str",
    "tau": "float64",
    "k": "Int64",
    "column": "Int64",
    "value": "float64",
}
_FAULTS = (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)


class ResultsError(ValueError):
    """These files can't be opened, or continued, as a study."""


@dataclass(frozen=True)
class Setup:
    """All that it takes to run a study again."""

    source: Source
    grid: Grid
    columns: tuple[str, ...]
    n_rows: int
    fingerprint: str

    @classmethod
    def of(cls, source: Source, table: Table, grid: Grid) -> Self:
        return cls(source, grid, table.columns, table.n_rows, table.fingerprint)

    def to_json(self) -> bytes:
        models = [{"method": s.key, "dim": s.dim, **dict(s.options)} for s in self.grid.models]
        settings = {
            "format": FORMAT,
            "version": VERSION,
            "source": asdict(self.source),
            "table": {
                "columns": self.columns,
                "n_rows": self.n_rows,
                "fingerprint": self.fingerprint,
            },
            "grid": {"models": models, "m": self.grid.ms, "n_seeds": self.grid.n_seeds},
        }
        return json.dumps(settings, indent=2, ensure_ascii=False).encode() + b"\n"

    @classmethod
    def from_json(cls, data: bytes) -> Self:
        try:
            settings: dict[str, Any] = json.loads(data)
            if settings["format"] != FORMAT:
                raise ValueError(f"its format is {settings['format']!r}")
            if settings["version"] != VERSION:
                raise ValueError(f"it has version {settings['version']}: upgrade hdcdash")
            grid, table = settings["grid"], settings["table"]
            models = tuple(Spec.of(m["method"], m["dim"], 0, m) for m in grid["models"])
            setup = cls(
                Source(**settings["source"] | {"file": str(settings["source"]["file"])}),
                Grid(models, tuple(map(int, grid["m"])), int(grid["n_seeds"])),
                tuple(map(str, table["columns"])),
                int(table["n_rows"]),
                str(table["fingerprint"]),
            )
            ms, n_seeds = setup.grid.ms, setup.grid.n_seeds
            if not (models and n_seeds > 0 and 0 < min(ms) <= max(ms) <= len(setup.columns)):
                raise ValueError("its grid doesn't fit its table")
            signature(read_table).bind(b"", **setup.source.reading)
        except _FAULTS as error:
            raise _unreadable(SETTINGS, error) from error
        return setup


@dataclass(frozen=True, eq=False)
class Results:
    setup: Setup
    frame: pd.DataFrame

    @classmethod
    def of(cls, setup: Setup, parts: Iterable[pd.DataFrame]) -> Self:
        return cls(setup, pd.concat([tidy(pd.DataFrame()), *parts], ignore_index=True))

    @classmethod
    def from_files(cls, files: Mapping[str, bytes]) -> Self:
        """Read a study from its CSV file and its JSON file, under any names, or from a zip."""
        by_kind = {name.rpartition(".")[2].lower(): data for name, data in files.items()}
        if "zip" in by_kind:
            by_kind = _unzipped(by_kind["zip"])
        if not {"csv", "json"} <= by_kind.keys():
            raise ResultsError(f"A study needs both {RESULTS} and {SETTINGS}, or a zip of the two.")
        setup = Setup.from_json(by_kind["json"])
        try:
            frame = pd.read_csv(io.BytesIO(by_kind["csv"]), dtype=_TYPES)[list(_TYPES)]
            if frame[["model", "measure", "value"]].isna().any(axis=None):
                raise ValueError("a line is incomplete")
            if not frame["column"].dropna().between(1, len(setup.columns)).all():
                raise ValueError(f"it has columns that {SETTINGS} doesn't")
        except _FAULTS as error:
            raise _unreadable(RESULTS, error) from error
        return cls(setup, frame)

    @property
    def done(self) -> set[UnitKey]:
        units = self.frame[["model", "seed", "m"]].drop_duplicates()
        return set(units.itertuples(index=False, name=None))

    def to_csv(self) -> bytes:
        return csv_bytes(self.frame)

    def to_zip(self) -> bytes:
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(RESULTS, self.to_csv())
            archive.writestr(SETTINGS, self.setup.to_json())
        return buffer.getvalue()


def tidy(measured: pd.DataFrame) -> pd.DataFrame:
    """Measurements in the stored columns, types and precision, so that they read back equal."""
    return measured.reindex(columns=list(_TYPES)).astype(_TYPES).round(6)


def _unzipped(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            wanted = [
                i for i in archive.infolist() if i.filename.split("/")[-1] in (RESULTS, SETTINGS)
            ]
            if sum(member.file_size for member in wanted) > MAX_BYTES:
                raise ValueError("it is too large once decompressed")
            return {member.filename.rpartition(".")[2]: archive.read(member) for member in wanted}
    except Exception as error:  # zipfile and zlib raise many kinds
        raise _unreadable("The zip file", error) from error


def _unreadable(name: str, error: Exception) -> ResultsError:
    detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
    return ResultsError(f"{name} isn't that of an hdcdash study ({shortened(detail, 150)}).")
