"""The cookie that tells one browser from another. No part of it goes into a link."""

import re
import secrets
from typing import NamedTuple

import streamlit as st

# The cookie's life, in seconds. It outlasts a visitor's work, so we can say that the work has gone.
_WEEK = 7 * 24 * 3600


class Cookie(NamedTuple):
    token: str
    has_work: bool


def read() -> Cookie:
    """The cookie that the browser sent when this tab connected, or else a new one."""
    found = _sent()
    return Cookie(found[1], found[2] == "1") if found else Cookie(secrets.token_hex(16), False)


def is_sent() -> bool:
    return _sent() is not None


def write(cookie: Cookie) -> None:
    """Set the cookie with a script in the page, since Streamlit can only read cookies."""
    text = f"{_name()}={cookie.token}.{cookie.has_work:d}; Path=/; Max-Age={_WEEK}; SameSite=Strict"
    secure = '(location.protocol === "https:" ? "; Secure" : "")'
    with st.container(key="cookie"):
        st.html(
            f'<script>document.cookie = "{text}" + {secure}</script>', unsafe_allow_javascript=True
        )


def _sent() -> re.Match[str] | None:
    return re.fullmatch(r"([0-9a-f]{32})\.([01])", str(st.context.cookies.get(_name())))


def _name() -> str:
    return f"hdcdash-{st.get_option('server.port')}"  # a browser shares cookies between ports
