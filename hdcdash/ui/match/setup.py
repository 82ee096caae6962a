"""What a matching rests on: its columns, its ground truth, and how its tables were read."""

from functools import partial

import streamlit as st

from hdcdash.matching.candidates import ColumnPair
from hdcdash.matching.columns import Pairing
from hdcdash.matching.truth import Truth, truth_by_key, truth_by_pairs
from hdcdash.text import counted, listed, quoted
from hdcdash.ui.controls import linked_choice, linked_choices
from hdcdash.ui.match.state import SIDES, TRUTH_FILE, state_of, upload_key
from hdcdash.ui.match.tables import Inputs
from hdcdash.ui.preview import reading_panel
from hdcdash.ui.state import Tab
from hdcdash.ui.upload import file_box, read_file
from hdcdash.ui.widgets import literal
from hdcdash.work.cache import remember

_TRUTHS = {"none": "None", "keys": "A key column in each table", "file": "A file of true pairs"}
CODES = (
    "The airport codes serve as ground truth, and are imperfect: the two sources give some "
    "airports different codes, so a “false” pair may well be right."
)


def similarity_of(inputs: Inputs, pairing: Pairing, pair: ColumnPair) -> float:
    return float(
        pairing.similarity[inputs.left.columns.index(pair[0]), inputs.right.columns.index(pair[1])]
    )


def columns_panel(inputs: Inputs, pairing: Pairing, columns: tuple[ColumnPair, ...]) -> None:
    work, left_names, right_names = inputs.work, inputs.left.columns, inputs.right.columns
    likeness = {
        a: dict(zip(right_names, row.tolist(), strict=True))
        for a, row in zip(left_names, pairing.similarity, strict=True)
    }

    def pair(name: str | None, other: str | None) -> None:
        partners = dict(columns if work.columns is None else work.columns) | {name: other}
        work.columns, work.tau = tuple((a, b) for a in left_names if (b := partners.get(a))), None

    def add(name: str | None) -> None:
        if name:
            pair(name, max(right_names, key=likeness[name].__getitem__))

    st.caption(
        "Columns are paired by name, and by vectors of what they hold. The number is their "
        "similarity, up to 1."
    )
    for i, (name, other) in enumerate(columns):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{literal(name)}** is", width=220)
            labels = {b: f"{b}  ({x:.2f})" for b, x in likeness[name].items()}
            link = linked_choice(f"partner_{i}", labels, other, partial(pair, name), about=name)
            st.selectbox(
                f"Partner of column {i + 1}", label_visibility="collapsed", width=320, **link
            )
            st.button(
                "Leave out",
                key=f"unpair_{i}--{left_names.index(name)}",
                on_click=pair,
                args=(name, None),
            )
    unpaired = [
        [x for x in names if x not in {p[side] for p in columns}]
        for side, names in enumerate((left_names, right_names))
    ]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        link = linked_choice("add_column", unpaired[0], None, add)
        st.selectbox("Pair another left column", disabled=not unpaired[0], width=320, **link)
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
    lines += [
        f"Left out {quoted(a)} and {quoted(b)}: they look like {why}."
        for (a, b), why in pairing.left_out.items()
        if (a, b) not in columns
    ]
    if work.truth != "none" and any(
        key in names for key, names in zip(work.keys, unpaired, strict=True)
    ):
        lines.append("The keys that serve as ground truth stay unpaired, so that the test is fair.")
    if lines:
        st.caption("  \n".join(map(literal, lines)))


def known_truth(tab: Tab, inputs: Inputs) -> Truth | None:
    work, left, right = inputs.work, inputs.left, inputs.right
    key = ("truth", left.fingerprint, right.fingerprint, work.keys)
    left_key, right_key = work.keys
    file = tab.visitor.uploads.get(TRUTH_FILE)
    if work.truth == "keys" and left_key and right_key:
        return remember(key, partial(truth_by_key, left, right, left_key, right_key))
    if work.truth == "file" and file and file.table.n_columns > 1:
        return remember(
            (key, file.table.fingerprint),
            partial(truth_by_pairs, left, right, left_key, right_key, file.table),
        )
    return None


def truth_panel(
    tab: Tab, inputs: Inputs, truth: Truth | None, columns: tuple[ColumnPair, ...]
) -> None:
    work = inputs.work

    def choose(side: int, name: str) -> None:
        work.keys = (name or None, work.keys[1]) if side == 0 else (work.keys[0], name or None)

    st.caption(
        "If you know the true pairs, the measured curves stand beside the estimated ones. The "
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
    if truth:
        (st.markdown if truth.n_pairs else st.warning)(
            f"These keys give {counted(truth.n_pairs, 'true pair')}."
        )
        if any(work.keys[side] == pair[side] for pair in columns for side in (0, 1)):
            st.warning(
                "A key is also among the paired columns, which flatters the measured curves."
            )


def tables_panel(tab: Tab, inputs: Inputs) -> None:
    for side, table in enumerate((inputs.whole_left, inputs.right)):
        key = state_of(tab).tables[side]
        st.markdown(f"**The {SIDES[side]} table**")
        reading_panel(tab, table, key if key == upload_key(side) else None)
