"""The browser resends the values that it last had, whatever the server has shown since."""

from streamlit.proto.WidgetStates_pb2 import WidgetStates

from hdcdash.ui.session import mirrors
from tests.ui.driver import edit, open_page, predicate, settled, widget


def clicked_twice(app, name, first, second):
    """The second click leaves before the answer to the first has come."""
    widget(app, name).set_value(second)
    late = WidgetStates.FromString(app._tree.get_widget_states().SerializeToString())
    edit(app, name, first)
    return settled(app._run(late))


def test_a_stale_label_is_not_a_typed_value():
    app = open_page(rows="1000")
    before = predicate(app)
    clicked_twice(app, "seed", 1, 2)
    assert (predicate(app), widget(app, "seed").value) == (before, 2)


def test_a_stale_threshold_is_not_the_users_own():
    app = clicked_twice(open_page(), "dim", 544, 576)
    settings = app.session_state["tab"].settings
    assert (settings.dim, settings.typed) == (576, None)


def test_going_back_to_an_earlier_value_is_an_edit():
    app = edit(edit(open_page(), "dim", 544), "paper_dim", 512)
    assert widget(edit(app, "dim", 544), "paper_dim").value is None
    assert app.session_state["tab"].settings.dim == 544


def test_an_edit_whose_callback_was_cut_short_still_counts(monkeypatch):
    app, report, calls = open_page(), mirrors._report, []
    monkeypatch.setattr(mirrors, "partial", lambda *_: lambda: calls.append(report))
    assert edit(app.run(), "seed", 7).session_state["tab"].settings.seed == 7
    assert calls
