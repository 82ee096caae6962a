"""Drive the pages with AppTest."""

import json
import time

from streamlit.testing.v1 import AppTest

from tests.support import ROOT


def open_page(page=None, **params):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    if page:
        app.switch_page(f"pages/{page}.py")
    app.query_params.update(params)
    return settled(app.run())


def settled(app):
    """Rerun until no background work shows progress, as the browser would."""
    deadline = time.monotonic() + 120
    while app.get("progress") and time.monotonic() < deadline:
        time.sleep(0.1)
        app.run()
    assert not app.exception
    return app


def upload(app, content, name="table.csv"):
    app.sidebar.file_uploader[0].set_value((name, content, "application/octet-stream"))
    return settled(app.run())


def type_predicate(app, text):
    return settled(app.text_input(key="predicate").set_value(text).run())


def click(app, key):
    return settled(app.button(key=key).click().run())


def predicate(app):
    return app.text_input(key="predicate").value


def plain(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")


def words(app):
    """All the prose on the page."""
    kinds = (app.success, app.info, app.warning, app.error, app.markdown, app.caption)
    return plain("\n".join(element.value for kind in kinds for element in kind))


def metrics(app):
    return {metric.label: float(metric.value.replace(",", "")) for metric in app.metric}


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def line_labels(figure):
    return [
        label["text"].replace("<b>", "").replace("</b>", "")
        for label in figure["layout"]["annotations"]
    ]


def frame_with(app, column):
    return next(table.value for table in app.dataframe if column in table.value.columns)
