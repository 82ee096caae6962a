"""Twenty visitors open the default sample at once, on a server that has computed nothing yet."""

import re
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.harness import report
from benchmarks.visitor import of_kind, server, visiting

N_VISITORS = 20


def main() -> None:
    alone, _, _ = _class_of(1)
    together, n_served, n_embeddings = _class_of(N_VISITORS)
    report(
        f"{N_VISITORS} visitors at once",
        f"{n_served} served without error, {n_embeddings} embedding computed; the last waited "
        f"{together:.1f} s, {together / alone:.1f}× a lone visitor's {alone:.1f} s",
        "all served, from one embedding",
        (n_served, n_embeddings) == (N_VISITORS, 1),
    )


def _class_of(n_visitors: int) -> tuple[float, int, int]:
    def is_served(address: str) -> bool:
        with visiting(address) as visitor:
            page = visitor.open()
        return len(of_kind(page, "plotly_chart")) >= 2 and not of_kind(page, "exception")

    with server() as (address, log), ThreadPoolExecutor(n_visitors) as pool:
        start = time.perf_counter()
        n_served = sum(pool.map(is_served, [address] * n_visitors))
        elapsed = time.perf_counter() - start
        return elapsed, n_served, len(re.findall(r"Embedding with .*: done", log.read_text()))


if __name__ == "__main__":
    main()
