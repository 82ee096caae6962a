"""Run a study into a folder, whose files are valid after every unit, so that it can be resumed."""

from contextlib import suppress
from pathlib import Path

from hdcdash.blocks import Progress, no_progress
from hdcdash.study.grid import run_study
from hdcdash.study.results import RESULTS, SETTINGS, Results, ResultsError, Setup, tidy
from hdcdash.table import Table

# On Windows a spreadsheet locks the file that it shows. The results then wait under this name.
NEWER = "results-newer.csv"


def open_folder(folder: Path, setup: Setup) -> Results:
    """The results that the folder already holds of this study.

    A new folder is set up with none. Another study's results are never touched.
    """
    settings = folder / SETTINGS
    if settings.exists():
        stored = Setup.from_json(settings.read_bytes())
        if (stored.fingerprint, stored.grid) != (setup.fingerprint, setup.grid):
            other = "table" if stored.fingerprint != setup.fingerprint else "grid"
            raise ResultsError(
                f"{folder} holds a study of another {other}. Choose another folder, or continue "
                f"that study with --settings {settings}."
            )
        _promote(folder)
    if (results := results_file(folder)).exists():
        return Results.from_files(
            {p.name: p.read_bytes() for p in (results, settings) if p.exists()}
        )
    folder.mkdir(parents=True, exist_ok=True)
    _replace(settings, setup.to_json())
    empty = Results.of(setup, [])
    _replace(results, empty.to_csv())
    return empty


def results_file(folder: Path) -> Path:
    return folder / NEWER if (folder / NEWER).exists() else folder / RESULTS


def continue_in(
    folder: Path, table: Table, so_far: Results, progress: Progress = no_progress
) -> None:
    text = so_far.to_csv()
    for _, measured in run_study(table, so_far.setup.grid, so_far.done, progress):
        text += Results(so_far.setup, tidy(measured)).to_csv().partition(b"\n")[2]
        _replace(folder / NEWER, text)
        _promote(folder)


def _promote(folder: Path) -> None:
    with suppress(FileNotFoundError, PermissionError):
        (folder / NEWER).replace(folder / RESULTS)


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(path.name + ".part")
    draft.write_bytes(content)
    draft.replace(path)
