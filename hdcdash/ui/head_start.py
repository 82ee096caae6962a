"""Have a new visitor's browser load Plotly first, while the server imports the page's code.

Plotly's script takes longer to load than all else on the page, and Streamlit asks for it only when
the first chart arrives. This module must import nothing slow.
"""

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


@contextmanager
def plotly_loading() -> Iterator[None]:
    """On a browser's first visit, show a blank chart during the block, and for at least `LEAD`."""
    place = st.empty()
    if "tab" in st.session_state or cookie.is_sent():  # then the browser has Plotly already
        yield
        return
    place.plotly_chart(_BLANK, key="head_start", config={"staticPlot": True})
    end = time.monotonic() + LEAD
    yield
    time.sleep(max(0, end - time.monotonic()))
    place.empty()
