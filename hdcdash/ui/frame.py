"""The frame that every page is drawn in.

A deep link runs its page without app.py, so each page calls `frame` itself.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TypeVar

import streamlit as st

from hdcdash.table import Table
from hdcdash.text import counted
from hdcdash.ui import downloading, private, sidebar
from hdcdash.ui.session import cookie, mirrors, removal, url
from hdcdash.ui.session.details import Scrolls
from hdcdash.ui.session.tab import Params, Tab, current_tab
from hdcdash.ui.tables.preview import preview, preview_switch
from hdcdash.ui.tables.uploading import await_upload, leave_upload
from hdcdash.ui.waiting import JobsShown, other_jobs
from hdcdash.ui.widgets import literal

T = TypeVar("T")

PAGES = {
    "Explore": ("app.py", ":material/search:"),
    "Compare": ("pages/Compare.py", ":material/compare_arrows:"),
    "Experiments": ("pages/Experiments.py", ":material/science:"),
    "Plan": ("pages/Plan.py", ":material/straighten:"),
    "Index": ("pages/Index.py", ":material/database:"),
    "Match": ("pages/Match.py", ":material/join_inner:"),
    "Learn": ("pages/Learn.py", ":material/school:"),
}
GROUPS = {
    "See the idea": ("Explore", "Learn", "Compare", "Experiments"),
    "Tune and deploy": ("Plan", "Index"),
    "Join two tables": ("Match",),
}


@contextmanager
def frame(
    page: str,
    *,
    section: sidebar.Section | None = None,
    has_table: bool = True,
    takes_vectors: bool = False,
) -> Iterator[Tab]:
    """Draw the navigation, the notices and the visitor's jobs around a page, and yield its tab.

    With `has_table`, also draw the sidebar, and keep the URL in step with the settings.
    """
    tab = current_tab()
    mirrors.take_edits()
    mirrors.begin_page(is_another=tab.page != page)
    downloading.begin_page(tab, is_another=tab.page not in (None, page))
    tab.catch_up()
    if tab.page not in (None, page):
        tab.notices = []
        leave_upload(tab)
    tab.page = page
    tab.state(JobsShown).clear()
    # The browser tab's icon is an emoji, as a Material icon would be fetched from the internet.
    st.set_page_config(f"{page} · hdcdash", "🎯", layout="wide")
    st.html(Path(__file__).with_name("frame.css"))
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="navigation")
    # This container is always there, so that a notice doesn't remount the page below it.
    top = st.container(key="top")
    if has_table:
        url.follow(tab)
        with top:
            await_upload(tab)
        url.publish(tab)
    elif tab.address:
        tab.address = tab.address._replace(page=page, params={})
    with bar:
        _navigation(tab)
    if has_table:
        with bar:
            st.space("stretch")
            preview_switch(tab)
        with st.sidebar:
            sidebar.show(tab, section)
        with top:
            preview(tab)
    with bar:
        cookie.write(cookie.Cookie(tab.visitor.token, tab.visitor.has_work))
    if has_table and tab.settled.has_only_vectors and not takes_vectors:
        st.info(
            "This table holds only vectors, which Explore searches. This page needs text cells."
        )
        st.stop()
    yield tab
    if page != "Learn":  # Learn has no sidebar
        with st.sidebar:
            removal.removal_button(tab)
    # While the page waits for a job, a file that this run didn't send may still be on its way.
    if not tab.state(JobsShown):
        downloading.end_page(tab)
    with top:
        for notice in (*tab.notices, *(tab.settled.remarks if has_table else ())):
            if notice == removal.REMOVED:
                st.success(notice, icon=":material/delete:")
            else:
                st.warning(literal(notice), icon=":material/warning:")
        other_jobs(tab)
    _scroll_if_asked(tab)
    mirrors.end_page()
    removal.collect_if_removed(tab)


def on_its_own(panel: Callable[[Tab, T], None]) -> Callable[[Tab, T], None]:
    """Decorate a panel so that its controls rerun it alone, and not the whole page."""

    @st.fragment
    @wraps(panel)
    def fragment(tab: Tab, given: T) -> None:
        if private.may_be_fragment_run():
            visitor = tab.visitor
            if current_tab().visitor is not visitor or not tab.has_its_table:
                st.rerun()
            mirrors.take_edits()
            url.publish(tab)
        panel(tab, given)
        if private.may_be_fragment_run() and downloading.has_unsent(tab):
            st.rerun()  # the whole page reruns, and says why the file wasn't sent

    return fragment


def go_to(tab: Tab, title: str) -> None:
    """Switch to the page with this title, as a click on its link would.

    The URL carries the settings, so that the move is one step in the browser's history.
    """
    st.switch_page(PAGES[title][0], query_params=url.offer(tab))


def _page_link(tab: Tab, title: str, params: Params) -> None:
    """Draw the link to a page.

    The link carries the settings. Otherwise the page would add them to the URL, as a second step
    in the browser's history.
    """
    path, icon = PAGES[title]
    own = {"Learn": {"step": [tab.visitor.lesson_step]}, "Match": {}}
    st.page_link(path, label=title, icon=icon, query_params=own.get(title, params))


def _navigation(tab: Tab) -> None:
    st.markdown("**hdcdash**", width="content")
    params = url.offer(tab)
    for i, (purpose, titles) in enumerate(GROUPS.items()):
        with st.container(gap=None, width="content", key=f"group_{i}"):
            st.caption(purpose)
            with st.container(horizontal=True, gap="xxsmall", width="content"):
                for title in titles:
                    _page_link(tab, title, params)


def described(tab: Tab, table: Table, *, names_m: bool = True) -> str:
    """A phrase in Markdown that gives the size of `table` and the name of its file.

    `table` is a part of the tab's table. The phrase says so if its rows are a random sample.
    """
    origin, rows = tab.settled.origin, counted(table.n_rows, "row")
    if table.n_rows < (whole := origin.table.n_rows):
        rows = f":orange-badge[a random sample of {table.n_rows:,} of {whole:,} rows]"
    has_no_m = table is tab.table and tab.where.similar and tab.settings.spec.takes_meaning
    m = f" (m = {table.n_columns})" if names_m and not has_no_m else ""
    return f"{rows} × {counted(table.n_columns, 'column')}{m} of {literal(origin.source.file)}"


def _scroll_if_asked(tab: Tab) -> None:
    """Scroll to the details under Explore's charts, after a click or a link that names one."""
    scrolls = tab.state(Scrolls)
    if scrolls.n_asked > scrolls.n_done and not tab.state(JobsShown):
        script = Path(__file__).with_name("scroll.js").read_text("utf-8")
        # The count of scrolls makes the script a new one each time, so that the browser runs it.
        with st.container(key="script"):
            st.html(
                f"<script>{script}// {scrolls.n_asked}\n</script>",
                unsafe_allow_javascript=True,
            )
        scrolls.n_done = scrolls.n_asked
