"""The two tables: their sidebar, and the search for their pairs."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.embeddings.base import MAX_DIM, MAX_SEED, MIN_DIM
from hdcdash.embeddings.budget import SETTING, Cost
from hdcdash.matching import candidates
from hdcdash.matching.candidates import MAX_PAIRS
from hdcdash.matching.fields.columns import Pairing, pair_columns, pairing_seconds
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.links import Links
from hdcdash.reading.samples import MATCH_SAMPLE, SAMPLES
from hdcdash.table import Table
from hdcdash.text import counted, size
from hdcdash.ui.match.state import SIDES, TRUTH_FILE, Work, state_of, upload_key
from hdcdash.ui.session.mirrors import linked, linked_choice
from hdcdash.ui.session.tab import Tab, sample_origin
from hdcdash.ui.sidebar import table_titles
from hdcdash.ui.tables.preview import failure_panel
from hdcdash.ui.tables.uploading import file_box, has_been_read, read_file
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import heading
from hdcdash.work.cache import remember
from hdcdash.work.jobs import Task
from hdcdash.work.memory import job_limit


@dataclass(frozen=True)
class Inputs:
    names: tuple[str, ...]
    whole_left: Table
    left: Table  # or a sample of it
    right: Table
    work: Work
    is_the_sample: bool


def chosen_tables(tab: Tab) -> Inputs | None:
    """None while one of them is still to come."""
    state, uploads = state_of(tab), tab.visitor.uploads
    for side in (0, 1):
        if has_been_read(tab, upload_key(side)):
            _choose(tab, side, upload_key(side))
            if not state.is_chosen[1 - side]:  # the sample that the page opened on
                state.tables[1 - side] = None
    has_been_read(tab, TRUTH_FILE)
    for key in (upload_key(0), upload_key(1), TRUTH_FILE):
        failure_panel(tab, key)
    keys = [key for key in state.tables if key and (key in uploads or key in SAMPLES)]
    if len(keys) < 2:
        with st.sidebar:
            _sidebar(tab, None)
        missing = SIDES[int(state.tables[0] in keys)]
        st.info(
            f"Now upload the {missing} table, or choose one, in the sidebar.",
            icon=":material/upload:",
        )
        return None
    left, right = (
        uploads[key].table if key in uploads else sample_origin(key).table for key in keys
    )
    names = tuple(uploads[key].file.name if key in uploads else SAMPLES[key].file for key in keys)
    is_the_sample = tuple(keys) == MATCH_SAMPLE.tables
    fresh = Work(MATCH_SAMPLE.columns, "keys", MATCH_SAMPLE.keys) if is_the_sample else Work()
    work = state.by_tables.setdefault((left.key, right.key), fresh)
    sample = left
    if work.n_left_rows:
        sample = remember(
            ("sample", left.key, work.n_left_rows),
            partial(left.sample, work.n_left_rows, 0),
        )
    inputs = Inputs(names, left, sample, right, work, is_the_sample)
    with st.sidebar:
        _sidebar(tab, inputs)
    return inputs


def _choose(tab: Tab, side: int, key: str) -> None:
    state = state_of(tab)
    state.tables[side], state.is_chosen[side], tab.notices = key, True, []


def _sidebar(tab: Tab, inputs: Inputs | None) -> None:
    state = state_of(tab)
    titles = table_titles(
        {key: x for key, x in list(tab.visitor.uploads.items()) if key != TRUTH_FILE}
    )
    st.caption("Find which rows of two tables are the same thing, without labels.")
    for side in (0, 1):
        title = f"{SIDES[side].capitalize()} table"
        heading(title)
        chosen = state.tables[side] if state.tables[side] in titles else None
        link = linked_choice(f"table_{side}", titles, chosen, partial(_choose, tab, side))
        st.selectbox(title, label_visibility="collapsed", **link)
        for file in file_box(f"file_{side}", f"Or upload the {SIDES[side]} table"):
            read_file(tab, upload_key(side), file)
            st.rerun()
        if inputs and (notes := (inputs.whole_left, inputs.right)[side].notes):
            label = f"{counted(len(notes), 'note')} on how it was read"
            st.button(
                label,
                key=f"notes_{side}",
                type="tertiary",
                icon=":material/info:",
                on_click=_show_tables,
                args=(tab,),
            )
    if inputs:
        _more_settings(tab, inputs.work)


def _more_settings(tab: Tab, work: Work) -> None:
    state = state_of(tab)
    with st.expander("More settings"):
        st.number_input(
            "Dimension d",
            MIN_DIM,
            MAX_DIM,
            step=256,
            **linked("match_dim", state.dim, partial(setattr, state, "dim")),
        )
        st.number_input(
            "Seed", 0, MAX_SEED, **linked("match_seed", state.seed, partial(setattr, state, "seed"))
        )
        link_to = linked("left_rows", work.n_left_rows, partial(setattr, work, "n_left_rows"))
        st.number_input(
            "Random sample of left rows", min_value=1, step=1000, placeholder="All", **link_to
        )


def _show_tables(tab: Tab) -> None:
    state_of(tab).detail = "tables"


def is_small_enough(inputs: Inputs) -> bool:
    try:
        candidates.check_size(inputs.left.n_rows, inputs.right.n_rows)
    except ValueError as error:
        st.warning(str(error), icon=":material/warning:")
        _offer_a_sample(inputs, MAX_PAIRS // inputs.right.n_rows)
        return False
    return True


def _offer_a_sample(inputs: Inputs, most: int) -> None:
    n = most - most % 10 ** max(0, len(str(most)) - 2)
    label = f"Match a random sample of {n:,} left rows"
    st.button(label, key="sample_left", on_click=setattr, args=(inputs.work, "n_left_rows", n))


def found_pairing(tab: Tab, inputs: Inputs) -> Pairing | None:
    left, right = inputs.left, inputs.right
    key = ("pairing", left.key, right.key)
    cost = Cost(pairing_seconds(left, right), 0)
    return obtain(
        tab, "pairing", [Task(key, "Pairing the columns", partial(pair_columns, left, right), cost)]
    )[0]


def chosen_columns(inputs: Inputs, pairing: Pairing) -> tuple[ColumnPair, ...]:
    """Unless the user pairs it, a key that serves as ground truth doesn't also do the matching."""
    work = inputs.work
    keys = work.keys if work.truth != "none" else (None, None)
    found = tuple((a, b) for a, b in pairing.pairs if a != keys[0] and b != keys[1])
    return found if work.columns is None else work.columns


def found_links(tab: Tab, inputs: Inputs, columns: tuple[ColumnPair, ...]) -> Links | None:
    """The search doesn't depend on the precision or τ, so neither repeats it."""
    state, left, right = state_of(tab), inputs.left, inputs.right
    settings = (columns, state.dim, state.seed, inputs.work.relationship)
    key = ("candidates", left.key, right.key, *settings)
    cost = remember(("cost", key), partial(candidates.cost, left, right, columns, state.dim))
    if cost.peak_bytes > job_limit():
        st.warning(
            f"This would need about {size(cost.peak_bytes)}, over the {size(job_limit())} that one "
            "job may take of the memory budget. Lower the dimension or sample the rows, under More "
            f"settings. Whoever starts the server can raise `{SETTING}`.",
            icon=":material/memory:",
        )
        n_over = (cost.peak_bytes - job_limit()) // (4 * state.dim) + 1
        if n_over < left.n_rows:
            _offer_a_sample(inputs, left.n_rows - n_over)
        return None
    search = partial(candidates.find_candidates, left, right, *settings)
    found = obtain(tab, "match", [Task(key, "Searching for each row's nearest", search, cost)])[0]
    return Links(left, right, found, state.precision, inputs.work.tau) if found else None
