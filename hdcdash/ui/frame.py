"""What every page starts with. A deep link runs its page without app.py, so each calls this."""

import gc
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hdcdash.text import counted
from hdcdash.ui import sidebar, url
from hdcdash.ui.state import Tab, current_tab
from hdcdash.ui.upload import preview, preview_switch
from hdcdash.ui.widgets import literal

# Streamlit runs a full garbage collection after every rerun. Scanning the libraries' own objects
# made that half the cost of moving τ.
gc.freeze()

PAGES = {
    "Explore": ("app.py", ":material/search:"),
    "Compare": ("pages/Compare.py", ":material/compare_arrows:"),
    "Experiments": ("pages/Experiments.py", ":material/science:"),
    "Plan": ("pages/Plan.py", ":material/straighten:"),
    "Learn": ("pages/Learn.py", ":material/school:"),
}


def navigation(page: str) -> DeltaGenerator:
    """The bar at the top of the page."""
    # An emoji, because a Material icon in the tab would be fetched from the internet.
    st.set_page_config(f"{page} · hdcdash", "🎯", layout="wide")
    st.html(Path(__file__).with_name("frame.css"))
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="navigation")
    bar.markdown("**hdcdash**", width="content")
    for title, (path, icon) in PAGES.items():
        bar.page_link(path, label=title, icon=icon)
    return bar


def frame(page: str, *, embeddings: sidebar.Embeddings = None) -> Tab:
    """The navigation and the sidebar, for a page that works on the visitor's table."""
    bar, tab = navigation(page), current_tab()
    url.follow(tab)
    tab.settle_predicate(tab.table)
    url.publish(tab)

    with bar:
        st.space("stretch")
        preview_switch(tab)
    with st.sidebar:
        sidebar.show(tab, embeddings)
    with st.container():  # always there, so that a notice doesn't remount the page below it
        while tab.notices:
            st.warning(literal(tab.notices.pop(0)), icon=":material/warning:")
        if tab.previewing:
            preview(tab)
    return tab


def described(tab: Tab) -> str:
    """The table's size and name, and whether it is a sample of the rows. It is Markdown."""
    name = literal(tab.provenance.file)
    whole, table = tab.source.n_rows, tab.table
    rows = counted(table.n_rows, "row")
    if table.n_rows < whole:
        rows = f":orange-badge[a random sample of {table.n_rows:,} of {whole:,} rows]"
    return f"{rows} × {counted(table.n_columns, 'column')} (m = {table.n_columns}) of {name}"
