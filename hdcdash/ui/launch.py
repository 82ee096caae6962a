"""Start the dashboard's server."""

from collections.abc import Sequence

from streamlit.web.cli import main as streamlit

from hdcdash.locations import DASHBOARD


def launch(flags: Sequence[str]) -> None:
    """Streamlit finds our theme and defaults beside app.py, and the flags override them."""
    streamlit(["run", str(DASHBOARD / "app.py"), *flags], prog_name="streamlit")
