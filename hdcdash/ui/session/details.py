"""The detail that Explore shows under its charts. A link or a button can name one."""

from dataclasses import dataclass

from hdcdash.ui.session.tab import Tab

DETAILS = {"projection": "Projection accuracy", "rows": "Rows", "export": "Export the vectors"}


@dataclass
class Detail:
    shown: str = "projection"
    n_scrolls_asked: int = 0
    n_scrolls_done: int = 0


def show_detail(tab: Tab, name: str) -> None:
    """Show this detail, and scroll to it."""
    detail = tab.state(Detail)
    detail.shown = name
    detail.n_scrolls_asked += 1
