"""What a matching rests on: its columns, its ground truth, and how its tables were read."""

from functools import partial

import streamlit as st

from hdcdash.matching import report
from hdcdash.matching.fields.columns import Pairing
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.truth import Truth, likely_keys, n_found, truth_by_key, truth_by_pairs
from hdcdash.text import counted, listed, quoted
from hdcdash.ui.match.state import SIDES, TRUTH_FILE, state_of, upload_key
from hdcdash.ui.match.tables import Inputs
from hdcdash.ui.session.mirrors import linked_choice, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.tables.preview import reading_panel
from hdcdash.ui.tables.uploading import file_box, read_file
from hdcdash.ui.widgets import literal
from hdcdash.work.cache import remember

_TRUTHS = {"none": "None", "keys": "A key column in each table", "file": "A file of true pairs"}
_MOST = 0.8  # of a file's ids are found by the right key
CODES = (
    "The airport codes serve as ground truth, and are imperfect: the two sources give some "
    "airports different codes, so a “false” pair may well be right."
)


def columns_panel(inputs: Inputs, pairing: Pairing, columns: tuple[ColumnPair, ...]) -> None:
    work, left_names, right_names = inputs.work, inputs.left.columns, inputs.right.columns
    likeness = {
        a: dict(zip(right_names, row.tolist(), strict=True))
        for a, row in zip(left_names, pairing.similarity, strict=True)
    }

    def pair(name: str, old: str | None, new: str | None) -> None:
        pairs = set(columns if work.columns is None else work.columns)
        pairs = {(a, b) for a, b in (*pairs - {(name, old)}, (name, new)) if b}
        order = sorted(pairs, key=lambda x: (left_names.index(x[0]), right_names.index(x[1])))
        work.columns, work.tau = tuple(order), None

    def add(name: str | None) -> None:
        if name and (free := [b for b in right_names if (name, b) not in columns]):
            pair(name, None, max(free, key=likeness[name].__getitem__))

    st.caption(
        "Columns are paired by name, and by what they hold. The number is their similarity, up "
        "to 1. A column that is paired twice is compared with both of its partners together."
    )
    for i, (name, other) in enumerate(columns):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{literal(name)}** is", width=220)
            labels = {b: f"{b}  ({x:.2f})" for b, x in likeness[name].items()}
            link = linked_choice(
                f"partner_{i}", labels, other, partial(pair, name, other), about=name
            )
            st.selectbox(
                f"Partner of column {i + 1}", label_visibility="collapsed", width=320, **link
            )
            st.button(
                "Leave out",
                key=f"unpair_{i}--{left_names.index(name)}",
                on_click=pair,
                args=(name, other, None),
            )
    unpaired = [
        [x for x in names if x not in {p[side] for p in columns}]
        for side, names in enumerate((left_names, right_names))
    ]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        link = linked_choice("add_column", left_names, None, add)
        st.selectbox("Add a pair, for the left column", width=320, **link)
        st.button(
            "Pair them automatically",
            key="repair",
            disabled=work.columns is None,
            on_click=setattr,
            args=(work, "columns", None),
        )
    lines = [
        f"Unpaired on the {side}: {listed([*map(quoted, names)], 12)}."
        for side, names in zip(SIDES, unpaired, strict=True)
        if names
    ]
    lines += report.left_out(pairing, columns)
    if work.truth != "none" and any(
        key in names for key, names in zip(work.keys, unpaired, strict=True)
    ):
        lines.append("The keys that serve as ground truth stay unpaired, so that the test is fair.")
    if lines:
        st.caption("  \n".join(map(literal, lines)))


def find_keys(tab: Tab, inputs: Inputs) -> None:
    """Once for each file of true pairs. After that, the keys are the user's to change."""
    work, file = inputs.work, tab.visitor.uploads.get(TRUTH_FILE)
    if work.truth != "file" or not file or file.table.n_columns < 2:
        return
    if work.keyed_file != file.table.key:
        work.keys = likely_keys(inputs.whole_left, inputs.right, file.table)
        work.keyed_file = file.table.key


def truth_basis(tab: Tab, inputs: Inputs) -> tuple[str, bool]:
    """What a file of true pairs was read by, and whether too few of its ids are found there."""
    file, keys = tab.visitor.uploads[TRUTH_FILE].table, inputs.work.keys
    tables = (inputs.whole_left, inputs.right)
    counts = [n_found(table, keys[side], file.cells[side]) for side, table in enumerate(tables)]
    found = [
        f"the {side} table's {quoted(key) if key else 'row number'} has {n:,}"
        for n, side, key in zip(counts, SIDES, keys, strict=True)
    ]
    text = f"Of the {counted(file.n_rows, 'id')} on each side of your file, {listed(found)}."
    return text, min(counts) < _MOST * file.n_rows


def known_truth(tab: Tab, inputs: Inputs) -> Truth | None:
    work, left, right = inputs.work, inputs.left, inputs.right
    key = ("truth", left.key, right.key, work.keys)
    left_key, right_key = work.keys
    file = tab.visitor.uploads.get(TRUTH_FILE)
    if work.truth == "keys" and left_key and right_key:
        return remember(key, partial(truth_by_key, left, right, left_key, right_key))
    if work.truth == "file" and file and file.table.n_columns > 1:
        by_pairs = partial(truth_by_pairs, left, right, left_key, right_key, file.table)
        return remember((key, file.table.key), by_pairs)
    return None


def truth_panel(
    tab: Tab, inputs: Inputs, truth: Truth | None, columns: tuple[ColumnPair, ...]
) -> None:
    work = inputs.work

    def choose(side: int, name: str) -> None:
        work.keys = (name or None, work.keys[1]) if side == 0 else (work.keys[0], name or None)

    st.caption(
        "If you know the true pairs, the measured figures stand beside the estimated ones. The "
        "thresholds never use them."
    )
    link = linked_choices("truth", _TRUTHS, work.truth, partial(setattr, work, "truth"))
    st.segmented_control("Ground truth", required=True, label_visibility="collapsed", **link)
    if work.truth == "none":
        return
    with st.container(horizontal=True):
        for side, table in enumerate((inputs.left, inputs.right)):
            labels = {"": "The row number, from 1" if work.truth == "file" else "Choose one"} | {
                x: x for x in table.columns
            }
            choice = linked_choice(
                f"key_{side}", labels, work.keys[side] or "", partial(choose, side)
            )
            st.selectbox(f"The {SIDES[side]} table's key", width=280, **choice)
    if work.truth == "file":
        for file in file_box(
            "truth_file", "The true pairs: a left key and a right key, in the first two columns"
        ):
            read_file(tab, TRUTH_FILE, file)
            st.rerun()
        if upload := tab.visitor.uploads.get(TRUTH_FILE):
            reading_panel(tab, upload.table, TRUTH_FILE)
            if upload.table.n_columns < 2:
                st.warning("A file of true pairs needs two columns.")
    if truth and work.truth == "file":
        st.markdown(literal(truth_basis(tab, inputs)[0]))
    if truth:
        (st.markdown if truth.n_pairs else st.warning)(
            f"These keys give {counted(truth.n_pairs, 'true pair')}."
        )
        if any(work.keys[side] == pair[side] for pair in columns for side in (0, 1)):
            st.warning(
                "A key is also among the paired columns, which flatters the measured figures."
            )


def tables_panel(tab: Tab, inputs: Inputs) -> None:
    for side, table in enumerate((inputs.whole_left, inputs.right)):
        key = state_of(tab).tables[side]
        st.markdown(f"**The {SIDES[side]} table**")
        reading_panel(tab, table, key if key == upload_key(side) else None)
