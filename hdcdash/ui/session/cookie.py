"""The cookie that tells one browser from another. No part of it goes into a link."""

import re
import secrets
from typing import NamedTuple

import streamlit as st

_WEEK = 7 * 24 * 3600  # longer than we keep anything, so that we can say that it has gone


class Cookie(NamedTuple):
    token: str
    has_work: bool


def read() -> Cookie:
    """The browser's, as of when this tab connected, or else a new one."""
    found = _sent()
    return Cookie(found[1], found[2] == "1") if found else Cookie(secrets.token_hex(16), False)


def is_sent() -> bool:
    return _sent() is not None


def write(cookie: Cookie) -> None:
    """Streamlit can read a cookie but not set one, so the page does."""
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
