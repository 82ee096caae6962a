"""How long the dashboard takes to open, against a bare Streamlit page with two Plotly charts.

Each wait runs from the request until both charts are drawn, in a browser with an empty cache.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.harness import report
from benchmarks.visitor import server
from tests.browser.driver import chromium
from tests.support import ROOT

N_ROUNDS = 7
VISITORS = {"a server's first visitor": 1.8, "the next visitor": 1.3}  # and the most for each
CHARTS = (".barlayer .point", ".scatterlayer .trace")
COUNTS = ".numbers dd"  # which the dashboard draws together with τ

_BARE_PAGE = """\
import plotly.graph_objects as go
import streamlit as st

left, right = st.columns(2)
left.plotly_chart(go.Figure(go.Bar(x=list(range(80)), y=[i % 9 + 1 for i in range(80)])))
right.plotly_chart(go.Figure(go.Scatter(x=list(range(500)), y=[i**0.5 for i in range(500)])))
"""
_BARE_SETTINGS = """\
[server]
address = "localhost"
fileWatcherType = "none"

[browser]
gatherUsageStats = false
"""


def main(n_rounds: int = N_ROUNDS) -> None:
    with TemporaryDirectory() as folder:
        bare = Path(folder)
        (bare / "app.py").write_text(_BARE_PAGE)
        (bare / ".streamlit").mkdir()
        (bare / ".streamlit/config.toml").write_text(_BARE_SETTINGS)
        rounds = [[waits(ROOT), waits(bare, CHARTS)] for _ in range(n_rounds + 1)]
    ours, theirs = np.moveaxis(rounds[1:], 1, 0)  # the first round fills the disk's cache
    for i, (whose, most) in enumerate(VISITORS.items()):
        wait, floor = np.median(ours[:, i]), np.median(theirs[:, i])
        result = (
            f"{wait / floor:.2f}× a bare page ({wait:.2f} s against {floor:.2f} s); the worst of "
            f"{n_rounds} rounds {(ours[:, i] / theirs[:, i]).max():.2f}×"
        )
        report(f"Opening, for {whose}", result, f"{most}× at most", bool(wait <= most * floor))


def waits(folder: Path, drawn: tuple[str, ...] = (*CHARTS, COUNTS)) -> list[float]:
    """The seconds that each of `VISITORS` waits for the app.py in this folder, on a new server."""
    times = []
    with server(folder) as (address, _), chromium() as browser:
        for _ in VISITORS:
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                page, start = context.new_page(), time.perf_counter()
                page.goto(address, wait_until="commit")
                page.wait_for_function(
                    "all => all.every(x => document.querySelector(x))", arg=drawn
                )
                times.append(time.perf_counter() - start)
    return times


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
