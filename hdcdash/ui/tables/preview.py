"""How the table was read, and the ways to read it otherwise."""

from dataclasses import replace
from functools import partial

import streamlit as st

from hdcdash.reading.delimited.code_pages import ENCODINGS
from hdcdash.reading.delimited.dialects import DELIMITERS, QUOTINGS, SPACES
from hdcdash.table import Table
from hdcdash.text import counted, listed, quoted, shortened
from hdcdash.ui.session.mirrors import linked, linked_choice, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.tables.files import File, Upload
from hdcdash.ui.tables.uploading import Uploading, failed_keys, read_file
from hdcdash.ui.widgets import cells_table, literal

_PREVIEW_ROWS = 5
_MOST_NOTES = 3
_DETECT = "Detect"


def preview_switch(tab: Tab) -> None:
    n_notes = len(tab.settled.origin.table.notes)
    state = tab.state(Uploading)
    st.toggle(
        f"Preview table ({counted(n_notes, 'note')})" if n_notes else "Preview table",
        **linked("preview", state.is_previewing, partial(setattr, state, "is_previewing")),
    )


def upload_summary(tab: Tab) -> None:
    """Say how a new file was read. This goes in the sidebar, where it pushes no result away."""
    state = tab.state(Uploading)
    if not (state.is_new and (upload := tab.upload)) or state.is_previewing:
        return
    table = upload.table
    notes = list(table.notes)
    if upload.variants.keys() - upload.file.merged:
        notes.append("Some values differ only in spelling.")
    with st.container(key="upload_summary", gap="xxsmall"):
        shown = "".join(f"\n- {literal(shortened(note, 200))}" for note in notes[:_MOST_NOTES])
        more = f"\n- And {len(notes) - _MOST_NOTES} more." if len(notes) > _MOST_NOTES else ""
        rest = shown or ", with no cell changed."
        st.caption(f"**Read {_shape(table)}**{rest}{more}")
        st.button(
            "Check how it was read",
            key="check",
            on_click=setattr,
            args=(state, "is_previewing", True),
        )


def preview(tab: Tab) -> None:
    """Show why a file couldn't be read, until that is dismissed, or else any preview asked for."""
    if failed := failed_keys(tab):
        failure_panel(tab, failed[0])
    elif tab.state(Uploading).is_previewing:
        with st.container(border=True, key="table_preview"):
            reading_panel(tab, tab.settled.origin.table, tab.settings.table)
            if tab.upload:
                _merging(tab, tab.upload)


def failure_panel(tab: Tab, key: str) -> bool:
    """Show why the latest file under this key couldn't be read, and other ways to read it.

    Return whether there was such a failure.
    """
    attempt = tab.visitor.attempts.get(key)
    if not (attempt and attempt.error):
        return False
    with st.container(border=True):
        message = f"Couldn't read {attempt.file.name}. {attempt.error}"
        st.error(literal(f"{message} The previous table is still in use."), icon=":material/error:")
        _overrides(tab, key, attempt.file)
        st.button("Dismiss", key=f"dismiss--{key}", on_click=_dismiss, args=(tab, key))
    return True


def _dismiss(tab: Tab, key: str) -> None:
    tab.visitor.attempts.pop(key, None)


def reading_panel(tab: Tab, table: Table, key: str | None) -> None:
    """Draw the table's notes and first rows.

    If the table is the upload under this key, also draw the controls for reading it another way.
    """
    upload, attempt = tab.visitor.uploads.get(key or ""), tab.visitor.attempts.get(key or "")
    lead = f"**{literal(upload.file.name)}**: {_shape(table)}." if upload else f"{_shape(table)}."
    notes = "".join(f"\n- {literal(note)}" for note in table.notes)
    st.markdown(lead + (notes or " Read as it stands, with no cell changed."))
    st.dataframe(**cells_table(table.texts(slice(_PREVIEW_ROWS))))
    if key and upload and not (attempt and attempt.error):
        _doubted_rows(tab, key, upload)
        _overrides(tab, key, attempt.file if attempt else upload.file)


