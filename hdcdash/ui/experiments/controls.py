"""Set a study up, run it in the background, and open a saved one."""

import time
from dataclasses import dataclass, field, replace

import pandas as pd
import streamlit as st

from hdcdash.embeddings.blocks import Progress
from hdcdash.embeddings.budget import Cost
from hdcdash.study.grid import Grid, UnitKey, run_study
from hdcdash.study.results import RESULTS, SETTINGS, Results, ResultsError, Setup, tidy
from hdcdash.table import Table
from hdcdash.text import counted, duration
from hdcdash.ui.fitting import can_fit
from hdcdash.ui.frame import described
from hdcdash.ui.picker import model_picker
from hdcdash.ui.state import Tab
from hdcdash.ui.waiting import SCHEDULER, progress_bar, visitor
from hdcdash.ui.widgets import linked, literal
from hdcdash.work.jobs import Job, Task

_PRESETS = {"Quick": Grid.quick, "The paper's full grid": Grid.full}
_REFRESH = 2  # seconds between redraws of the results while they arrive


@dataclass
class Run:
    """A study on the page. The background job adds to `parts`, so cancelling loses none of them."""

    table: Table
    setup: Setup
    parts: dict[UnitKey, pd.DataFrame] = field(default_factory=dict)
    ticket: object | None = None  # new at each start, and None while stopped

    def work(self, progress: Progress) -> bool:
        for unit, measured in run_study(self.table, self.setup.grid, set(self.parts), progress):
            self.parts[unit.key] = tidy(measured)
        return True


@dataclass
class StudyState:
    """One visitor's state on this page."""

    preset: str | None = next(iter(_PRESETS))
    custom: Grid | None = None
    run: Run | None = None
    opened: Results | None = None  # shown in place of the run


def study_panel(tab: Tab) -> Results | None:
    """The controls, and whatever results there are so far."""
    study: StudyState = st.session_state.setdefault("study", StudyState())
    with st.container(border=True):
        if not _running(study.run):
            grid = _grid(tab, study)
            with st.container(horizontal=True, vertical_alignment="center"):
                _start(tab, study, grid)
                _opener(tab, study)
    if study.opened:
        return study.opened
    if study.run and study.run.parts:
        return Results.of(study.run.setup, list(study.run.parts.values()))
    return None


def _grid(tab: Tab, study: StudyState) -> Grid:
    table = tab.table
    if study.preset or not study.custom:
        grid = _PRESETS[study.preset or "Quick"](table)
    else:
        ms = tuple(m for m in study.custom.ms if m <= table.n_columns)
        grid = replace(study.custom, ms=ms or (table.n_columns,))

    def customise(changed: Grid) -> None:
        study.preset, study.custom = None, changed

    def choose(preset: str | None) -> None:
        study.preset, study.custom = preset, grid

    st.segmented_control(
        "Grid",
        list(_PRESETS),
        label_visibility="collapsed",
        **linked("preset", study.preset, choose),
    )
    models, widths, seeds = st.columns([4, 4, 1])
    with models:
        current = tab.settings.spec
        model_picker("models", grid.models, current, lambda s: customise(replace(grid, models=s)))
    widths.multiselect(
        "Table widths: the first m columns",
        range(1, table.n_columns + 1),
        placeholder="All of the columns",
        **linked("ms", list(grid.ms), lambda ms: customise(replace(grid, ms=tuple(sorted(ms))))),
    )
    link = linked("n_seeds", grid.n_seeds, lambda n: customise(replace(grid, n_seeds=n)))
    seeds.number_input("Seeds", 1, 10, **link)
    return grid


def _start(tab: Tab, study: StudyState, grid: Grid) -> None:
    table = tab.table
    setup = Setup.of(tab.provenance, table, grid)
    parts = (
        study.run.parts if study.run and study.run.table.fingerprint == table.fingerprint else {}
    )
    seconds = grid.seconds(table)
    kept = {unit.key: parts[unit.key] for unit in seconds if unit.key in parts}
    left = [estimate for unit, estimate in seconds.items() if unit.key not in kept]

    def start() -> None:
        study.run, study.opened = Run(table, setup, kept, ticket=object()), None

    can_run = bool(grid.models) and all(
        can_fit(tab, s, m=max(grid.ms), may_change_dim=False) for s in grid.models
    )
    st.button(
        "Continue" if kept and left else "Run",
        key="run",
        type="primary" if left else "secondary",
        icon=":material/play_arrow:",
        disabled=not can_run,
        on_click=start,
    )
    work = f"{counted(len(left), 'embedding')} to go, about **{duration(sum(left))}** on two cores"
    status = work if left else "This grid is done" if grid.models else "Choose a model"
    st.markdown(f"{status}. The table is {described(tab)}.", width="stretch")


def _opener(tab: Tab, study: StudyState) -> None:
    def take() -> None:
        if files := {file.name: file.getvalue() for file in st.session_state["study_files"]}:
            try:
                study.opened = Results.from_files(files)
            except ResultsError as error:
                tab.notices.append(str(error))
        else:
            study.opened = None

    with st.popover("Open saved results", icon=":material/folder_open:"):
        st.file_uploader(
            f"The {RESULTS} and {SETTINGS} of `hdcdash experiment`, or a zip from this page",
            accept_multiple_files=True,
            key="study_files",
            on_change=take,
        )


def _running(run: Run | None) -> bool:
    if not (run and run.ticket):
        return False
    cost = Cost(0, run.setup.grid.peak_bytes(run.table))
    [job] = SCHEDULER.claim(visitor(), "study", [Task(run.ticket, "The study", run.work, cost)])
    if job.finished.is_set():
        run.ticket = None
        if job.error:
            st.error(literal(f"The study stopped: {job.error}"), icon=":material/error:")
        return False
    _progress(run, job, len(run.parts), time.monotonic())
    return True


@st.fragment(run_every=0.5)
def _progress(run: Run, job: Job, n_shown: int, shown_at: float) -> None:
    def cancel() -> None:
        run.ticket = None
        SCHEDULER.release(visitor(), "study")
        st.rerun()

    is_stale = len(run.parts) > n_shown and time.monotonic() > shown_at + _REFRESH
    if job.finished.is_set() or is_stale:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        progress_bar(f"{len(run.parts)} of {len(run.setup.grid.units)} embeddings measured", job)
        st.button("Cancel", key="cancel_study", icon=":material/stop:", on_click=cancel)
