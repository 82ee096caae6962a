"""A lecture hall: 100 visitors open the default sample, and each moves τ about every 5 s."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import report, seconds
from benchmarks.visitor import server, visiting
from tests.support import ROOT

N_VISITORS = 100
N_MOVES = 12
PAUSE = 5  # seconds, on average
ARRIVAL = 30  # seconds over which the class opens the page


def main(checkout: Path = ROOT) -> float:
    """Returns the 95th percentile of the waits."""
    with server(checkout) as (address, _):
        alone = float(np.median(_visit(address, 0, arrival=0, pause=0.3, n_moves=40)))
    with server(checkout) as (address, log), ThreadPoolExecutor(N_VISITORS) as pool:
        visits = [
            pool.submit(_visit, address, i, ARRIVAL, PAUSE, N_MOVES) for i in range(N_VISITORS)
        ]
        waits = np.concatenate([visit.result() for visit in visits if not visit.exception()])
        n_errors = sum(bool(v.exception()) for v in visits) + log.read_text().count("Traceback")
        n_embeddings = len(re.findall(r"Embedding with .*: done", log.read_text()))
    median, p95, worst = np.percentile(waits, [50, 95, 100])
    report(
        f"{N_VISITORS} visitors moving τ",
        f"95th percentile {p95 / alone:.1f}× a lone visitor's {1e3 * alone:.0f} ms ({p95:.2f} s; "
        f"median {median:.2f} s, worst {worst:.2f} s); {n_errors} errors, {n_embeddings} embedding",
        "at most 10×, no errors, one embedding",
        bool(p95 <= 10 * alone) and (n_errors, n_embeddings) == (0, 1),
    )
    return float(p95)


def _visit(address: str, seed: int, arrival: float, pause: float, n_moves: int) -> list[float]:
    """The wait for each move, until all that it changes has arrived."""
    rng, waits = np.random.default_rng(seed), []
    time.sleep(rng.uniform(0, arrival))
    with visiting(address) as visitor:
        visitor.open()
        for _ in range(n_moves):
            time.sleep(pause * rng.uniform(0.5, 1.5))
            waits.append(seconds(partial(visitor.move_tau, round(rng.uniform(0.01, 0.4), 3))))
    return waits


if __name__ == "__main__":
    main()
