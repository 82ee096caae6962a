"""The browser's address, which always stands for the tab's settings, so a reload changes nothing.

On a sample the address spells the settings out, and can be shared. On an upload it only names them.
"""

from dataclasses import replace
from hashlib import sha256

import streamlit as st

from hdcdash.reading.samples import shared_tables
from hdcdash.ui.session.details import DETAILS, Scrolls
from hdcdash.ui.session.links import from_params, to_params
from hdcdash.ui.session.settings import Settings
from hdcdash.ui.session.tab import Address, Params, Tab

_ONLY_ITS_BROWSER = "That link was to an upload, which only the browser that made it can see"
_TO_SHARE = "For links that work for everyone, start the server on the file: hdcdash FILE."


def follow(tab: Tab) -> None:
    """Take the settings from the URL, if a link or the Back button has changed it."""
    params, address = _current(), tab.address
    if not address:
        _adopt(tab, params)
        return
    # After an edit, a URL that differs is only the browser lagging behind.
    if address.meaning != params_of(tab) or (address.page, address.params) == (tab.page, params):
        return
    if address.page == tab.page and not params:  # the Back button led to a URL with no parameters
        _adopt(tab, address.arrival or {})
        tab.address = address._replace(params=params, meaning=params_of(tab))
    elif address.page != tab.page and params and params == address.offered:
        # The user followed one of our links. Keep the tab's settings, since a drag may have moved τ
        # after the link was drawn.
        tab.address = address._replace(page=tab.page, params=params, meaning=params)
    else:
        _adopt(tab, params)
        tab.address = address._replace(page=tab.page, params=params, meaning=params_of(tab))
        if not params:
            tab.address = None


def publish(tab: Tab) -> None:
    """Write the tab's settings into the URL, and onto the desk for what the URL can't bring back.

    Each write is a step in the browser's history, so a URL that already means these settings stays.
    """
    desk, settings = tab.visitor.desk(tab.table_key), tab.settings
    params, meaning = _current(), params_of(tab)
    desk.latest = settings
    if tab.upload:
        desk.links[meaning["view"][0]] = settings
    if not (address := tab.address):
        is_opening = (
            replace(settings, where=None) == Settings() and tab.where == tab.settled.opening
        )
        arrival = {"table": [tab.table_key]} if tab.upload else meaning
        is_true = is_opening or (bool(params) and not (tab.upload and params != meaning))
        address = Address(
            tab.page, params, meaning if is_true else {}, None, None if params else arrival
        )
    if address.meaning != meaning and params != meaning:
        st.query_params.from_dict(params := meaning)
    tab.address = address._replace(page=tab.page, params=params, meaning=meaning)


def offer(tab: Tab) -> Params:
    """The parameters for the links to other pages, which are about to be drawn."""
    if not tab.address:  # no page with a table has been shown, so the settings aren't settled
        return _params(tab, tab.view.chosen)
    tab.address = tab.address._replace(offered=params_of(tab))
    return params_of(tab)


def params_of(tab: Tab) -> Params:
    return _params(tab, tab.settings)


def _params(tab: Tab, settings: Settings) -> Params:
    if settings.table in shared_tables():
        return to_params(settings)
    salted = f"{tab.visitor.token}{settings!r}".encode("utf-8", "surrogatepass")
    return {"table": [settings.table], "view": [sha256(salted).hexdigest()[:10]]}


def _adopt(tab: Tab, params: Params) -> None:
    if not params:
        return
    if "table" not in params or not params.keys() <= {"table", "view"}:
        settings, problems = from_params(params)
        tab.open(settings)
        tab.notices += problems
        if params.get("show", [""])[-1] in DETAILS:
            tab.state(Scrolls).n_asked += 1
        return
    key, view = params["table"][-1], params.get("view", [""])[-1]
    desk = tab.visitor.desks.get(key) if key in tab.visitor.uploads else None
    if desk and (found := desk.links.get(view) or desk.latest):
        tab.open(found)
        return
    tab.open(Settings())
    if not tab.notices and not tab.visitor.has_cookie:
        tab.notify(
            f"{_ONLY_ITS_BROWSER}. This one sent no cookie. If it is the same browser, its cookies "
            "are off: allow them for this site, or each reload loses your upload. Upload the file "
            f"again. {_TO_SHARE}"
        )
    elif not tab.notices:
        tab.notify(
            f"{_ONLY_ITS_BROWSER}, and only until it expires, is replaced or is removed. Upload "
            f"the file again. {_TO_SHARE}"
        )


def _current() -> Params:
    return {name: st.query_params.get_all(name) for name in st.query_params}
