"""This checkout against an earlier commit: the time to open, and a class's wait.

python -m benchmarks.against COMMIT
"""

import io
import subprocess
import sys
import tarfile
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import classroom
from benchmarks.harness import report
from benchmarks.visitor import server
from tests.browser.driver import chromium
from tests.support import ROOT

N_ROUNDS = 5


def main(commit: str) -> None:
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(packed.stdout)) as files:
        files.extractall(folder, filter="data")
        checkouts = (ROOT, Path(folder))
        now, then = np.median(
            [[*map(_opening, checkouts)] for _ in range(N_ROUNDS + 1)][1:], axis=0
        )
        for i, whose in enumerate(("a server's first visitor", "the next one")):
            _compare(f"Opening, for {whose}", now[i], then[i])
        _compare("The 95th percentile of 100 visitors", *map(classroom.main, checkouts))


def _opening(checkout: Path) -> list[float]:
    """Until both charts are drawn, in a browser with nothing in its cache."""
    times = []
    with server(checkout) as (address, _), chromium() as browser:
        for _ in range(2):
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                page, start = context.new_page(), time.perf_counter()
                page.goto(address)
                for drawn in (".barlayer .point", ".st-key-f1 .scatterlayer .trace", ".numbers dd"):
                    page.wait_for_selector(drawn, state="attached")
                times.append(time.perf_counter() - start)
    return times


def _compare(work: str, now: float, then: float) -> None:
    report(work, f"{now / then:.2f}× ({now:.2f} s against {then:.2f} s)", "1× at most", now <= then)


if __name__ == "__main__":
    main(sys.argv[1])
