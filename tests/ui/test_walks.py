"""Random walks over the pages, in the tabs of one browser, set against a simple model.

After each step the page, its download and Index's lines agree, neither a redraw nor a reload
changes anything, and nothing of a removed table is left.
"""

import gc
import io
import json
import re
import secrets
import weakref
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from hdcdash import Recipe
from hdcdash.ui.session import cookie
from tests.ui.driver import (
    click,
    downloaded,
    edit,
    go_to,
    metrics,
    open_page,
    predicate,
    run_store_lines,
    settled,
    type_predicate,
    upload,
    widget,
    words,
)

N_ROWS, N_STEPS = 60, 22
FILTERS = ["", " and shop = 'a'", " and price < 50"]


@dataclass
class File:
    """Each of its cells' texts holds its secret."""

    secret: str
    frame: pd.DataFrame
    marks: dict = field(default_factory=dict)  # how many, by the row that is searched for


@dataclass
class Shown:
    """What a tab should show. With no file, it is on a sample."""

    app: object
    page: str = "Explore"
    file: File | None = None
    row: int = 1
    filter: str = ""
    tau: tuple | None = None  # the row that it was typed for, and its value
    has_marks: bool = False
    is_hybrid: bool = True


def new_file(rng):
    secret = f"customer{secrets.token_hex(4)}"
    vectors = rng.standard_normal((N_ROWS, 8)).round(3)
    cells = {
        "name": [f"{secret} {i}" for i in range(N_ROWS)],
        "shop": rng.choice(["a", "b"], N_ROWS),
        "price": rng.integers(100, size=N_ROWS),
        "v": [*map(json.dumps, vectors.tolist())],
    }
    return File(secret, pd.DataFrame(cells))


def above(shown, tau):
    """The names of the rows that the search should return, worked out with NumPy alone."""
    frame = shown.file.frame
    vectors = np.array([*map(json.loads, frame.v)])
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    passes = dict(zip(FILTERS, [True, frame.shop == "a", frame.price < 50], strict=True))
    return set(frame.name[(vectors @ vectors[shown.row - 1] > tau) & passes[shown.filter]])


def view_of(app):
    """All that the user reads of a search."""
    found = [each.value for each in (*app.code, *app.success) if "removed" not in each.value]
    return predicate(app), metrics(app), found


