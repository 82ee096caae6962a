"""Drive the pages with AppTest."""

import json
import re
import time
from unittest.mock import patch
from urllib.parse import parse_qs
from xml.etree.ElementTree import fromstring

import pandas as pd
import streamlit as st
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Widget

from hdcdash.ui import opening
from tests.support import ROOT

opening.LEAD = 0  # there is no browser to wait for


def open_page(page=None, **params):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    if page not in (None, "Explore"):
        app.switch_page(f"pages/{page}.py")
    app.query_params.update(params)
    # A first run looks through every installed package for components, and ours are all inline.
    with patch.object(BidiComponentManager, "discover_and_register_components"):
        return settled(app.run())


def settled(app):
    """Rerun until no background work shows progress, as the browser would."""
    deadline = time.monotonic() + 120
    while app.get("progress") and time.monotonic() < deadline:
        time.sleep(0.1)
        app.run()
    assert not app.exception
    return app


def widget(app, name):
    """Ours have a new key whenever the server changes what they show."""
    keyed = (element for element in app if isinstance(element, Widget) and element.key)
    [found] = [each for each in keyed if each.key.split("--")[0] == name]
    return found


def edit(app, name, value):
    return settled(widget(app, name).set_value(value).run())


def upload(app, content, name="table.csv"):
    app.sidebar.file_uploader[0].set_value((name, content, "application/octet-stream"))
    return settled(app.run())


def type_predicate(app, text):
    return settled(widget(app, "predicate").set_value(text).run())


def click(app, key):
    return settled(widget(app, key).click().run())


def predicate(app):
    return widget(app, "predicate").value


def plain(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")


def words(app):
    """All the prose on the page."""
    kinds = (app.success, app.info, app.warning, app.error, app.markdown, app.caption)
    return plain("\n".join(element.value for kind in kinds for element in kind))


def metrics(app):
    drawn = (json.loads(each.proto.json or "{}") for each in app.get("bidi_component"))
    numbers = next((data["numbers"] for data in drawn if "numbers" in data), [])
    return {label: float(value.replace(",", "")) for label, value in numbers}


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def line_labels(figure):
    return [
        label["text"].replace("<b>", "").replace("</b>", "")
        for label in figure["layout"]["annotations"]
    ]


def frame_with(app, column):
    return next(table.value for table in app.dataframe if column in table.value.columns)


def projection_table(app):
    """Explore's table of projection accuracy, with each cell's text."""
    [body] = [x.proto.body for x in app.get("html") if x.proto.body.startswith('<div class="acc')]
    names, *lines = ([cell.text or "" for cell in line] for line in fromstring(body).iter("tr"))
    return pd.DataFrame(lines, columns=names)


def slide(app, key, kind="svg"):
    """Choose a format in a chart's menu, and return the figure that the browser is to draw."""
    settled(widget(app, f"save_{key}").click(kind).run())
    orders = [json.loads(each.proto.json) for each in app.get("bidi_component") if each.proto.json]
    name = "-".join(re.findall(r"[a-z\d]+", f"hdcdash {key.lower()}")) + f".{kind}"
    found = [order for order in orders if order.get("name") == name]
    return json.loads(found[0]["figure"]) if found else None


def go_to(app, page):
    """Follow the page's own link, with the parameters that it was drawn with."""
    [link] = [each.proto for each in app.get("page_link") if each.proto.label == page]
    app.switch_page("app.py" if page == "Explore" else f"pages/{page}.py")
    app.query_params.clear()
    app.query_params.update(parse_qs(link.query_string))
    return settled(app.run())


def downloaded(app, name):
    """Click the file's button, and return the bytes that the page sends, or None if it refuses."""
    sent = {}

    def send(label, content, file, key, on_click):
        sent[file] = content
        on_click()

    with patch.object(st, "download_button", send):
        click(app, f"download_{name}")
    return sent.get(name)


def run_store_lines(app, folder, monkeypatch):
    """Download the page's two files, run its lines there, and return the keys that they find."""
    folder.mkdir(exist_ok=True)
    for name in ("recipe.json", "rows.parquet"):
        (folder / name).write_bytes(downloaded(app, name))
    with monkeypatch.context() as patched:
        patched.chdir(folder)
        exec(app.code[0].value, ran := {})
    ran["store"].close()
    return ran["found"]["key"].tolist()
