"""What every page does around its imports. This module itself must import nothing slow.

Plotly's script takes longer to load than all else on a page, and Streamlit asks for it only when
the first chart arrives. So a new visitor first gets a blank chart, and their browser loads Plotly
while the server imports the page's code.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from hdcdash.ui.session import cookie

# The browser needs about half a second for Plotly. If the page's widgets arrive before it has
# begun, their 50 scripts go first, and the charts appear about 0.3 s later.
LEAD = 0.25  # seconds
_HIDDEN = {"visible": False}
_BLANK = {"data": [{"type": "bar"}], "layout": {"height": 10, "xaxis": _HIDDEN, "yaxis": _HIDDEN}}

# A class arrives all at once, each visitor in a thread. Threads that import the same packages can
# deadlock, and Plotly fails on a NumPy that another thread has only half imported.
_IMPORTING = threading.Lock()


@contextmanager
def page_imports() -> Iterator[None]:
    """Run a page's imports in one thread at a time, and let a new browser start on Plotly."""
    place = st.empty()
    is_new = not ("tab" in st.session_state or cookie.is_sent())
    with _IMPORTING:
        if is_new:
            place.plotly_chart(_BLANK, key="head_start", config={"staticPlot": True})
        end = time.monotonic() + LEAD
        yield
    if is_new:
        time.sleep(max(0, end - time.monotonic()))
        place.empty()
