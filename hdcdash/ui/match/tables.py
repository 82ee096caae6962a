"""The two tables: their sidebar, and the search for their pairs."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.embeddings.base import MAX_DIM, MAX_SEED, MIN_DIM
from hdcdash.embeddings.budget import SETTING, Cost
from hdcdash.matching import candidates
from hdcdash.matching.fields.columns import Pairing, pair_columns, pairing_seconds
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.links import Links
from hdcdash.matching.truth import Keys, likely_keys
from hdcdash.queries.affording import round_down
from hdcdash.reading.samples import shared_tables
from hdcdash.table import Table
from hdcdash.text import counted, size
from hdcdash.ui.match.state import (
    SIDES,
    TRUTH_FILE,
    Editor,
    TableName,
    Work,
    forget_file_keys,
    forget_replaced,
    state_of,
    upload_key,
)
from hdcdash.ui.session.mirrors import linked, linked_choice
from hdcdash.ui.session.tab import Tab, sample_origin
from hdcdash.ui.sidebar import table_titles
from hdcdash.ui.tables.preview import failure_panel
from hdcdash.ui.tables.uploading import file_box, has_been_read, read_file
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import heading
from hdcdash.work.cache import cached
from hdcdash.work.jobs import task
from hdcdash.work.memory import job_limit


@dataclass(frozen=True)
class Inputs:
    """What one run of the page draws from, which no edit in another tab changes meanwhile."""

    names: tuple[str, ...]
    whole_left: Table
    left: Table  # the whole left table, or a random sample of it
    right: Table
    work: Work
    editor: Editor
    dim: int
    seed: int
    precision: float
    true_pairs: Table | None  # the file that serves as ground truth, if one does

    @property
    def keys(self) -> Keys:
        """The columns by which the ground truth names each table's rows."""
        if self.work.truth == "none":
            return None, None
        if self.work.truth == "file" and self.work.file_keys:
            return self.work.file_keys
        if self.true_pairs is not None:
            return cached(likely_keys, self.whole_left, self.right, self.true_pairs)
        return self.work.keys


def chosen_tables(tab: Tab) -> Inputs | None:
    """Draw the sidebar, and return the page's inputs, or None while a table is still missing."""
    state, uploads = state_of(tab), tab.visitor.uploads
    for side in (0, 1):
        if has_been_read(tab, upload_key(side)):
            forget_replaced(tab)
            _choose(tab, side, upload_key(side))
            if not state.is_chosen[1 - side]:  # the other side is still the page's opening sample
                state.tables[1 - side] = None
    if has_been_read(tab, TRUTH_FILE):
        forget_file_keys(tab)
    for key in (upload_key(0), upload_key(1), TRUTH_FILE):
        failure_panel(tab, key)
    keys = [key for key in state.tables if key and (key in uploads or key in shared_tables())]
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
    names = tuple(
        uploads[key].file.name if key in uploads else shared_tables()[key].file for key in keys
    )
    editor = Editor(tab, (TableName(keys[0], left.key), TableName(keys[1], right.key)))
    work, sample, true_pairs = editor.work, left, None
    if work.n_left_rows:
        sample = cached(Table.sample, left, work.n_left_rows, 0)
    if work.truth == "file" and (file := uploads.get(TRUTH_FILE)) and file.table.n_columns > 1:
        true_pairs = file.table
    settings = state.dim, state.seed, state.precision
    inputs = Inputs(names, left, sample, right, work, editor, *settings, true_pairs)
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
        _more_settings(tab, inputs)


def _more_settings(tab: Tab, inputs: Inputs) -> None:
    state = state_of(tab)
    with st.expander("More settings"):
        st.number_input(
            "Dimension d",
            MIN_DIM,
            MAX_DIM,
            step=256,
            **linked("match_dim", inputs.dim, partial(setattr, state, "dim")),
        )
        st.number_input(
            "Seed",
            0,
            MAX_SEED,
            **linked("match_seed", inputs.seed, partial(setattr, state, "seed")),
        )
        link_to = linked(
            "left_rows", inputs.work.n_left_rows, partial(inputs.editor.set, "n_left_rows")
        )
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
        _offer_a_sample(inputs, candidates.most_left_rows(inputs.right.n_rows))
        return False
    return True


def _offer_a_sample(inputs: Inputs, most: int) -> None:
    if n := round_down(most):
        label = f"Match a random sample of {counted(n, 'left row')}"
        st.button(label, key="sample_left", on_click=inputs.editor.set, args=("n_left_rows", n))


def found_pairing(tab: Tab, inputs: Inputs) -> Pairing | None:
    left, right = inputs.left, inputs.right
    cost = Cost(pairing_seconds(left, right), 0)
    return obtain(tab, "pairing", [task("Pairing the columns", cost, pair_columns, left, right)])[0]


def chosen_columns(inputs: Inputs, pairing: Pairing) -> tuple[ColumnPair, ...]:
    """The pairs of columns to match on: the user's choice, or else the automatic pairing.

    A key that serves as ground truth is left out, unless the user pairs it.
    """
    work, keys = inputs.work, inputs.keys
    found = tuple((a, b) for a, b in pairing.pairs if a != keys[0] and b != keys[1])
    return found if work.columns is None else work.columns


def found_links(tab: Tab, inputs: Inputs, columns: tuple[ColumnPair, ...]) -> Links | None:
    """The links between the two tables' rows, or None while searching or if memory is too short.

    The search doesn't depend on the precision or the review, so changing them doesn't repeat it.
    """
    left, right, work = inputs.left, inputs.right, inputs.work
    cost = cached(candidates.cost, left, right, columns, inputs.dim)
    if cost.peak_bytes > job_limit():
        st.warning(
            f"This would need about {size(cost.peak_bytes)}, over the {size(job_limit())} that one "
            "job may take of the memory budget. Lower the dimension or sample the rows, under More "
            f"settings. Whoever starts the server can raise `{SETTING}`.",
            icon=":material/memory:",
        )
        most = candidates.left_rows_within(job_limit(), left.n_rows, cost, inputs.dim)
        _offer_a_sample(inputs, most)
        return None
    given = (left, right, columns, inputs.dim, inputs.seed, work.relationship)
    search = task("Searching for each row's nearest", cost, candidates.find_candidates, *given)
    found = obtain(tab, "match", [search])[0]
    return Links(left, right, found, inputs.precision, work.review) if found else None
