"""Set a study up, run it in the background, and open a saved one."""

import time
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from hdcdash.blocks import Progress
from hdcdash.embeddings.budget import Cost
from hdcdash.embeddings.registry import catalogue, studied
from hdcdash.study.grid import Grid, UnitKey, run_study
from hdcdash.study.results import RESULTS, SETTINGS, Results, ResultsError, Setup, tidy
from hdcdash.table import Table
from hdcdash.text import counted, duration
from hdcdash.ui import waiting
from hdcdash.ui.embedding.fitting import can_fit
from hdcdash.ui.frame import described
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.server import SCHEDULER, VISITORS
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.tables.uploading import file_box
from hdcdash.ui.widgets import literal
from hdcdash.work.jobs import Task

_PRESETS = {"Quick": Grid.quick, "The paper's full grid": Grid.full}
_REFRESH = 2  # seconds between redraws of the results while they arrive


@dataclass(eq=False)
class Run:
    """A study on the page. The background job adds to `parts`, so cancelling loses none of them."""

    setup: Setup
    parts: dict[UnitKey, pd.DataFrame]
    key: object = field(default_factory=object)  # identifies the study's job

    def task(self, table: Table, seconds: float) -> Task[None]:
        def work(progress: Progress) -> None:
            for unit, measured in run_study(table, self.setup.grid, set(self.parts), progress):
                self.parts[unit.key] = tidy(measured)

        title = f"The study of {self.setup.source.file}"
        return Task(self.key, title, work, Cost(seconds, self.setup.grid.peak_bytes(table)))


@dataclass
class StudyState:
    """What this page keeps for a visitor."""

    preset: str | None = next(iter(_PRESETS))
    custom: Grid | None = None
    run: Run | None = None
    # One of a saved study's two files, by name, until the other is uploaded.
    dropped: dict[str, bytes] = field(default_factory=dict)
    opened: Results | None = None  # saved results, shown in place of the run

    @property
    def nbytes(self) -> int:
        frames = [*(self.run.parts.values() if self.run else ())]
        frames += [self.opened.frame] if self.opened else []
        return 150 * sum(map(len, frames)) + sum(map(len, self.dropped.values()))


def study_panel(tab: Tab) -> Results | None:
    """Draw the study's controls or its progress, and return the results so far, if any."""
    study = tab.visitor.state(StudyState)
    if not (study.run and _is_running(tab, study.run)):
        with st.container(border=True):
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
    table = tab.text_table
    if study.preset or not study.custom:
        grid = _PRESETS[study.preset or "Quick"](table)
    else:
        ms = tuple(m for m in study.custom.ms if m <= table.n_columns)
        grid = replace(study.custom, ms=ms or (table.n_columns,))

    def customise(**changes: Any) -> None:
        latest = grid if study.preset or not study.custom else study.custom
        study.preset, study.custom = None, replace(latest, **changes)

    def choose(preset: str | None) -> None:
        study.preset, study.custom = preset, grid

    link = linked_choices("preset", list(_PRESETS), study.preset, choose)
    st.segmented_control("Grid", label_visibility="collapsed", **link)
    models, widths, seeds = st.columns([4, 4, 1])
    dims = [tab.settings.dim, *(spec.dim for spec in grid.models)]
    specs = {spec.label: spec for spec in catalogue(dims) if spec.key in studied()}
    models.multiselect(
        "Models",
        select_all=False,
        wrap=True,
        **linked_choices(
            "models",
            list(specs),
            [spec.label for spec in grid.models],
            lambda labels: customise(models=tuple(specs[x] for x in specs if x in labels)),
        ),
    )
    widths.multiselect(
        "Table widths: the first m columns",
        placeholder="All of the columns",
        **linked_choices(
            "ms",
            range(1, table.n_columns + 1),
            list(grid.ms),
            lambda ms: customise(ms=tuple(sorted(ms))),
        ),
    )
    seeds.number_input(
        "Seeds", 1, 10, **linked("n_seeds", grid.n_seeds, lambda n: customise(n_seeds=n))
    )
    return grid


def _start(tab: Tab, study: StudyState, grid: Grid) -> None:
    table = tab.text_table
    parts = (
        study.run.parts if study.run and study.run.setup.fingerprint == table.fingerprint else {}
    )
    seconds = grid.seconds(table)
    kept = {unit.key: parts[unit.key] for unit in seconds if unit.key in parts}
    left = [estimate for unit, estimate in seconds.items() if unit.key not in kept]
    can_run = bool(grid.models) and all(
        can_fit(tab, s, m=max(grid.ms), may_change_dim=False) for s in grid.models
    )
    if st.button(
        "Continue" if kept and left else "Run",
        key="run",
        type="primary" if left else "secondary",
        icon=":material/play_arrow:",
        disabled=not can_run,
    ):
        study.run, study.opened = Run(Setup.of(tab.settled.text_source, table, grid), kept), None
        waiting.start(tab.visitor, [study.run.task(table, sum(left))])
        st.rerun()
    work = f"{counted(len(left), 'embedding')} to go, about **{duration(sum(left))}** on two cores"
    idle = "This grid is done" if grid.models else "Choose a model"
    status = work if left else idle
    st.markdown(f"{status}. The table is {described(tab, tab.text_table)}.", width="stretch")


def _opener(tab: Tab, study: StudyState) -> None:
    label = f"The {RESULTS} and {SETTINGS} of `hdcdash experiment`, or a zip from this page"
    with st.popover("Open saved results", icon=":material/folder_open:"):
        if files := file_box("study_files", label, several=True):
            _open(tab, study, {file.name: file.data for file in files})
            st.rerun()
    if study.opened:
        st.button("Close them", key="close_study", on_click=setattr, args=(study, "opened", None))


def _open(tab: Tab, study: StudyState, files: dict[str, bytes]) -> None:
    """Open a saved study from uploaded files. Its two files may come one at a time."""
    tab.notices, earlier, study.dropped = [], study.dropped, {}
    if refusal := VISITORS.refusal(3 * sum(map(len, files.values()))):
        tab.notify(f"Couldn't keep those results. {refusal}")
        return
    try:
        study.opened, tab.visitor.has_work = Results.from_files(earlier | files), True
    except ResultsError as error:
        study.dropped = {
            name: data for name, data in files.items() if not name.lower().endswith(".zip")
        }
        tab.notify(str(error))


def _is_running(tab: Tab, run: Run) -> bool:
    job = SCHEDULER.find(run.key)
    if job and job.error:
        st.error(literal(f"The study stopped: {job.error}"), icon=":material/error:")
    if not job or job.is_done:
        return False
    n_shown, due = len(run.parts), time.monotonic() + _REFRESH
    waiting.show_progress(
        tab, "study", [job], lambda: len(run.parts) > n_shown and time.monotonic() > due
    )
    return True