class Walk:
    def __init__(self, seed, folder, monkeypatch):
        self.rng, self.folder, self.monkeypatch = np.random.default_rng(seed), folder, monkeypatch
        self.tabs, self.files, self.removed = [Shown(open_page(sample="penguins"))], [], []

    def step(self):
        shown = self.tabs[self.rng.integers(len(self.tabs))]
        steps = {self.upload: 1}
        if shown.file:
            steps |= {self.search: 2, self.filter: 3, self.method: 1, self.change_page: 3}
            steps |= {self.second_tab: 2 * (len(self.tabs) < 2), self.remove: 0.5}
        if shown.file and shown.page == "Explore" and shown.is_hybrid:
            steps |= {self.mark: 5, self.set_tau: 3}
        if len(self.files) == 4:  # a browser keeps no more
            del steps[self.upload]
            steps[self.remove] = 1
        chances = np.array([*steps.values()]) / sum(steps.values())
        action = [*steps][self.rng.choice(len(steps), p=chances)]
        print(self.tabs.index(shown), action.__name__)
        action(shown)
        self.check(shown)

    def upload(self, shown):
        self.files.append(file := new_file(self.rng))
        self.on(shown, "Explore")
        upload(shown.app, file.frame.to_csv(index=False).encode(), f"{file.secret}.csv")
        edit(shown.app, "method", "hybrid")
        shown.file, shown.tau, shown.has_marks, shown.is_hybrid = file, None, False, True
        self.type(shown)
        edit(edit(shown.app, "truth_kind", "other"), "truth_text", f"name = '{file.secret} 1'")
        edit(shown.app, "truth_kind", "none")

    def search(self, shown):
        shown.row = int(self.rng.integers(1, 3))
        self.type(shown)

    def filter(self, shown):
        before = self.tau_of(shown)
        shown.filter = str(self.rng.choice(FILTERS))
        self.type(shown)
        if shown.has_marks and shown.file.marks.get(shown.row, 0) >= 5:
            assert self.tau_of(shown) == before

    def method(self, shown):
        shown.is_hybrid = not shown.is_hybrid
        edit(shown.app, "method", "hybrid" if shown.is_hybrid else "hrr")

    def change_page(self, shown):
        self.on(shown, "Plan" if shown.page == "Index" else "Compare")
        self.on(shown, "Explore" if shown.page == "Plan" else "Index")

    def mark(self, shown):
        if not shown.has_marks:
            edit(shown.app, "truth_kind", "marks")
        shown.has_marks, marks = True, shown.file.marks
        settled(shown.app.run())  # another tab may have marked since
        for place in range(marks.get(shown.row, 0) % 5, self.rng.choice([3, 5, 5])):
            edit(shown.app, f"mark_{place}", bool(self.rng.random() < 0.6))
            marks[shown.row] = marks.get(shown.row, 0) + 1
            if place == 4:
                shown.tau = None
        assert widget(shown.app, "download_marks.csv").label.startswith(f"{marks[shown.row]} mark")

    def set_tau(self, shown):
        shown.tau = shown.row, float(self.rng.choice([0.111, 0.333, 0.555]))
        edit(shown.app, "tau", shown.tau[1])

    def second_tab(self, shown):
        self.tabs.append(Shown(**vars(shown) | {"app": self.reloaded(shown)}))
        if shown.tau and not (shown.is_hybrid and shown.tau[0] == shown.row):
            self.tabs[-1].tau = None  # a link has only the τ that is shown

    def remove(self, shown):
        uploads = shown.app.session_state["tab"].visitor.uploads
        held = [weakref.ref(each.table) for each in uploads.values()]
        others = [x for x in self.tabs if x is not shown and x.file and x.is_hybrid]
        for other in others:
            self.on(other, "Index")
        click(settled(shown.app.run()), "remove_data")
        gc.collect()
        assert not any(each() for each in held)
        for other in others:
            assert downloaded(other.app, "rows.parquet") is None
            assert "Nothing was downloaded" in words(other.app)
        self.removed, self.files = self.removed + self.files, []
        for each in self.tabs:
            self.on(each, "Explore")
            edit(settled(each.app.run()), "truth_kind", "other")
            each.file = None
            self.check(each)

    def type(self, shown):
        type_predicate(shown.app, f"v ~ row {shown.row}{shown.filter}")

    def on(self, shown, page):
        if shown.page != page:
            shown.page = page
            go_to(shown.app, page)

    def reloaded(self, shown):
        return open_page(shown.page, **shown.app.query_params)

    def tau_of(self, shown):
        if not shown.is_hybrid:
            return None
        if shown.page == "Explore":
            edit(settled(shown.app.run()), "detail", "export")
        app = settled(shown.app.run())
        tau, remark = re.search(r"tau=(.*)\)(.*)", app.code[0].value).groups()
        recipe = self.folder / "recipe.json"
        recipe.write_bytes(downloaded(app, "recipe.json"))
        assert Recipe.load(recipe).tau == (None if remark else float(tau))
        return float(tau)

    def check(self, shown):
        app = settled(shown.app.run())
        for file in self.removed:
            assert file.secret not in f"{words(app)} {[x.value for x in app.text_input]}"
        if not shown.file:
            return
        assert predicate(app) == f"v ~ row {shown.row}{shown.filter}"
        if not shown.is_hybrid:
            return
        tau = self.tau_of(shown)
        if shown.tau and shown.tau[0] == shown.row:
            assert tau == shown.tau[1]
        right, again = above(shown, tau), self.reloaded(shown)
        if shown.page == "Explore":
            assert widget(app, "tau").value == round(tau, 3)
            assert view_of(edit(again, "detail", "export")) == view_of(app)
            assert metrics(app)["Above τ"] == len(right)
            rows = downloaded(edit(app, "detail", "rows"), "rows.csv")
            assert set(pd.read_csv(io.BytesIO(rows)).name) == right
            go_to(again, "Index")
        else:
            assert view_of(again) == view_of(app)
        said = re.search(r"These lines return \*\*(\d+|no) row", again.success[-1].value)[1]
        found = run_store_lines(again, self.folder / secrets.token_hex(4), self.monkeypatch)
        assert (set(found), said) == (right, str(len(right) or "no"))


@pytest.mark.parametrize("seed", range(3))
def test_the_pages_agree_after_each_step_of_a_random_walk(seed, tmp_path, monkeypatch):
    token = secrets.token_hex(16)
    monkeypatch.setattr(cookie, "read", lambda: cookie.Cookie(token, False))
    walk = Walk(seed, tmp_path, monkeypatch)
    for _ in range(N_STEPS):
        walk.step()
