"""The counts at τ, and the handle that drags τ on the charts with keys "histogram" and "f1"."""

from collections.abc import Callable, Mapping
from pathlib import Path

import streamlit as st

_CSS, _JS = (Path(__file__).with_suffix(kind).read_text("utf-8") for kind in (".css", ".js"))


def counts_and_handle(
    tau: float,
    counts: Mapping[str, str],
    by_step: Mapping[str, object],
    on_release: Callable[[float], object],
    **more: object,
) -> None:
    """Draw the counts at `tau` and the handle that drags it. `on_release` gets the new τ.

    `by_step` gives the browser the counts at every step of τ, so they are exact during a drag too.
    """

    def released() -> None:
        if isinstance(tau := st.session_state["drag"].get("tau"), int | float):
            on_release(float(tau))

    label = f"τ {tau:.3f}".replace("-", "−")
    data = {**by_step, "tau": tau, "label": label, "numbers": list(counts.items()), **more}
    html = '<dl class="numbers"></dl>'
    drag = st.components.v2.component("drag", html=html, css=_CSS, js=_JS, isolate_styles=False)
    drag(key="drag", data=data, on_tau_change=released)