def _shape(table: Table) -> str:
    return f"{counted(table.n_rows, 'row')} × {counted(table.n_columns, 'column')}"


def _doubted_rows(tab: Tab, key: str, upload: Upload) -> None:
    doubts = {doubt.label: doubt.rows for doubt in upload.as_read.doubts}
    dropped = set(upload.file.options.get("drop_rows", ()))

    def drop(labels: list[str]) -> None:
        _override(tab, key, "drop_rows", sorted({row for label in labels for row in doubts[label]}))

    if doubts:
        chosen = [label for label, rows in doubts.items() if dropped.issuperset(rows)]
        link = linked_choices(f"drop_rows--{key}", list(doubts), chosen, drop)
        st.multiselect("Leave out rows that aren't data", placeholder="Keep them all", **link)


def _override(tab: Tab, key: str, name: str, value: object) -> None:
    """Read the file under this key again, with one reading option changed.

    It starts from the latest attempt's options, since two edits can arrive together.
    """
    if latest := tab.visitor.attempts.get(key) or tab.visitor.uploads.get(key):
        # Forget which rows were left out, since another reading gives other rows.
        options = {option: x for option, x in latest.file.options.items() if option != "drop_rows"}
        read_file(tab, key, replace(latest.file, options=options | {name: value}))


def _merging(tab: Tab, upload: Upload) -> None:
    if not upload.variants:
        return

    def merge(names: list[str]) -> None:
        if current := tab.upload:
            file = replace(current.file, merged=tuple(names))
            tab.visitor.keep(tab.table_key, replace(current, file=file))

    merged = [name for name in upload.file.merged if name in upload.variants]
    examples = [
        f"{quoted(a)} and {quoted(b)} in {quoted(name)}"
        for name, (a, b, *_) in upload.variants.items()
        if name not in merged
    ]
    if examples:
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
        **linked_choices("merge", list(upload.variants), merged, merge),
    )


def _overrides(tab: Tab, key: str, file: File) -> None:
    if file.kind not in ("text", "workbook"):
        return

    override = partial(_override, tab, key)

    def choice(label: str, name: str, titles: dict[str, str], *, takes_any: bool = False) -> None:
        chosen = file.options.get(name) or _DETECT
        titles = {_DETECT: _DETECT} | titles
        titles.setdefault(chosen, chosen)
        link = linked_choice(
            f"read_{name}--{key}",
            titles,
            chosen,
            lambda value: override(name, None if value == _DETECT else value),
        )
        hint = "Choose one, or type any other." if takes_any else None
        st.selectbox(label, width=230, help=hint, accept_new_options=takes_any, **link)

    if file.samples:
        readings = (f"{ENCODINGS[name]}: {quoted(text)}" for name, text in file.samples.items())
        st.caption(
            "The likeliest encodings would give:" + "".join(f"\n- {literal(x)}" for x in readings)
        )
    header = file.options.get("header", "auto")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if file.kind == "text":
            choice(
                "Encoding",
                "encoding",
                {name: ENCODINGS[name] for name in (*file.samples, *ENCODINGS)},
                takes_any=True,
            )
            marks = {mark: name.capitalize() for mark, name in (DELIMITERS | SPACES).items()}
            choice("Delimiter", "delimiter", marks, takes_any=True)
            choice("Quoting", "quoting", QUOTINGS)
        else:
            choice("Sheet", "sheet", {name: name for name in file.sheets})
        st.number_input(
            "Header line",
            min_value=1,
            placeholder=_DETECT,
            disabled=header is None,
            width=160,
            **linked(
                f"read_header--{key}",
                None if header == "auto" else header,
                lambda line: override("header", line or "auto"),
            ),
        )
        st.checkbox(
            "There is no header",
            **linked(
                f"no_header--{key}",
                header is None,
                lambda on: override("header", None if on else "auto"),
            ),
        )
        keep_footer = file.options.get("keep_footer", False)
        st.checkbox(
            "Keep footer and comment lines",
            **linked(f"keep_footer--{key}", keep_footer, lambda on: override("keep_footer", on)),
        )
