"""Take in a visitor's file, and read it in the background."""

import streamlit as st

from hdcdash.embeddings.budget import Cost
from hdcdash.text import shortened
from hdcdash.ui import private
from hdcdash.ui.session.server import SCHEDULER, VISITORS
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.session.visitors import MOST_UPLOADS
from hdcdash.ui.tables.files import Attempt, File
from hdcdash.ui.tables.joining import offers_to_join
from hdcdash.ui.waiting import obtain
from hdcdash.work.jobs import SHORT_SECONDS, Task

_BYTES_A_SECOND = 5e6


def file_box(name: str, label: str, *, several: bool = False) -> list[File]:
    """The files that have just been dropped in. The box is then empty, and Streamlit lets them go.

    Keep them before any other Streamlit call, which could end the run.
    """
    n_taken = st.session_state.setdefault("n_taken", {})
    key = f"{name}--{n_taken.get(name, 0)}"
    given = st.file_uploader(label, key=key, accept_multiple_files=several)
    uploaded = [file for file in (given if isinstance(given, list) else [given]) if file]
    files = [File(shortened(file.name), file.getvalue()) for file in uploaded]
    if uploaded:
        n_taken[name] = n_taken.get(name, 0) + 1
        for file in uploaded:
            private.drop_upload(file.file_id)
    return files


def uploader(tab: Tab) -> None:
    for file in file_box("file", "Or upload CSV, Excel, Parquet, JSON Lines or .npy"):
        tab.upload_key = tab.upload_key or tab.visitor.free_upload_key()
        read_file(tab, tab.upload_key, file)
        st.rerun()


def await_upload(tab: Tab) -> None:
    """Switch to this tab's file, once it is read."""
    key, own = tab.upload_key or "", tab.visitor.table_uploads
    if has_been_read(tab, key, may_join=True):
        tab.visitor.upload_settings.pop(key, None)
        is_another = key in own and key != tab.settings.table and len(own) >= MOST_UPLOADS
        tab.switch_table(key)
        tab.has_new_upload = True
        if is_another:
            tab.notify(f"It replaces {own[key].file.name}: a browser keeps {MOST_UPLOADS} uploads.")


def read_file(tab: Tab, key: str, file: File) -> None:
    """The upload under this key stays as it is until the file has been read, and if it can't be."""
    visitor = tab.visitor
    if earlier := visitor.attempts.pop(key, None):
        SCHEDULER.release(visitor.token, earlier.key)
    if refusal := VISITORS.refusal(file.nbytes, _replaced_bytes(tab, key)):
        tab.notify(f"Couldn't keep {file.name}. {refusal}")
    else:
        visitor.attempts[key], visitor.has_work = Attempt(file), True


def has_been_read(tab: Tab, key: str, *, may_join: bool = False) -> bool:
    """Show the progress of the file under this key. True once, when it becomes the upload.

    With `may_join`, a matrix that fits the tab's table waits for the visitor's choice.
    """
    visitor = tab.visitor
    if not (attempt := visitor.attempts.get(key)):
        return False
    name = attempt.file.name
    if visitor.decisions.pop(attempt.key, None) == "cancelled":
        visitor.attempts.pop(key, None)
        tab.notify(f"Reading {name} was cancelled. The previous table is still in use.")
        return False
    if not (attempt.upload or attempt.error):
        cost = Cost(min(attempt.file.nbytes / _BYTES_A_SECOND, SHORT_SECONDS), 0)
        obtain(tab, key, [Task(attempt.key, f"Reading {name}", attempt.read, cost)])
    if not (upload := attempt.upload) or (may_join and offers_to_join(tab, key, attempt)):
        return False
    visitor.attempts.pop(key, None)
    if refusal := VISITORS.refusal(upload.nbytes, _replaced_bytes(tab, key)):
        tab.notify(f"Couldn't keep {name}. {refusal}")
        return False
    visitor.uploads[key] = upload
    return True


def _replaced_bytes(tab: Tab, key: str) -> int:
    return upload.nbytes if (upload := tab.visitor.uploads.get(key)) else 0
