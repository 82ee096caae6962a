"""What every page starts with. A deep link runs its page without app.py, so each calls this."""

import gc
from dataclasses import dataclass

import streamlit as st

from hdcdash.predicate import Predicate
from hdcdash.table import Table
from hdcdash.text import counted
from hdcdash.ui import sidebar, url
from hdcdash.ui.upload import preview, preview_switch
from hdcdash.ui.widgets import literal
from hdcdash.ui.workspace import Workspace, workspace

# Streamlit runs a full garbage collection after every rerun. Scanning the libraries' own objects
# made that half the cost of moving τ.
gc.freeze()

PAGES = {
    "Explore": ("app.py", ":material/search:"),
    "Compare": ("pages/Compare.py", ":material/compare_arrows:"),
    "Experiments": ("pages/Experiments.py", ":material/science:"),
    "Plan": ("pages/Plan.py", ":material/straighten:"),
}

_STYLE = """<style>
.stMainBlockContainer { padding-inline: clamp(1rem, 2.5vw, 2.5rem); }
.st-key-verdict [data-testid="stAlert"] p { font-size: 1.15rem; font-weight: 600; }
</style>"""


@dataclass(frozen=True)
class Scene:
    """What a page works on."""

    space: Workspace
    table: Table
    where: Predicate

    @property
    def description(self) -> str:
        """The table's size, and whether it is a sample of the rows. It is Markdown."""
        whole, table = self.space.source.n_rows, self.table
        rows = counted(table.n_rows, "row")
        if table.n_rows < whole:
            rows = f":orange-badge[a random sample of {table.n_rows:,} of {whole:,} rows]"
        return f"{rows} × {counted(table.n_columns, 'column')} (m = {table.n_columns})"


def frame(page: str, *, embeddings: sidebar.Embeddings = None) -> Scene:
    # An emoji, because a Material icon in the tab would be fetched from the internet.
    st.set_page_config(f"{page} · hdcdash", "🎯", layout="wide")
    st.html(_STYLE)
    space = workspace()
    url.follow(space)
    table = space.table
    where = space.settle_predicate(table)
    url.publish(space)

    with st.container(horizontal=True, vertical_alignment="center", key="navigation"):
        st.markdown("**hdcdash**", width="content")
        for title, (path, icon) in PAGES.items():
            st.page_link(path, label=title, icon=icon)
        st.space("stretch")
        preview_switch(space)
    with st.sidebar:
        sidebar.show(space, embeddings)
    with st.container():  # always there, so that a notice doesn't remount the page below it
        while space.notices:
            st.warning(literal(space.notices.pop(0)), icon=":material/warning:")
        if space.previewing:
            preview(space)
    return Scene(space, table, where)
