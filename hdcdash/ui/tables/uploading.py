"""Take in a visitor's file, and read it in the background."""

from dataclasses import dataclass

import streamlit as st

from hdcdash.embeddings.budget import Cost
from hdcdash.text import shortened
from hdcdash.ui import private
from hdcdash.ui.session.asking import Asking, queries_key
from hdcdash.ui.session.server import SCHEDULER, VISITORS
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.session.visitors import MOST_UPLOADS, UPLOAD
from hdcdash.ui.tables.files import Attempt, File
from hdcdash.ui.tables.joining import offers_to_join
from hdcdash.ui.waiting import obtain
from hdcdash.work.jobs import SHORT_SECONDS, Task

_BYTES_A_SECOND = 5e6


def file_box(name: str, label: str, *, several: bool = False) -> list[File]:
    """Draw an upload box, and return the files that have just been dropped in.

    The box is then empty, and Streamlit lets the files go. So keep them before any other Streamlit
    call, which could end the run.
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


@dataclass
class Uploading:
    """The state of a tab's uploading: the file that it waits for, and the last one that it read."""

    awaited: str | None = None  # the key that the file which is being read will have
    # Whether the tab has looked for a file that was being read at a reload.
    has_looked: bool = False
    own: str | None = None  # the key of the last file that this tab uploaded
    is_new: bool = False  # the table has just been read, until the visitor leaves this page
    is_previewing: bool = False


def uploader(tab: Tab) -> None:
    for file in file_box("file", "Or upload CSV, Excel, Parquet, JSON Lines or .npy"):
        state = tab.state(Uploading)
        if not (state.awaited and state.awaited in tab.visitor.attempts):
            state.awaited = tab.visitor.new_upload_key()
        read_file(tab, state.awaited, file)
        st.rerun()


def await_upload(tab: Tab) -> None:
    """Switch to this tab's new file once it is read, and take in any new reading of its table."""
    state, visitor = tab.state(Uploading), tab.visitor
    if not state.has_looked:
        unread = (x for x in visitor.attempts if x.startswith(UPLOAD) and x not in visitor.uploads)
        state.awaited, state.has_looked = next(unread, None), True
    has_been_read(tab, tab.table_key)
    if not (key := state.awaited):
        return
    has_been_read(tab, key, may_join=True)
    if key not in visitor.uploads:
        return
    replaced = _replaceable(tab)
    takes_queries = tab.table_key == replaced or not tab.upload
    if takes_queries and (queries := visitor.uploads.pop(queries_key(tab.table_key), None)):
        visitor.uploads[queries_key(key)] = queries  # these queries were waiting for this table
        visitor.desk(tab.table_key).asking = Asking()
    tab.switch_table(key)
    state.awaited, state.own, state.is_new = None, key, True
    if replaced:
        visitor.drop(replaced)
    if len(kept := visitor.table_uploads) > MOST_UPLOADS:
        oldest = next(each for each in (*visitor.desks, *kept) if each in kept)
        visitor.drop(oldest)
        tab.notify(f"It replaces {kept[oldest].file.name}: a browser keeps {MOST_UPLOADS} uploads.")


def failed_keys(tab: Tab) -> list[str]:
    """The keys of this tab's files that couldn't be read."""
    attempts = tab.visitor.attempts
    keys = (tab.state(Uploading).awaited, tab.table_key)
    return [key for key in keys if key and key in attempts and attempts[key].error]


def leave_upload(tab: Tab) -> None:
    """Put away the summary, preview and errors of the last file, on leaving a page or table."""
    state = tab.state(Uploading)
    state.is_new = state.is_previewing = False
    for key in failed_keys(tab):
        tab.visitor.attempts.pop(key, None)


def read_file(tab: Tab, key: str, file: File) -> None:
    """Begin an attempt to read this file, which will become the upload under this key.

    Any earlier upload under the key stays until the file has been read, or if it can't be read.
    """
    visitor = tab.visitor
    if earlier := visitor.attempts.pop(key, None):
        SCHEDULER.release(visitor.token, earlier.key)
    if refusal := VISITORS.refusal(file.nbytes, _replaced_bytes(tab, key)):
        tab.notify(f"Couldn't keep {file.name}. {refusal}")
    else:
        visitor.attempts[key], visitor.has_work = Attempt(file), True


def has_been_read(tab: Tab, key: str, *, may_join: bool = False) -> bool:
    """Show the progress of the file under this key. Return True once, when it becomes the upload.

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
    visitor.keep(key, upload)
    return True


def _replaceable(tab: Tab) -> str | None:
    """The key of the upload that this tab's next file replaces, or None.

    That is the tab's own last upload, if no other tab has had it open.
    """
    own = tab.state(Uploading).own
    desk = tab.visitor.desks.get(own or "")
    return own if desk and desk.tab_ids == {tab.id} else None


def _replaced_bytes(tab: Tab, key: str) -> int:
    uploads = tab.visitor.uploads
    replaced = _replaceable(tab) if key == tab.state(Uploading).awaited else key
    return uploads[replaced].nbytes if replaced and replaced in uploads else 0
