"""Take in a visitor's file, and show how it was read. Uploads live in their session alone."""

from dataclasses import replace
from typing import Any

import streamlit as st

from hdcdash.reading import read_table
from hdcdash.reading.delimited import DELIMITERS
from hdcdash.reading.encoding import ENCODINGS
from hdcdash.reading.kinds import unpack
from hdcdash.reading.spellings import merge_variants, variants
from hdcdash.reading.workbook import sheet_names
from hdcdash.table import Table, TableError
from hdcdash.text import counted, listed, quoted, shortened
from hdcdash.ui.state import Attempt, Tab, Upload
from hdcdash.ui.widgets import cells_table, linked, literal

_PREVIEW_ROWS = 5
_DETECT = "Detect"


def uploader(tab: Tab) -> None:
    # A new key empties the box, so that the same file can be dropped in again.
    key = f"file_{st.session_state.setdefault('n_uploads', 0)}"

    def take() -> None:
        if file := st.session_state[key]:
            st.session_state["n_uploads"] += 1
            _read(tab, Attempt(shortened(file.name), file.getvalue()))

    st.file_uploader("Or upload CSV, Excel or Parquet", key=key, on_change=take)


def preview_switch(tab: Tab) -> None:
    n_notes = len(tab.source.notes)
    st.toggle(
        f"Preview table ({counted(n_notes, 'note')})" if n_notes else "Preview table",
        **linked("preview", tab.previewing, lambda on: setattr(tab, "previewing", on)),
    )


def preview(tab: Tab) -> None:
    attempt, upload = tab.attempt, tab.current_upload
    with st.container(border=True, key="table_preview"):
        if attempt and attempt.error:
            message = f"Couldn't read {attempt.name}. {attempt.error}"
            st.error(
                literal(f"{message} The previous table is still in use."), icon=":material/error:"
            )
            _overrides(tab, attempt)
            return
        table = tab.source
        shape = f"{counted(table.n_rows, 'row')} × {counted(table.n_columns, 'column')}"
        lead = f"**{literal(upload.name)}**: {shape}." if upload else f"{shape}."
        notes = "".join(f"\n- {literal(note)}" for note in table.notes)
        st.markdown(lead + (notes or " Read as it stands, with nothing guessed or changed."))
        st.dataframe(**cells_table(table.frame_of(slice(_PREVIEW_ROWS))))
        if upload:
            _merging(tab, upload)
        if upload and attempt:
            _overrides(tab, attempt)


def _read(tab: Tab, attempt: Attempt) -> None:
    """On failure, the table and the predicate stay as they were."""
    tab.attempt, tab.previewing = attempt, True
    attempt.error = None
    try:
        with st.spinner("Reading the file", show_time=True):
            attempt.kind, data = unpack(attempt.data)
            if attempt.kind == "workbook" and not attempt.sheets:
                attempt.sheets = sheet_names(data)
            table = read_table(data, **attempt.options)
            tab.upload = Upload(
                attempt.name, dict(attempt.options), table, table, _examples_of_variants(table)
            )
    except TableError as error:
        attempt.error = str(error)
    else:
        tab.switch_table(None)


def _examples_of_variants(table: Table) -> dict[str, list[str]]:
    found = zip(table.columns, map(variants, table.cells), strict=True)
    return {name: groups[0] for name, groups in found if groups}


def _merging(tab: Tab, upload: Upload) -> None:
    if not upload.variants:
        return

    def merge(names: list[str]) -> None:
        tab.upload = replace(upload, table=merge_variants(upload.as_read, names), merged=names)
        tab.change(tau=None)

    examples = [
        f"{quoted(a)} and {quoted(b)} in {quoted(name)}"
        for name, (a, b, *_) in upload.variants.items()
    ]
    st.info(
        literal(
            f"Some values differ only by letter case or by how a number is spelt: "
            f"{listed(examples, most=3)}. They count as different unless you merge them."
        ),
        icon=":material/merge:",
    )
    st.multiselect(
        "Merge them into the commonest spelling, in",
        list(upload.variants),
        placeholder="No column",
        **linked("merge", upload.merged, merge),
    )


def _overrides(tab: Tab, attempt: Attempt) -> None:
    if attempt.kind not in ("text", "workbook"):
        return

    def override(name: str, value: object) -> None:
        attempt.options[name] = value
        _read(tab, attempt)

    def choice(label: str, name: str, titles: dict[Any, str]) -> None:
        titles = {_DETECT: _DETECT} | titles
        st.selectbox(
            label,
            list(titles),
            format_func=titles.__getitem__,
            width=220,
            **linked(
                f"read_{name}",
                attempt.options.get(name) or _DETECT,
                lambda value: override(name, None if value == _DETECT else value),
            ),
        )

    header = attempt.options.get("header", "auto")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if attempt.kind == "text":
            choice("Encoding", "encoding", ENCODINGS)
            choice(
                "Delimiter", "delimiter", {d: name.capitalize() for d, name in DELIMITERS.items()}
            )
        else:
            choice("Sheet", "sheet", {name: name for name in attempt.sheets})
        st.number_input(
            "Header line",
            min_value=1,
            value=None,
            placeholder=_DETECT,
            disabled=header is None,
            width=160,
            **linked(
                "read_header",
                None if header == "auto" else header,
                lambda line: override("header", line or "auto"),
            ),
        )
        st.checkbox(
            "There is no header",
            **linked(
                "no_header", header is None, lambda on: override("header", None if on else "auto")
            ),
        )
        keep_footer = attempt.options.get("keep_footer", False)
        st.checkbox(
            "Keep footer lines as rows",
            **linked("keep_footer", keep_footer, lambda on: override("keep_footer", on)),
        )
