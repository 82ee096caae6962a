"""How long the dashboard takes to open, against a bare Streamlit page with two Plotly charts.

Each wait runs from the request until both charts are drawn, in a browser with an empty cache. The
dashboard's counts and τ follow a moment later, and that wait is given too.
"""

import json
import sys
from collections.abc import Sequence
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
COUNTS = (".numbers dd",)  # which the dashboard draws together with τ

# A stage is drawn with the first frame that holds all of its elements.
_STOPWATCH = """
const drawnAt = (selectors) => new Promise((resolve, reject) => {
  const look = () => selectors.every((each) => document.querySelector(each))
    ? resolve(performance.now() / 1000)
    : requestAnimationFrame(look);
  look();
  setTimeout(reject, 60000);
});
window.drawn = Promise.all(STAGES.map(drawnAt));
"""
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
        rounds = [(waits(ROOT), waits(bare, [CHARTS])) for _ in range(n_rounds + 1)]
    # The first round only fills the disk's cache. Each array is (round, visitor, stage).
    ours, theirs = map(np.array, zip(*rounds[1:], strict=True))
    for i, (whose, most) in enumerate(VISITORS.items()):
        (wait, whole), [floor] = np.median(ours[:, i], axis=0), np.median(theirs[:, i], axis=0)
        result = (
            f"{wait / floor:.2f}× a bare page ({wait:.2f} s against {floor:.2f} s); the worst of "
            f"{n_rounds} rounds {(ours / theirs)[:, i, 0].max():.2f}×; with τ {whole / floor:.2f}×"
        )
        report(f"Opening, for {whose}", result, f"{most}× at most", bool(wait <= most * floor))


def waits(folder: Path, stages: Sequence[Sequence[str]] = (CHARTS, COUNTS)) -> list[list[float]]:
    """For each of `VISITORS` to a new server on this folder, the seconds until each stage shows.

    The page itself notes the times, since asking it from outside would slow it down.
    """
    times = []
    with server(folder) as (address, _), chromium() as browser:
        for _ in VISITORS:
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                page = context.new_page()
                page.add_init_script(_STOPWATCH.replace("STAGES", json.dumps(stages)))
                page.goto(address, wait_until="commit")
                times.append(page.evaluate("window.drawn"))
    return times


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
