"""How the table was read, and the ways to read it otherwise."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.reading.delimited import DELIMITERS
from hdcdash.reading.encoding import ENCODINGS
from hdcdash.text import counted, listed, quoted, shortened
from hdcdash.ui.controls import linked, linked_choice, linked_choices
from hdcdash.ui.files import File, Upload
from hdcdash.ui.state import Tab
from hdcdash.ui.upload import read_file
from hdcdash.ui.widgets import cells_table, literal

_PREVIEW_ROWS = 5
_MOST_NOTES = 3
_DETECT = "Detect"


def preview_switch(tab: Tab) -> None:
    n_notes = len(tab.source.notes)
    st.toggle(
        f"Preview table ({counted(n_notes, 'note')})" if n_notes else "Preview table",
        **linked("preview", tab.previewing, partial(setattr, tab, "previewing")),
    )


def upload_summary(tab: Tab) -> None:
    """In the sidebar, where it pushes no result away: how a new file was read."""
    if not (tab.has_new_upload and (upload := tab.upload)) or tab.previewing:
        return
    table = upload.table
    notes = [*table.notes, *["Some values differ only in spelling."] * bool(upload.variants)]
    with st.container(key="upload_summary", gap="xxsmall"):
        shown = "".join(f"\n- {literal(shortened(note, 200))}" for note in notes[:_MOST_NOTES])
        more = f"\n- And {len(notes) - _MOST_NOTES} more." * (len(notes) > _MOST_NOTES)
        shape = f"{counted(table.n_rows, 'row')} × {counted(table.n_columns, 'column')}"
        st.caption(f"**Read {shape}**{shown or ', with nothing guessed or changed.'}{more}")
        st.button(
            "Check how it was read", key="check", on_click=setattr, args=(tab, "previewing", True)
        )


def preview(tab: Tab) -> None:
    """A file that couldn't be read, until it is dismissed, or else the table, on request."""
    key, upload = tab.upload_key or "", tab.upload
    attempt = tab.visitor.attempts.get(key)
    if attempt and attempt.error:
        with st.container(border=True, key="table_preview"):
            message = f"Couldn't read {attempt.file.name}. {attempt.error}"
            st.error(
                literal(f"{message} The previous table is still in use."), icon=":material/error:"
            )
            _overrides(tab, attempt.file)
            st.button("Dismiss", key="dismiss", on_click=tab.dismiss_failure)
    elif tab.previewing:
        with st.container(border=True, key="table_preview"):
            table = tab.source
            shape = f"{counted(table.n_rows, 'row')} × {counted(table.n_columns, 'column')}"
            lead = f"**{literal(upload.file.name)}**: {shape}." if upload else f"{shape}."
            notes = "".join(f"\n- {literal(note)}" for note in table.notes)
            st.markdown(lead + (notes or " Read as it stands, with nothing guessed or changed."))
            st.dataframe(**cells_table(table.texts(slice(_PREVIEW_ROWS))))
            if upload:
                _merging(tab, upload)
                _overrides(tab, attempt.file if attempt else upload.file)


def _merging(tab: Tab, upload: Upload) -> None:
    if not upload.variants:
        return

    def merge(names: list[str]) -> None:
        if current := tab.upload:
            tab.visitor.uploads[tab.settings.table] = replace(current, merged=names)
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
        placeholder="No column",
        **linked_choices("merge", list(upload.variants), upload.merged, merge),
    )


def _overrides(tab: Tab, file: File) -> None:
    if file.kind not in ("text", "workbook"):
        return

    def override(name: str, value: object) -> None:
        attempt = tab.visitor.attempts.get(tab.upload_key or "")
        latest = attempt.file if attempt else file  # two edits can arrive together
        read_file(tab, replace(latest, options=latest.options | {name: value}))

    def choice(label: str, name: str, titles: dict[Any, str]) -> None:
        link = linked_choice(
            f"read_{name}",
            {_DETECT: _DETECT} | titles,
            file.options.get(name) or _DETECT,
            lambda value: override(name, None if value == _DETECT else value),
        )
        st.selectbox(label, width=220, **link)

    header = file.options.get("header", "auto")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if file.kind == "text":
            choice("Encoding", "encoding", ENCODINGS)
            choice(
                "Delimiter", "delimiter", {d: name.capitalize() for d, name in DELIMITERS.items()}
            )
        else:
            choice("Sheet", "sheet", {name: name for name in file.sheets})
        st.number_input(
            "Header line",
            min_value=1,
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
        keep_footer = file.options.get("keep_footer", False)
        st.checkbox(
            "Keep footer lines as rows",
            **linked("keep_footer", keep_footer, lambda on: override("keep_footer", on)),
        )
