"""The two charts on the whole screen, for a projector. The rest of the page is only hidden."""

from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from hdcdash.ui.session.tab import Tab

TEXT_SCALE = 1.4  # how much larger the charts' text is on the full screen


@dataclass
class _Screen:
    is_full: bool = False


def is_full_screen(tab: Tab) -> bool:
    return tab.state(_Screen).is_full


def full_screen_button(tab: Tab) -> None:
    """Draw the button that enters or leaves the full screen.

    On the full screen, also add the style that hides everything but the charts.
    """
    screen = tab.state(_Screen)

    def leave() -> None:
        screen.is_full = False

    if not screen.is_full:
        icon = ":material/fullscreen:"
        args = (screen, "is_full", True)
        st.button("Full screen", key="fill", icon=icon, on_click=setattr, args=args)
        return
    st.button("Leave full screen", key="unfill", icon=":material/fullscreen_exit:", on_click=leave)
    css, js = (Path(__file__).with_suffix(kind).read_text("utf-8") for kind in (".css", ".js"))
    filler = st.components.v2.component("filler", css=css, js=js, isolate_styles=False)
    filler(key="filler", on_left_change=leave)
