"""What a matching rests on: its columns, its ground truth, and how its tables were read."""

from functools import partial

import streamlit as st

from hdcdash.matching import report
from hdcdash.matching.fields.columns import Pairing
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.measuring import truth_basis
from hdcdash.matching.truth import Truth, truth_by_key, truth_by_pairs
from hdcdash.text import counted, listed, quoted
from hdcdash.ui.match.state import SIDES, TRUTH_FILE, upload_key
from hdcdash.ui.match.tables import Inputs
from hdcdash.ui.session.mirrors import linked_choice, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.tables.preview import reading_panel
from hdcdash.ui.tables.uploading import file_box, read_file
from hdcdash.ui.widgets import literal
from hdcdash.work.cache import cached

_TRUTHS = {"none": "None", "keys": "A key column in each table", "file": "A file of true pairs"}
CODES = (
    "The airport codes serve as ground truth, and are imperfect: the two sources give some "
    "airports different codes, so a “false” pair may well be right."
)


def columns_panel(inputs: Inputs, pairing: Pairing, columns: tuple[ColumnPair, ...]) -> None:
    work, left_names, right_names = inputs.work, inputs.left.columns, inputs.right.columns
    editor = inputs.editor
    likeness = {
        a: dict(zip(right_names, row.tolist(), strict=True))
        for a, row in zip(left_names, pairing.similarity, strict=True)
    }

    def pair(name: str, old: str | None, new: str | None) -> None:
        chosen = editor.work.columns
        pairs = set(columns if chosen is None else chosen)
        pairs = {(a, b) for a, b in (*pairs - {(name, old)}, (name, new)) if b}
        order = sorted(pairs, key=lambda x: (left_names.index(x[0]), right_names.index(x[1])))
        editor.change(columns=tuple(order))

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
            on_click=editor.set,
            args=("columns", None),
        )
    lines = [
        f"Unpaired on the {side}: {listed([*map(quoted, names)], 12)}."
        for side, names in zip(SIDES, unpaired, strict=True)
        if names
    ]
    lines += report.left_out(pairing, columns)
    if any(key in names for key, names in zip(inputs.keys, unpaired, strict=True)):
        lines.append("The keys that serve as ground truth stay unpaired, so that the test is fair.")
    if lines:
        st.caption("  \n".join(map(literal, lines)))


def known_truth(inputs: Inputs) -> Truth | None:
    left, right, (left_key, right_key) = inputs.left, inputs.right, inputs.keys
    if inputs.true_pairs is not None:
        return cached(truth_by_pairs, left, right, left_key, right_key, inputs.true_pairs)
    if inputs.work.truth == "keys" and left_key and right_key:
        return cached(truth_by_key, left, right, left_key, right_key)
    return None


def truth_panel(
    tab: Tab, inputs: Inputs, truth: Truth | None, columns: tuple[ColumnPair, ...]
) -> None:
    work, editor, keys = inputs.work, inputs.editor, inputs.keys

    def choose(side: int, name: str) -> None:
        which = "file_keys" if work.truth == "file" else "keys"
        left, right = getattr(editor.work, which) or keys
        editor.set(which, (name or None, right) if side == 0 else (left, name or None))

    st.caption(
        "If you know the true pairs, the measured figures stand beside the estimated ones. The "
        "thresholds never use them."
    )
    link = linked_choices("truth", _TRUTHS, work.truth, partial(editor.set, "truth"))
    st.segmented_control("Ground truth", required=True, label_visibility="collapsed", **link)
    if work.truth == "none":
        return
    with st.container(horizontal=True):
        for side, table in enumerate((inputs.left, inputs.right)):
            labels = {"": "The row number, from 1" if work.truth == "file" else "Choose one"} | {
                x: x for x in table.columns
            }
            choice = linked_choice(f"key_{side}", labels, keys[side] or "", partial(choose, side))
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
    if (pairs := inputs.true_pairs) is not None:
        st.markdown(literal(cached(truth_basis, inputs.whole_left, inputs.right, keys, pairs)[0]))
    if truth and not truth.n_pairs:
        st.warning("These keys give no true pair.")
    elif truth:
        st.markdown(f"These keys give {counted(truth.n_pairs, 'true pair')}.")
        if any(keys[side] == pair[side] for pair in columns for side in (0, 1)):
            st.warning(
                "A key is also among the paired columns, which flatters the measured figures."
            )


def tables_panel(tab: Tab, inputs: Inputs) -> None:
    for side, table in enumerate((inputs.whole_left, inputs.right)):
        key = inputs.editor.tables[side].source
        st.markdown(f"**The {SIDES[side]} table**")
        reading_panel(tab, table, key if key == upload_key(side) else None)
