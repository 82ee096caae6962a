"""Start the dashboard's server."""

import runpy
import sys
from collections.abc import Sequence

from hdcdash.locations import DASHBOARD


def launch(flags: Sequence[str]) -> None:
    """Run the dashboard in this process with these flags, as `python -m streamlit run` would.

    Streamlit finds our theme and defaults beside app.py.
    """
    sys.argv = ["streamlit", "run", str(DASHBOARD / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")
